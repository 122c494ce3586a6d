#pragma once

#include <optional>
#include <skewdiff/lattice/chain.hpp>
#include <vector>

#include "model/medium.hpp"

namespace skewdiff {

/// The mass of each layer in equilibrium between reflecting walls.
std::vector<double> stationary_masses(const Chain& chain);

/// e^(−U(left))/(∫ dx/(D w) + Σ 1/(κ w)) with w = 1 at the left wall; nothing unless a slab.
std::optional<double> permeability(const Medium& medium);

}  // namespace skewdiff
