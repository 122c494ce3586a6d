#pragma once

#include "solvers/elements/line.hpp"
#include "solvers/numerics/bisection.hpp"

/// Where the poles of a line's transforms lie.
namespace skewdiff {

/// The slowest rate of decay, or in a closed line of relaxation, from below. Not for a ring.
double slowest_rate(const Line& line, RatePrecision precision = {});

/// ∮ d ln w around a ring. Unless it is 0 a current circulates, and poles are complex.
double affinity(const Line& ring);

/// A curvature c such that every pole of a ring with Re s > −depth lies inside the parabola
/// s = apex + iy − cy². It is at most `highest`, and 0 if none could be found above `lowest`.
double enclosing_curvature(const Line& ring, double apex, double depth, double lowest,
                           double highest);

/// The variable of a line's sweep at s: s itself, or (e^(sτ) − 1)/τ on the discrete clock.
template <class Number>
Number sweep_variable(const Line& line, const Number& s) {
  using Real = Scalar<Number>;
  return line.time_step > 0 ? decay(s * Real(-line.time_step)).lost * Real(-1 / line.time_step) : s;
}

}  // namespace skewdiff
