#pragma once

#include <array>
#include <cstddef>
#include <skewdiff/lattice/chain.hpp>

#include "solvers/numerics/bisection.hpp"

namespace skewdiff {

/// True if nothing leaves at either end.
bool is_closed(const Chain& chain);

/// The probability of leaving at each end, sooner or later.
std::array<double, 2> exit_probabilities(const Chain& chain);

/// The chain that the walkers follow who leave at this end (Doob's transform).
Chain conditioned_on(const Chain& chain, std::size_t side);

/// The smallest eigenvalue of −Q other than a closed chain's 0, from below.
/// Infinite if there is none.
double slowest_rate(const Chain& chain, RatePrecision precision = {});

double least_rest_probability(const Chain& chain);

}  // namespace skewdiff
