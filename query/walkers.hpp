#pragma once

#include <skewdiff/model/options.hpp>
#include <skewdiff/model/problem.hpp>

#include "stochastic/ensemble.hpp"

namespace skewdiff {

/// The walkers of a question that asks about times up to `last`. Before a run that will take hours
/// they give notice. The options must have a seed, and like the problem outlive the ensemble.
Ensemble walkers_for(const Problem& problem, const Options& options, double last);

}  // namespace skewdiff
