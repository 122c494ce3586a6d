#pragma once

#include <skewdiff/lattice/chain.hpp>
#include <skewdiff/model/results.hpp>

#include "model/medium.hpp"
#include "solvers/request.hpp"

/// The deterministic answers. Each meets the request's tolerance or throws AccuracyError.
namespace skewdiff {

/// The continuum from its exact transform. Times are above 0.
Answer solve_laplace(const Medium& medium, const Request& request);

/// The continuum by finite volumes. Times are above 0.
Answer solve_volumes(const Medium& medium, const Request& request);

/// A lattice's master equation. On the discrete clock times are whole multiples of τ.
Answer solve_lattice(const Chain& chain, Clock clock, const Request& request);

/// The continuum's quantities as t falls to 0. Refuses one that grows without bound.
std::vector<double> initial_values(const Medium& medium, const Request& request);

// A summary reads the tolerance, the cells and the progress of its request.
Summary summarise_laplace(const Medium& medium, const Request& request);
Summary summarise_volumes(const Medium& medium, const Request& request);
Summary summarise_lattice(const Chain& chain, Clock clock, const Request& request);

/// From when the first boundary is felt until nearly all is over.
struct TimeSpan {
  double first;
  double last;
};
TimeSpan time_span(const Medium& medium);

}  // namespace skewdiff
