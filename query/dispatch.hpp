#pragma once

#include <skewdiff/model/options.hpp>
#include <skewdiff/model/results.hpp>

#include "model/medium.hpp"
#include "solvers/request.hpp"

/// Which solver answers a deterministic question.
namespace skewdiff {

/// A request with the options' settings, and no times or quantities yet.
Request request_from(const Options& options);

/// The continuum at any times from 0 on.
Answer solve_continuum(const Medium& medium, Request request, const Options& options);

Summary summarise(const Medium& medium, const Options& options);

}  // namespace skewdiff
