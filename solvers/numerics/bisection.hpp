#pragma once

#include <cmath>
#include <skewdiff/model/errors.hpp>

namespace skewdiff {

/// How closely a rate is wanted. The default is to the last bit.
struct RatePrecision {
  double absolute = 0;
  double relative = 0;
};

/// The positive rate at which `is_past` turns true, from below.
/// A rate under the range of a double is 0.
template <class Predicate>
double threshold_rate(Predicate is_past, double guess, RatePrecision precision) {
  if (!(guess > 0 && std::isfinite(guess)))
    throw AccuracyError("the rates are past the range of a double");
  double below = guess;
  double above = guess;
  while (std::isfinite(above) && !is_past(above)) {
    below = above;
    above *= 8;
  }
  if (below == above) {
    do {
      above = below;
      below /= 8;
      if (below < 1e-290 || above < precision.absolute) return 0;
    } while (is_past(below));
  }
  for (;;) {
    const double middle = below + (above - below) / 2;
    if (std::isinf(above)) return above;
    if (above - below <= precision.absolute + precision.relative * below || middle <= below ||
        middle >= above)
      return below;
    (is_past(middle) ? above : below) = middle;
  }
}

}  // namespace skewdiff
