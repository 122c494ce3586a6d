#pragma once

#include <optional>
#include <skewdiff/model/results.hpp>

#include "lattice/changing_chain.hpp"
#include "solvers/request.hpp"

/// The master equation of MC I in a medium that changes. The problem has its MC I settings, and
/// `time_scale` is as in ChangingChain. Each answer meets the tolerance or throws AccuracyError.
namespace skewdiff {

/// On the discrete clock times are whole multiples of τ. A density's index is a site.
Answer solve_changing_chain(const Problem& problem, double time_scale, Clock clock,
                            const Request& request);

/// The fates and their times, up to `until` if that is given.
Summary summarise_changing_chain(const Problem& problem, double time_scale, Clock clock,
                                 std::optional<double> until, const Request& request);

}  // namespace skewdiff
