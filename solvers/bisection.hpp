#pragma once

#include <cmath>

namespace skewdiff {

/// The positive rate at which `is_past` turns true, from below, to within `precision` or to the
/// last bit. A rate under the range of a double is 0.
template <class Predicate>
double threshold_rate(Predicate is_past, double guess, double precision) {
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
      if (below < 1e-290 || above < precision) return 0;
    } while (is_past(below));
  }
  for (;;) {
    const double middle = below + (above - below) / 2;
    if (above - below <= precision || middle <= below || middle >= above) return below;
    (is_past(middle) ? above : below) = middle;
  }
}

}  // namespace skewdiff
