#pragma once

#include <functional>

#include "validation/estimation/search.hpp"

namespace skewdiff {

/// Whether a descent has converged, and not on a plateau.
bool is_sound(const Minimum& minimum);

/// Looks for a deeper minimum than `best`. The deviance is taken at Sobol' points around the first
/// guess, and descents to `tolerance` begin at the lowest of them. They end early with a minimum
/// that `is_enough`, or once a sound one has been found three times.
Minimum multistart(Search& search, Minimum best, double tolerance,
                   const std::function<bool(const Place&)>& is_enough);

}  // namespace skewdiff
