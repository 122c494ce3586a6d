#pragma once

#include <functional>
#include <skewdiff/model/results.hpp>

#include "model/medium.hpp"
#include "solvers/elements/medium_line.hpp"

namespace skewdiff {

/// The summary of a finite medium, with some of its walls' conditions replaced.
using FiniteSummary = std::function<Summary(const Medium&, const LineNeeds&)>;

/// The summary of a medium without a wall, from a finite one that is exact at s = 0.
Summary summarise_unbounded(const Problem& problem, const FiniteSummary& finite);

}  // namespace skewdiff
