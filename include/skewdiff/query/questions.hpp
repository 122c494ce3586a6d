#pragma once

#include <functional>
#include <skewdiff/lattice/chain.hpp>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/problem.hpp>
#include <skewdiff/model/results.hpp>
#include <vector>

/// The questions. Each is deterministic unless `options.walkers` is set, and then each value column
/// c gains its standard error c_se. They throw InputError for bad input, and AccuracyError if the
/// tolerance is out of reach. Rows come in the order of the times and positions given.
namespace skewdiff {

/// Fluxes, absorbed shares and masses against time. Without times, default_times().
Table curves(const Problem& problem, const std::vector<double>& times = {},
             const Options& options = {});

/// The same for a chain of one's own. Only the integrator, the clock (continuous unless the chain
/// has a time step), the tolerance and the columns of the options apply.
Table curves(const Chain& chain, const std::vector<double>& times, const Options& options = {});

/// Columns t, x and density. A lattice reports its sites. Without `x` the grid holds both limits at
/// each interface; an x on an interface gets the right-hand limit.
Table density(const Problem& problem, const std::vector<double>& times,
              const std::vector<double>& x = {}, const Options& options = {});

/// Probabilities, moments of the exit time, times per layer and the stationary state.
Summary summary(const Problem& problem, const Options& options = {});

/// Raw walkers, counted from 1: walker, time, wall and time_in_1 …; or with times, a row of walker,
/// t and x for each time at which the walker is still inside. Needs `options.walkers`.
Table sample(const Problem& problem, const std::vector<double>& times, const Options& options);

/// The same without holding the rows: `sink` gets them in order, some at a time.
Diagnostics sample(const Problem& problem, const std::vector<double>& times, const Options& options,
                   const std::function<void(const Table&)>& sink);

/// 200 times in geometric progression, from before the first exits until nearly all is over.
std::vector<double> default_times(const Problem& problem);

}  // namespace skewdiff
