#pragma once

#include <optional>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/results.hpp>
#include <vector>

#include "model/medium.hpp"
#include "solvers/request.hpp"

/// The continuum, where the medium's original problem changes in time.
namespace skewdiff {

/// At any times from 0 on. If the particle's end is out of reach, the columns `fpt_*` are NaN,
/// unless the options name them.
Answer answer_changing(const Medium& medium, Request request, const Options& options);

Summary changing_summary(const Medium& medium, Request request, const Options& options);

/// Times that show the problem's own scales and its changes, up to `until` at most.
std::vector<double> default_changing_times(const Medium& medium, std::optional<double> until);

}  // namespace skewdiff
