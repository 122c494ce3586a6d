#pragma once

#include <optional>
#include <skewdiff/model/problem.hpp>
#include <skewdiff/model/results.hpp>
#include <vector>

#include "solvers/request.hpp"
#include "solvers/solvers.hpp"

/// Problems that change in time, by spectral elements and Radau's method. Each answer meets the
/// request's tolerance or throws AccuracyError. The problem has been validated.
namespace skewdiff {

/// Times are above 0. A column `fpt_*` needs the chance of its wall, and so a run to the very end.
Answer solve_changing(const Problem& problem, const Request& request);

/// The fates of a particle that can leave or decay, up to `until` if that is given. `earliest` is
/// about the time of the first exits.
Summary summarise_changing(const Problem& problem, double earliest, std::optional<double> until,
                           const Request& request);

/// Times that show a problem's own scales and its changes. `span` holds the scales of the steady
/// problem of t = 0.
std::vector<double> changing_times(const Problem& problem, TimeSpan span);

}  // namespace skewdiff
