#pragma once

#include <cstddef>
#include <optional>
#include <skewdiff/model/problem.hpp>

/// A wall at which D falls to 0 as a power of the distance d, as x(1 − x) does.
namespace skewdiff {

bool diffusivity_vanishes(const Layer& layer, std::size_t side);

/// The last 1e-13 or so of the layer, where doubles cannot follow the power law. A constant slab of
/// the same resistance and capacity stands in for it.
struct WallCap {
  double inner_edge;
  double diffusivity;
  double potential;
  double density_exponent;  ///< within the cap the true density goes as d to this power
  double error;             ///< what the stand-in costs, relative to any result
};

/// Nothing if D does not vanish. Refuses a wall whose condition the power law does not admit.
std::optional<WallCap> wall_cap(const Problem& problem, std::size_t side);

}  // namespace skewdiff
