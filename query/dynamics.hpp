#pragma once

#include <skewdiff/model/options.hpp>
#include <skewdiff/model/results.hpp>

#include "model/medium.hpp"
#include "solvers/request.hpp"

/// The exact laws of `--model bd` and `ld`. They take the walkers' time step or mass, for a
/// problem that check_capabilities has let through.
namespace skewdiff {

/// At any times from 0 on. Under `bd` a time stands for the last step that it has completed.
Answer answer_dynamics(const Medium& medium, Request request, const Options& options);

Summary dynamics_summary(const Medium& medium, const Request& request, const Options& options);

}  // namespace skewdiff
