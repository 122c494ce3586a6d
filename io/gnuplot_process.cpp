#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <skewdiff/model/errors.hpp>

#include "io/figure.hpp"
#include "io/output_file.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

/// Nameless files stand in for pipes, so that neither side can wait for the other.
using Scratch = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

Scratch scratch(std::string_view content = {}) {
  Scratch file(std::tmpfile(), std::fclose);
  if (!file ||
      (!content.empty() &&
       std::fwrite(content.data(), 1, content.size(), file.get()) != content.size()) ||
      std::fseek(file.get(), 0, SEEK_SET) != 0) {
    throw OutputError(fmt::format("cannot make a temporary file for gnuplot: {}",
                                  std::generic_category().message(errno)));
  }
  return file;
}

std::string content_of(const Scratch& file) {
  std::string content;
  if (std::fseek(file.get(), 0, SEEK_SET) != 0) return content;
  std::array<char, 1 << 14> buffer{};
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get()))
    content.append(buffer.data(), count);
  return content;
}

/// No shell takes part. Returns the image.
std::string run_gnuplot(const std::string& script, const std::filesystem::path& path) {
  const std::array<Scratch, 3> streams{scratch(script), scratch(), scratch()};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (std::size_t i = 0; i < streams.size(); ++i)
    posix_spawn_file_actions_adddup2(&actions, fileno(streams[i].get()), static_cast<int>(i));
  std::string program = "gnuplot";
  std::string no_start_up_files = "--default-settings";
  const std::array<char*, 3> arguments{program.data(), no_start_up_files.data(), nullptr};
  pid_t child = 0;
  const int failure =
      posix_spawnp(&child, program.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (failure != 0) {
    throw OutputError(
        fmt::format("{} was not drawn, because gnuplot did not start ({}); install it, on Debian "
                    "or Ubuntu with apt-get install gnuplot-nox",
                    path.string(), std::generic_category().message(failure)));
  }
  int status = 0;
  while (waitpid(child, &status, 0) == -1 && errno == EINTR) {
  }
  std::string image = content_of(streams[1]);
  if (status != 0 || image.empty()) {
    throw OutputError(fmt::format("gnuplot could not draw {}: {}", path.string(),
                                  trim(content_of(streams[2])).substr(0, 600)));
  }
  return image;
}

}  // namespace

void write_plot(const Figure& figure, const std::filesystem::path& path) {
  write_file(path, run_gnuplot(gnuplot_script(figure, path), path));
}

}  // namespace skewdiff
