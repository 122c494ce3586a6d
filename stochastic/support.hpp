#pragma once

#include <string_view>

#include "model/medium.hpp"

namespace skewdiff {

/// Only the lattices have a rule for membranes and reactive walls. `engine` is the flag to blame.
void refuse_membranes_and_reactive_walls(const Problem& problem, std::string_view engine);

/// Refuses any geometry but a slab.
void refuse_curved(const Problem& problem, std::string_view engine);

}  // namespace skewdiff
