#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace skewdiff {

/// A birth–death chain: sites in a row, with hops between neighbours.
///
///     dp_i/dt = right_rate_(i−1) p_(i−1) + left_rate_(i+1) p_(i+1) − (left_rate_i + right_rate_i)
///     p_i
///
/// A hop off either end is an exit. MC I, MC II and the finite-volume mesh are all chains.
struct Chain {
  struct Site {
    double position = 0;
    double size = 0;        ///< the density is the probability over this
    double left_rate = 0;   ///< 1/time
    double right_rate = 0;  ///< 1/time
    double start = 0;       ///< the probability at t = 0

    /// A site on an interface shares its mass and its time between `layer` and `layer` + 1. Both
    /// shares are kept, because either may be tiny.
    double own_layer_share = 1;
    double next_layer_share = 0;
    std::uint32_t layer = 0;    ///< counted from 0
    bool on_interface = false;  ///< MC I: `curves` counts its mass apart from both layers
  };

  std::vector<Site> sites{};
  std::size_t layers = 0;

  /// τ of a lattice: a hop's probability is its rate times this. A mesh has none, and holds 0.
  double time_step = 0;

  /// What a mesh's start puts straight onto the left and the right wall. 0 for a lattice.
  std::array<double, 2> absorbed_at_start{};

  std::size_t size() const { return sites.size(); }
};

/// Row i holds lower[i − 1], diagonal[i], upper[i].
struct Tridiagonal {
  std::vector<double> lower;
  std::vector<double> diagonal;
  std::vector<double> upper;
};

/// Q in dp/dt = Q p. A column sums to minus its site's exit rate.
Tridiagonal generator(const Chain& chain);

/// P = I + τQ in p(t + τ) = P p(t), for a lattice.
Tridiagonal transition_matrix(const Chain& chain);

/// The chance to stay on a site for one step. What rounding leaves of a zero is 0.
double rest_probability(const Chain& chain, const Chain::Site& site);

/// The step ⌊t/τ⌋ that a time means on the discrete clock. A time that falls short of a step by
/// rounding alone means that step.
double step_at(double time, double time_step);

}  // namespace skewdiff
