#pragma once

#include "stochastic/random.hpp"

/// Exact draws for a Brownian motion of variance t that starts in the middle of [−1, 1].
namespace skewdiff {

/// The time at which it leaves.
double draw_interval_exit_time(Random& random);

/// The sum of `count` such times. Its distribution function is right to 1e-10.
double draw_interval_exit_times(double count, Random& random);

/// How many such times add up to less than `time`, but for a chance of 2⁻⁶⁰.
double exits_surely_within(double time);

/// Its distance from the middle at a time, given that it has not left.
double draw_surviving_distance(double time, Random& random);

}  // namespace skewdiff
