#pragma once

#include <filesystem>
#include <string>

namespace skewdiff {

/// The decoded text of a problem file or a JSON result, which may be a .gz. "-" is standard input.
std::string read_problem_text(const std::filesystem::path& path);

/// The absolute `path` as seen from `folder`; unchanged if `folder` is empty.
std::string path_from(const std::filesystem::path& folder, const std::filesystem::path& path);

}  // namespace skewdiff
