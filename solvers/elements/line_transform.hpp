#pragma once

#include <array>
#include <memory>

#include "solvers/elements/line.hpp"
#include "solvers/inversion/transform.hpp"
#include "solvers/request.hpp"

namespace skewdiff {

/// The chance to leave through each end, sooner or later. It may lie far under the range of a
/// double.
using ExitChances = std::array<Scaled<Complex<double>>, 2>;
ExitChances exit_chances(const Line& line);

/// The exact transforms of the request's quantities, all of which are linear in the concentration:
/// `mean_x` and `msd` stand for the first and second moments about the line's centre, not divided
/// by the mass. What passes each end is divided by its `unit`. The line and the request must
/// outlive it.
std::unique_ptr<Transform> make_transform(const Line& line, const Request& request,
                                          const ExitChances& units);

}  // namespace skewdiff
