#pragma once

#include <optional>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/results.hpp>
#include <vector>

#include "cli/arguments.hpp"

/// From the text of the flags to the library's types.
namespace skewdiff::cli {

Options options_from(const Arguments& arguments);

std::optional<double> number_from(const Arguments& arguments, const std::string& flag);

/// Empty if the flag is not given.
std::vector<double> grid_from(const Arguments& arguments, const std::string& flag);

std::vector<Column> axes_from(const Arguments& arguments);

/// The two sides of "KEY=VALUE". `flag` and `example` are for the message if there is no "=".
std::pair<std::string, std::string> key_and_value(std::string_view flag, std::string_view text,
                                                  std::string_view example);

enum class Format { csv, json };

/// From --format, or else from the ending of --out.
std::optional<Format> format_from(const Arguments& arguments);

}  // namespace skewdiff::cli
