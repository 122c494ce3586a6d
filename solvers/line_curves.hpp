#pragma once

#include "model/medium.hpp"
#include "solvers/elements/line.hpp"
#include "solvers/estimates.hpp"
#include "solvers/request.hpp"

namespace skewdiff {

/// Any quantities of a line at times above 0, whatever its elements are.
Estimates invert_line(const Line& line, const Request& request, TypicalSizes& sizes);

/// The natural sizes of a line's quantities, for a medium of this length and one particle.
TypicalSizes::Basis size_basis(const Line& line, const Request& request, double length);
/// The same for the medium that the line stands for.
TypicalSizes::Basis size_basis(const Line& line, const Request& request, const Medium& medium);

}  // namespace skewdiff
