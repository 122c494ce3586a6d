#pragma once

#include "stochastic/random.hpp"

/// Exact draws for a Brownian motion of variance t that starts in the middle of [−1, 1].
namespace skewdiff {

/// The time at which it leaves.
double draw_interval_exit_time(Random& random);

/// Its distance from the middle at a time, given that it has not left.
double draw_surviving_distance(double time, Random& random);

}  // namespace skewdiff
