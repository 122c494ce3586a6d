#pragma once

#include <functional>
#include <skewdiff/model/problem.hpp>
#include <span>
#include <vector>

/// What the likelihoods of exits, positions and steps share.
namespace skewdiff {

/// The part of a medium between two interfaces, membranes or walls.
struct SmoothPart {
  double left;
  double right;
  bool is_uniform;  ///< the same at every x, so that a step may be moved along it

  bool operator==(const SmoothPart&) const = default;
};

std::vector<SmoothPart> smooth_parts(const Problem& problem);

/// Points that stand for many samples in a sum of a smooth function.
struct WeightedPoints {
  std::vector<double> at{};
  std::vector<double> weights{};
};

/// Replaces each group of sorted samples by the two-point Gauss rule of its own distribution, which
/// sums cubics exactly. A group that begins with x reaches up to `group_end(x)`.
WeightedPoints condensed(std::span<const double> sorted,
                         const std::function<double(double)>& group_end);

/// Logarithms of a law's values at rising points. Where a value is 0, because it lies too far out
/// in a tail, the logarithm continues that of the last positive ones in the tail's own form, so
/// that a likelihood stays finite and still points the way.
struct TailForm {
  /// Functions of the point in which the logarithm becomes linear, before and after the peak.
  std::function<double(double point, double peak)> before;
  std::function<double(double point, double peak)> after;
  /// The logarithm of a slower factor before the peak, if there is one.
  std::function<double(double point)> prefactor{};
};
std::vector<double> logs_with_tails(std::span<const double> points, std::span<const double> values,
                                    const TailForm& form);

/// t^(−3/2) exp(−b/t) early and exp(−λt) late, for a release at `origin`.
TailForm tails_in_time(double origin);
/// A Gaussian on both sides.
TailForm tails_in_space();

}  // namespace skewdiff
