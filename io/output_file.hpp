#pragma once

#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>

namespace skewdiff {

/// A file that appears whole or not at all: it is written under a temporary name, and renamed by
/// commit(). An empty path or "-" is standard output, and a name that ends in .gz is compressed.
/// Failures throw OutputError.
class OutputFile {
 public:
  explicit OutputFile(const std::filesystem::path& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  void write(std::string_view text);
  void commit();

  /// Empty for standard output, a pipe or a device, which are written in place.
  const std::filesystem::path& temporary_path() const { return temporary_; }

 private:
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::filesystem::path temporary_;
  bool is_packed_;
  std::FILE* file_ = nullptr;
};

/// In lower case, and before any .gz: ".csv" for R.CSV.gz.
std::string ending_of(const std::filesystem::path& path);

/// Where a file of this name will lie; empty for a stream, whose reader alone knows that.
std::filesystem::path folder_of_output(const std::filesystem::path& path);

void write_file(const std::filesystem::path& path, std::string_view text);

}  // namespace skewdiff
