#pragma once

#include <skewdiff/lattice/chain.hpp>

#include "solvers/elements/line.hpp"
#include "solvers/estimates.hpp"
#include "solvers/request.hpp"

namespace skewdiff {

/// True without decay and without a ring. Every integrator takes such a chain.
bool is_plain(const Chain& chain);

/// A chain's bonds as two-ports. Node i + 1 is site i, and its "concentration" is the probability.
/// With times, the request is for curves, in which a site on an interface counts for no layer.
Line line_of(const Chain& chain, Clock clock, const Request& request);

/// Any quantities of any chain, at any times from 0 on.
Answer solve_as_line(const Chain& chain, Clock clock, const Request& request);

}  // namespace skewdiff
