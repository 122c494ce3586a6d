#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace skewdiff {

/// A birth–death chain: sites in a row, with hops between neighbours.
///
///     dp_i/dt = right_rate_(i−1) p_(i−1) + left_rate_(i+1) p_(i+1) − leaving_rate_i p_i
///
/// A hop off either end is an exit, unless the chain is a ring. MC I, MC II and the finite-volume
/// mesh are all chains.
///
/// On the discrete clock a step has one of four outcomes, which exclude each other: a hop to the
/// left, a hop to the right and decay, each with the probability τ times its rate, or else rest.
/// So P = I + τQ, and a walker that decays in step n, like one that exits in it, ends at t = nτ.
struct Chain {
  struct Site {
    double position = 0;
    double size = 0;        ///< the density is the probability over this
    double left_rate = 0;   ///< 1/time
    double right_rate = 0;  ///< 1/time
    double start = 0;       ///< the probability at t = 0

    /// A site on an interface shares its mass and its time between `layer` and the next, which
    /// in a ring is layer 0 after the last. Both shares are kept, because either may be tiny.
    double own_layer_share = 1;
    double next_layer_share = 0;
    std::uint32_t layer = 0;    ///< counted from 0
    bool on_interface = false;  ///< MC I: `curves` counts its mass apart from both layers
    double decay_rate = 0;      ///< 1/time

    double leaving_rate() const { return left_rate + right_rate + decay_rate; }
  };

  std::vector<Site> sites{};
  std::size_t layers = 0;

  /// τ of a lattice: a hop's probability is its rate times this. A mesh has none, and holds 0.
  double time_step = 0;

  /// What a mesh's start puts straight onto the left and the right wall. 0 for a lattice.
  std::array<double, 2> absorbed_at_start{};

  /// Above 0 for a ring, which has 3 sites or more and no exits: a hop to the right from the last
  /// site leads to the first, and one to the left from the first leads to the last. Positions rise
  /// from the first site to the last, and the bond that closes the ring spans the rest of this.
  double ring_length = 0;

  std::size_t size() const { return sites.size(); }
  bool is_ring() const { return ring_length > 0; }

  /// The layer that gets a site's `next_layer_share`.
  std::size_t next_layer(const Site& site) const { return (site.layer + std::size_t{1}) % layers; }
};

/// Row i holds lower[i − 1], diagonal[i], upper[i].
struct Tridiagonal {
  std::vector<double> lower;
  std::vector<double> diagonal;
  std::vector<double> upper;

  // The corners, which only a ring fills.
  double first_row_end = 0;
  double last_row_start = 0;
};

/// Q in dp/dt = Q p. A column sums to minus its site's rates of exit and decay.
Tridiagonal generator(const Chain& chain);

/// P = I + τQ in p(t + τ) = P p(t), for a lattice.
Tridiagonal transition_matrix(const Chain& chain);

/// The chance to stay on a site for one step. What rounding leaves of a zero is 0.
double rest_probability(const Chain& chain, const Chain::Site& site);

/// The step ⌊t/τ⌋ that a time means on the discrete clock. A time that falls short of a step by
/// rounding alone means that step.
double step_at(double time, double time_step);

}  // namespace skewdiff
