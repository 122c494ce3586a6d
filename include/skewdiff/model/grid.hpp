#pragma once

#include <cstddef>
#include <string_view>
#include <vector>

namespace skewdiff {

/// `count` evenly spaced values, both ends included.
std::vector<double> linear_grid(double first, double last, std::size_t count);

/// `count` values in geometric progression, both ends included.
std::vector<double> log_grid(double first, double last, std::size_t count);

/// Reads "100,1500,3e4", "lin:A:B:N" or "log:A:B:N".
std::vector<double> parse_grid(std::string_view text);

}  // namespace skewdiff
