#include "io/problem_text.hpp"

#include <skewdiff/model/limits.hpp>

#include "io/data_file.hpp"
#include "io/gzip.hpp"
#include "io/text_file.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// A result also holds its columns, so it may be as large as a data file. It is known by its brace.
std::uint64_t size_limit(std::string_view first_bytes) {
  using namespace std::string_view_literals;
  constexpr std::string_view blanks_and_marks = " \t\r\n\0\xEF\xBB\xBF\xFE\xFF"sv;
  const bool is_json = first_bytes.find('{') == first_bytes.find_first_not_of(blanks_and_marks) &&
                       first_bytes.find('{') != std::string_view::npos;
  return is_json || is_gzip(first_bytes) ? limits::data_file_bytes : limits::problem_file_bytes;
}

}  // namespace

std::string read_problem_text(const std::filesystem::path& path) {
  const std::string name = data_name(path);
  std::string bytes = read_bytes(path, size_limit);
  if (is_gzip(bytes)) bytes = gunzip(bytes, limits::data_file_bytes, name);
  if (const std::uint64_t limit = size_limit(bytes); bytes.size() > limit)
    refuse("{} unpacks to more than the limit of {} MiB", name, limit >> 20);
  return decoded(std::move(bytes), name);
}

std::string path_from(const std::filesystem::path& folder, const std::filesystem::path& path) {
  if (folder.empty()) return path.string();
  // The file itself may be a link, which moves with its folder.
  std::error_code error;
  const std::filesystem::path way = std::filesystem::relative(path.parent_path(), folder, error);
  return (error || way.empty() ? path : (way / path.filename()).lexically_normal()).string();
}

}  // namespace skewdiff
