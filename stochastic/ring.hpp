#pragma once

#include <algorithm>
#include <cmath>

namespace skewdiff {

/// Brings x into a ring from `left` to `right`, and returns the whole turns that it took off.
inline double wrap(double& x, double left, double right) {
  if (x >= left && x <= right) return 0;
  const double turns = std::floor((x - left) / (right - left));
  x = std::clamp(x - turns * (right - left), left, right);
  return turns;
}

}  // namespace skewdiff
