#pragma once

#include <skewdiff/model/options.hpp>
#include <skewdiff/model/results.hpp>

#include "model/medium.hpp"
#include "solvers/request.hpp"

/// Which solver answers a deterministic question.
namespace skewdiff {

/// A request with the options' settings, and no times or quantities yet.
Request request_from(const Options& options);

/// Joins the values at t = 0, if that is asked for, and those of a solver for times above 0.
Answer from_time_zero(Request request,
                      const std::function<std::vector<double>(const Request&)>& at_zero,
                      const std::function<Answer(const Request&)>& later);

/// Any model but a lattice, at any times from 0 on. A column that is left out is NaN, and a warning
/// says why.
Answer solve_continuum(const Medium& medium, Request request, const Options& options);

Summary summarise(const Medium& medium, const Options& options);

}  // namespace skewdiff
