#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <skewdiff/model/errors.hpp>
#include <skewdiff/model/limits.hpp>

#include "solvers/chain/chain_algebra.hpp"
#include "solvers/moments/chain_ladder.hpp"
#include "solvers/moments/equilibrium.hpp"
#include "solvers/moments/stack_ladder.hpp"
#include "solvers/numerics/extrapolation.hpp"
#include "solvers/solvers.hpp"
#include "solvers/time_scales.hpp"
#include "solvers/volumes/discretisation.hpp"

namespace skewdiff {
namespace {

/// The exit statistics, with the error that rounding and the quadrature of φ leave.
Summary summarise(Ladder& ladder, bool is_closed, const Request& request) {
  Summary summary;
  double& error = summary.diagnostics.error_estimate;
  error = unit_roundoff<double> * (16 + 4 * std::sqrt(static_cast<double>(ladder.rungs())));
  if (is_closed) return summary;
  static_cast<SummaryValues&>(summary) = exit_moments(ladder);
  error += add_path_fractions(ladder, summary, [&] { request.pulse(); });
  return summary;
}

Summary accepted(Summary summary, std::string method, const Request& request) {
  const double error = summary.diagnostics.error_estimate;
  if (!(error <= request.tolerance || (request.cells && std::isfinite(error)))) {
    throw AccuracyError(fmt::format(
        "--tol {:g} is out of reach: {} reached a relative error of {:.2g}; ask for a larger one",
        request.tolerance, method, error));
  }
  summary.diagnostics.method = std::move(method);
  return summary;
}

void add_equilibrium(Summary& summary, const Medium& medium) {
  if (medium.problem().is_closed()) summary.stationary_mass = stationary_masses(medium);
  summary.permeability = permeability(medium);
}

Estimates flattened(Summary& summary) {
  Estimates row(0, 0);
  for_each_value(summary, [&](std::string_view, std::size_t, double value) {
    row.values.push_back(value);
    row.errors.push_back(summary.diagnostics.error_estimate * value);
  });
  row.times = row.values.size();
  return row;
}

/// Each number of a summary is a column of its own.
double relative_error(const Estimates& estimates) {
  double worst = 0;
  for (std::size_t i = 0; i < estimates.values.size(); ++i) {
    const double value = std::abs(estimates.values[i]);
    if (value + estimates.errors[i] > 1e-290) worst = std::max(worst, estimates.errors[i] / value);
  }
  return worst;
}

}  // namespace

Summary summarise_laplace(const Medium& medium, const Request& request) {
  const Stack stack = make_stack(medium);
  StackLadder ladder(stack);
  Summary summary = summarise(ladder, medium.problem().is_closed(), request);
  // e^(2p) inherits the rounding of p.
  for (const Slab& slab : stack.slabs) {
    summary.diagnostics.error_estimate += 8 * unit_roundoff<double> * std::abs(slab.half_peclet);
  }
  summary.slowest_rate = slowest_rate(stack);
  add_equilibrium(summary, medium);
  return accepted(std::move(summary), "laplace", request);
}

Summary summarise_lattice(const Chain& chain, Clock clock, const Request& request) {
  ChainLadder ladder(chain, clock);
  Summary summary = summarise(ladder, is_closed(chain), request);
  if (is_closed(chain)) summary.stationary_mass = stationary_masses(chain);
  if (clock != Clock::mean) {
    double rate = slowest_rate(chain);
    if (clock == Clock::discrete) rate = -std::log1p(-rate * chain.time_step) / chain.time_step;
    if (std::isfinite(rate)) summary.slowest_rate = rate;
  }
  return accepted(std::move(summary), "resolvent", request);
}

Summary summarise_volumes(const Medium& medium, const Request& request) {
  const Mesh mesh = request.cells ? uniform_mesh(medium, *request.cells, {})
                                  : graded_mesh(medium, 4 * earliest_exit(medium), {});
  Summary summary;
  const auto solve = [&](std::size_t parts) {
    const Chain chain = discretise(medium, mesh, parts, {}).chain;
    ChainLadder ladder(chain, Clock::continuous);
    summary = summarise(ladder, is_closed(chain), request);
    summary.slowest_rate = slowest_rate(chain);
    return flattened(summary);
  };

  Estimates best(0, 0);
  if (request.cells) {
    const Estimates finer = solve(2);
    best = solve(1);
    add_mesh_error(best, finer);
  } else {
    const std::size_t cells = cell_count(mesh) + mesh.size();
    const std::size_t finest =
        std::clamp<std::size_t>(limits::sites / cells, 2, Extrapolation::most_parts);
    Extrapolation extrapolation;
    while (extrapolation.next_parts() <= finest) {
      extrapolation.add(solve(extrapolation.next_parts()));
      if (extrapolation.has_limit() && relative_error(extrapolation.limit()) <= request.tolerance)
        break;
    }
    best = extrapolation.limit();
  }
  std::size_t next = 0;
  for_each_value(summary, [&](std::string_view, std::size_t, double& value) {
    value = std::max(0.0, best.values[next++]);
  });
  for (auto* wall : {&summary.left, &summary.right}) {
    if (*wall) (*wall)->probability = std::min((*wall)->probability, 1.0);
  }
  summary.diagnostics.error_estimate = relative_error(best);
  add_equilibrium(summary, medium);
  return accepted(std::move(summary), "volumes", request);
}

}  // namespace skewdiff
