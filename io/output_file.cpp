#include "io/output_file.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <random>
#include <skewdiff/model/errors.hpp>
#include <utility>

namespace skewdiff {

namespace fs = std::filesystem;

OutputFile::OutputFile(const fs::path& path) : path_(path) {
  if (path.empty() || path == "-" || path == "/dev/stdout") {
    path_ = "standard output";
    file_ = stdout;
    return;
  }
  std::error_code ignored;
  const fs::file_status status = fs::status(path, ignored);
  if (fs::exists(status) && !fs::is_regular_file(status)) {
    file_ = std::fopen(path.c_str(), "wb");
  } else {
    // The file that a link points to is replaced, not the link.
    if (fs::is_symlink(path, ignored) && fs::exists(status)) path_ = fs::canonical(path, ignored);
    temporary_ = path_.parent_path() / fmt::format(".skewdiff-{:08x}.tmp", std::random_device()());
    file_ = std::fopen(temporary_.c_str(), "wbx");
  }
  if (!file_) fail();
  if (fs::is_regular_file(status)) fs::permissions(temporary_, status.permissions(), ignored);
}

OutputFile::~OutputFile() {
  if (file_ && file_ != stdout) static_cast<void>(std::fclose(file_));
  std::error_code ignored;
  if (!temporary_.empty()) fs::remove(temporary_, ignored);
}

void OutputFile::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file_) != text.size()) fail();
}

void OutputFile::commit() {
  if ((file_ == stdout ? std::fflush(stdout) : std::fclose(std::exchange(file_, nullptr))) != 0)
    fail();
  if (!temporary_.empty() && std::rename(temporary_.c_str(), path_.c_str()) != 0) fail();
  temporary_.clear();
}

void OutputFile::fail() const {
  throw OutputError(
      fmt::format("cannot write {}: {}", path_.string(), std::generic_category().message(errno)));
}

void write_file(const fs::path& path, std::string_view text) {
  OutputFile file(path);
  file.write(text);
  file.commit();
}

}  // namespace skewdiff
