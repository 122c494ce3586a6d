#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <skewdiff/model/limits.hpp>
#include <string_view>

#include "model/refuse.hpp"

namespace skewdiff {

/// The values that a key may have.
struct Range {
  double lowest;
  double highest;
  std::string_view wording;

  bool holds(double value) const { return value >= lowest && value <= highest; }

  void check(std::string_view key, std::optional<double> value) const {
    if (value && !holds(*value))
      refuse("{} = {} is not allowed; it must be {}", key, *value, wording);
  }
};

namespace range {
inline constexpr Range positive{limits::smallest_magnitude, limits::largest_magnitude,
                                "above 0 (from 1e-60 to 1e60)"};
inline constexpr Range not_negative{0, limits::largest_magnitude, "0 or above (up to 1e60)"};
inline constexpr Range finite{-limits::largest_magnitude, limits::largest_magnitude,
                              "finite (up to 1e60 in size)"};
}  // namespace range

/// True if two places differ by no more than the rounding of a few operations, as 0.1 + 0.2 and 0.3
/// do. `length` is that of the layer around them, which must remain far thicker than the gap.
inline bool differ_by_rounding(double a, double b, double length) {
  const double size = std::max({std::abs(a), std::abs(b), std::isfinite(length) ? length : 0});
  return a == b ||
         (std::isfinite(size) && std::abs(a - b) <= std::min(4e-15 * size, 1e-3 * length));
}

}  // namespace skewdiff
