#pragma once

#include <filesystem>
#include <map>
#include <skewdiff/model/results.hpp>
#include <string>
#include <string_view>

namespace skewdiff {

/// Which column of a file (a header name, or a number from 1) holds "time", "wall", "t" or "x".
using ColumnMap = std::map<std::string, std::string>;

/// Reads exits into the columns `time` and `wall`, or positions into `t` and `x`. The path "-" is
/// standard input. Throws InputError naming the file, the line and the cause.
Table load_samples(const std::filesystem::path& path, const ColumnMap& columns = {});

/// The exit_wall that "left", "R", "-1", "none" and the like stand for. Throws InputError.
double parse_wall(std::string_view text);

}  // namespace skewdiff
