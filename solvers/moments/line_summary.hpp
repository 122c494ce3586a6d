#pragma once

#include <skewdiff/model/results.hpp>

#include "solvers/elements/line.hpp"
#include "solvers/request.hpp"

/// What follows from a line's transforms near s = 0. Each result carries its relative error.
namespace skewdiff {

/// The fates of a particle: their probabilities, the moments of their times, and the times per
/// layer. The line must not be closed.
Summary fates_of(const Line& line, const Request& request);

/// The steady fluxes, lag times and masses of a concentration problem; nothing if it has no steady
/// state. For a particle in a closed line the masses are the stationary ones.
Summary steady_state_of(const Line& line);

/// Adds the drift velocity and the effective diffusivity of a ring without decay.
void add_transport(Summary& summary, const Line& ring, double length);

/// What rounding and the noise of the profiles leave in any number.
double rounding_of(const Line& line);

}  // namespace skewdiff
