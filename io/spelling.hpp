#pragma once

#include <array>
#include <charconv>
#include <cmath>
#include <skewdiff/model/results.hpp>
#include <string>
#include <string_view>

/// How values are written in every format.
namespace skewdiff {

/// The shortest digits that read back to the same double. Whole numbers have no exponent.
inline void append_number(std::string& text, double value) {
  std::array<char, 32> digits;  // NOLINT(*-member-init): written before it is read
  const bool is_whole = std::abs(value) < 1e15 && value == std::trunc(value);
  const auto written =
      is_whole ? std::to_chars(digits.begin(), digits.end(), static_cast<long long>(value))
               : std::to_chars(digits.begin(), digits.end(), value);
  text.append(digits.begin(), written.ptr);
}

inline std::string_view wall_name(double wall) {
  if (wall == exit_wall::none) return "none";
  if (wall == exit_wall::decayed) return "decayed";
  return wall == exit_wall::left ? "left" : "right";
}

}  // namespace skewdiff
