#pragma once

#include <cmath>
#include <skewdiff/model/errors.hpp>

/// What the moments of a line and of a chain have in common.
namespace skewdiff {

inline double within_range(long double value) {
  if (!std::isfinite(static_cast<double>(value))) {
    throw AccuracyError(
        "the exit time is past the range of a double; lower the barrier or the drift");
  }
  return static_cast<double>(value);
}

/// The trapezoidal rule in ln s for φ_i = E[T_i/T] = ∫ E[T_i e^(−sT)] ds.
class PathFractionRule {
 public:
  /// The integrand is analytic within π/2 of the axis, so the error is e^(−π²/step), or 5e-16.
  static constexpr double step = 0.28;

  /// `longest_time` is E[T²]/E[T].
  explicit PathFractionRule(double longest_time) : lowest_(1e-7 / longest_time) {}

  /// Node k, from 0. Its weight is step · s.
  double node(double k) const { return lowest_ * std::exp(k * step); }

  /// The sum below node 0. There the integrand is s E[T_i] to 7 digits, a geometric series that is
  /// itself 1e-7 of the whole.
  double sum_below(double time_in_layer) const {
    return time_in_layer * lowest_ * step / std::expm1(step);
  }

 private:
  double lowest_;
};

}  // namespace skewdiff
