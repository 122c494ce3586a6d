#pragma once

#include <array>
#include <cstddef>
#include <skewdiff/model/results.hpp>
#include <vector>

#include "solvers/elements/link.hpp"

namespace skewdiff {

/// The range of a long double keeps the paths to a wall with a probability of 1e-400.
using Extended = long double;

/// A 2 × 2 matrix M between the ends of a link, for forms hᵀMρ.
struct EndMatrix {
  Extended left_left = 0;
  Extended left_right = 0;
  Extended right_left = 0;
  Extended right_right = 0;
};

/// A link of a ladder at one real s ≥ 0.
struct Rung {
  Link<Extended> link;
  EndMatrix mass;       ///< the derivative in s of the link's matrix: ∫hρ dx = hᵀMρ
  EndMatrix curvature;  ///< minus the second derivative; only needed at s = 0
  std::size_t layer;
};

/// Links in a row between two outside nodes: a stack or a chain, seen at real s. Rung i joins
/// node i to node i + 1.
class Ladder {
 public:
  virtual ~Ladder() = default;

  virtual std::size_t rungs() const = 0;
  virtual std::size_t layers() const = 0;

  /// The probability that starts on a node. On an outside node it leaves at once.
  virtual double start(std::size_t node) const = 0;

  /// Chooses the s of the calls to rung() that follow.
  virtual void tune(double s) = 0;
  virtual Rung rung(std::size_t index) const = 0;
};

/// The probabilities of the walls, the moments of the exit time and the times per layer, from the
/// derivatives of the exit transforms at s = 0. The ladder must have an exit.
SummaryValues exit_moments(Ladder& ladder);

/// Sets φ_i = E[T_i/T] = ∫ E[T_i e^(−sT)] ds in the result of exit_moments(). Returns |Σφ − 1|.
double add_path_fractions(Ladder& ladder, SummaryValues& moments,
                          const std::function<void()>& pulse);

}  // namespace skewdiff
