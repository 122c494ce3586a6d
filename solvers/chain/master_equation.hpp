#pragma once

#include "solvers/chain/integrators.hpp"

namespace skewdiff {

/// Any quantities of a chain at any times from 0 on, by the integrator of the request.
Estimates integrate(const ChainQuestion& question);

/// What `auto` stands for.
Integrator resolved(Integrator integrator);

TypicalSizes::Basis size_basis(const Chain& chain, const Request& request);

}  // namespace skewdiff
