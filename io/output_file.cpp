#include "io/output_file.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <optional>
#include <random>
#include <skewdiff/model/errors.hpp>
#include <utility>

#include "io/gzip.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {

namespace fs = std::filesystem;

namespace {

/// The number of a name such as /dev/fd/3.
std::optional<int> descriptor_named(const fs::path& path) {
  std::error_code ignored;
  const auto number = parse_number(path.filename().string());
  if (!number || !fs::exists(path, ignored) ||
      !fs::equivalent(path.parent_path(), "/dev/fd", ignored))
    return std::nullopt;
  return static_cast<int>(*number);
}

/// Follows links, also to a file that is not there yet, but not beyond a descriptor's name.
fs::path link_target(fs::path path) {
  std::error_code ignored;
  constexpr int most_links = 40;  // as in Linux, so that a loop ends
  for (int depth = 0;
       depth < most_links && fs::is_symlink(path, ignored) && !descriptor_named(path); ++depth)
    path = path.parent_path() / fs::read_symlink(path, ignored);
  return path;
}

/// The descriptor through which the process already writes to this path, as with /dev/stderr or
/// with a log that the shell has opened. To replace such a file would lose what is in it.
std::optional<int> open_descriptor(const fs::path& path) {
  if (const auto named = descriptor_named(path)) return named;
  struct stat file {};
  struct stat stream {};
  for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO}) {
    if (stat(path.c_str(), &file) == 0 && S_ISREG(file.st_mode) &&
        fstat(descriptor, &stream) == 0 && file.st_dev == stream.st_dev &&
        file.st_ino == stream.st_ino)
      return descriptor;
  }
  return std::nullopt;
}

/// Text under such a name would mislead whatever opens it.
void check_ending(const fs::path& path) {
  const std::string ending = ending_of(path);
  for (const char* foreign :
       {".bz2", ".xz", ".zst", ".lz4", ".7z", ".tar", ".tgz", ".zip", ".pkl", ".npy", ".npz", ".h5",
        ".hdf5", ".parquet", ".xls", ".xlsx", ".mat"}) {
    if (ending == foreign) {
      refuse(
          "{} files are not written, so {} would not be one; end the name in .csv, .json or "
          ".csv.gz",
          ending, path.string());
    }
  }
}

}  // namespace

OutputFile::OutputFile(const fs::path& path)
    : path_(link_target(path)), is_packed_(lower_case(path.extension().string()) == ".gz") {
  if (path.empty() || path == "-" || path == "/dev/stdout") {
    path_ = "standard output";
    file_ = stdout;
    return;
  }
  check_ending(path);
  std::error_code ignored;
  const fs::file_status status = fs::status(path_, ignored);
  if (const auto descriptor = open_descriptor(path_)) {
    file_ = fdopen(dup(*descriptor), "wb");
  } else if (fs::exists(status) && !fs::is_regular_file(status)) {
    file_ = std::fopen(path_.c_str(), "wb");
  } else {
    // A rename asks only the folder for leave, and the superuser is never denied.
    constexpr fs::perms writable =
        fs::perms::owner_write | fs::perms::group_write | fs::perms::others_write;
    if (fs::exists(status) &&
        ((status.permissions() & writable) == fs::perms::none || access(path_.c_str(), W_OK) != 0))
      throw OutputError(fmt::format("cannot write {}: it is read-only", path_.string()));
    temporary_ = path_.parent_path() / fmt::format(".skewdiff-{:08x}.tmp", std::random_device()());
    file_ = std::fopen(temporary_.c_str(), "wbx");
    if (file_ && fs::exists(status)) fs::permissions(temporary_, status.permissions(), ignored);
  }
  if (!file_) fail();
}

OutputFile::~OutputFile() {
  if (file_ && file_ != stdout) static_cast<void>(std::fclose(file_));
  std::error_code ignored;
  if (!temporary_.empty()) fs::remove(temporary_, ignored);
}

void OutputFile::write(std::string_view text) {
  const std::string packed = is_packed_ ? gzip(text) : "";
  if (is_packed_) text = packed;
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

std::string ending_of(const fs::path& path) {
  const fs::path name = lower_case(path.filename().string());
  return (name.extension() == ".gz" ? name.stem() : name).extension().string();
}

fs::path folder_of_output(const fs::path& path) {
  const fs::path target = link_target(path);
  std::error_code ignored;
  if (path.empty() || path == "-" || descriptor_named(target) ||
      (fs::exists(target, ignored) && !fs::is_regular_file(target, ignored)))
    return {};
  return fs::absolute(path).parent_path();
}

void write_file(const fs::path& path, std::string_view text) {
  OutputFile file(path);
  file.write(text);
  file.commit();
}

}  // namespace skewdiff
