#pragma once

#include <optional>
#include <skewdiff/io/problem_file.hpp>
#include <skewdiff/io/samples_file.hpp>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/results.hpp>
#include <vector>

#include "cli/arguments.hpp"

/// From the text of the flags to the library's types.
namespace skewdiff::cli {

Options options_from(const Arguments& arguments);

/// With --set applied.
ProblemFile problem_from(const Arguments& arguments);

std::optional<double> number_from(const Arguments& arguments, const std::string& flag);

/// Empty if the flag is not given.
std::vector<double> grid_from(const Arguments& arguments, const std::string& flag);

std::vector<Column> axes_from(const Arguments& arguments);
ColumnMap column_map_from(const Arguments& arguments);

enum class Format { csv, json };

/// From --format, or else from the ending of --out.
std::optional<Format> format_from(const Arguments& arguments);

}  // namespace skewdiff::cli
