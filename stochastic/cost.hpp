#pragma once

#include <cstdint>
#include <functional>

#include "stochastic/engine.hpp"

namespace skewdiff {

/// Estimates the processor time of a run from pilot runs of a fraction of a second. `engine` is
/// the model's for the plan. `mean_time` gives the exact mean duration of a walk without a limit,
/// infinity if it has no end, or NaN if it is not known; it is called only if pilots cannot tell.
/// The result is 0 if nothing can be said.
double estimate_seconds(const WalkerModel& model, const Engine& engine, const Plan& plan,
                        std::uint64_t walkers, const std::function<double()>& mean_time);

}  // namespace skewdiff
