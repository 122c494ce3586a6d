#pragma once

#include <cmath>
#include <cstddef>
#include <optional>
#include <skewdiff/model/problem.hpp>

/// A wall at which D falls to 0 as a power of the distance d, as x(1 − x) does.
namespace skewdiff {

bool diffusivity_vanishes(const Problem& problem, std::size_t side);

/// The last 1e-13 or so of the way to the wall, where doubles cannot follow the power law. A
/// constant slab of the same resistance and capacity stands in for it.
struct WallCap {
  double inner_edge;
  double diffusivity;
  double potential;
  double density_exponent;  ///< within the cap the true density goes as d to this power
  double width;             ///< over that of the layer, or over the way to the start
  double crossing_time;
  double first_arrival;  ///< of matter at the wall, roughly and from below
  // The time to cross a distance d from the wall, and that distance's share of the resistance or
  // the capacity, go as d to these powers.
  double time_exponent;
  double share_exponent;
  double misfit;  ///< of the power law within the cap, relative

  /// What the stand-in costs, relative to any result from the earliest time on.
  double error(double earliest = HUGE_VAL) const;
};

/// Nothing if D does not vanish. Refuses a wall whose condition the power law does not admit.
std::optional<WallCap> wall_cap(const Problem& problem, std::size_t side);

}  // namespace skewdiff
