#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <skewdiff/model/errors.hpp>
#include <skewdiff/model/limits.hpp>

#include "model/refuse.hpp"
#include "solvers/chain/chain_algebra.hpp"
#include "solvers/chain/chain_line.hpp"
#include "solvers/elements/modes.hpp"
#include "solvers/moments/chain_moments.hpp"
#include "solvers/moments/equilibrium.hpp"
#include "solvers/moments/line_summary.hpp"
#include "solvers/moments/unbounded_summary.hpp"
#include "solvers/numerics/extrapolation.hpp"
#include "solvers/solvers.hpp"
#include "solvers/time_scales.hpp"
#include "solvers/volumes/discretisation.hpp"

namespace skewdiff {
namespace {

/// The exit statistics, with the error that rounding and the quadrature of φ leave.
Summary summarise_chain(const Chain& chain, Clock clock, const Request& request) {
  Summary summary;
  ChainBonds bonds(chain, clock);
  double& error = summary.diagnostics.error_estimate;
  error = unit_roundoff<double> * (16 + 4 * std::sqrt(static_cast<double>(bonds.size())));
  if (is_closed(chain)) {
    summary.stationary_mass = stationary_masses(chain);
  } else {
    static_cast<SummaryValues&>(summary) = exit_moments(bonds);
    error += add_path_fractions(bonds, summary, [&] { request.pulse(); });
  }
  if (clock != Clock::mean) summary.slowest_rate = slowest_rate(chain);
  return summary;
}

Summary summarise_line(const Line& line, bool is_particle, double length, const Request& request) {
  Summary summary =
      is_particle && !line.is_closed() ? fates_of(line, request) : steady_state_of(line);
  if (is_particle && line.is_closed()) {
    summary.stationary_mass = std::exchange(summary.steady_mass, {});
    summary.steady_left.reset();
    summary.steady_right.reset();
  }
  if (line.is_ring && !line.has_decay) add_transport(summary, line, length);
  if (!line.is_ring) summary.slowest_rate = slowest_rate(line);
  return summary;
}

Summary summarise_line(const Line& line, const Medium& medium, const Request& request) {
  const Problem& problem = medium.problem();
  return summarise_line(line, problem.is_particle_problem(), problem.right() - problem.left(),
                        request);
}

Summary accepted(Summary summary, std::string method, const Request& request) {
  double& error = summary.diagnostics.error_estimate;
  for_each_value(summary, [&](std::string_view, std::size_t, double value) {
    if (std::isnan(value)) error = HUGE_VAL;
  });
  if (request.cells) {
    judge_fixed_mesh(error, request, summary.diagnostics.warnings);
  } else if (!(error <= request.tolerance)) {
    throw AccuracyError(fmt::format(
        "--tol {:g} is out of reach: {} reached a relative error of {:.2g}; ask for a larger one",
        request.tolerance, method, error));
  }
  summary.diagnostics.method = std::move(method);
  return summary;
}

/// Adds what needs no solver, and handles a medium without a wall.
Summary summarise_continuum(const Medium& medium, const FiniteSummary& finite) {
  if (medium.problem().is_unbounded()) return summarise_unbounded(medium.original(), finite);
  Summary summary = finite(medium, {});
  summary.permeability = permeability(medium);
  return summary;
}

Estimates flattened(Summary& summary) {
  Estimates row(0, 0);
  for_each_value(summary, [&](std::string_view, std::size_t, double value) {
    row.values.push_back(value);
    row.errors.push_back(summary.diagnostics.error_estimate * std::abs(value));
  });
  row.times = row.values.size();
  return row;
}

/// Each number of a summary is a column of its own.
double relative_error(const Estimates& estimates) {
  double worst = 0;
  for (std::size_t i = 0; i < estimates.values.size(); ++i) {
    const double value = std::abs(estimates.values[i]);
    if (!std::isfinite(value + estimates.errors[i])) return HUGE_VAL;
    if (value + estimates.errors[i] > 1e-290) worst = std::max(worst, estimates.errors[i] / value);
  }
  return worst;
}

Summary summarise_on_meshes(const Medium& medium, const LineNeeds& needs, const Request& request) {
  const Mesh mesh = request.cells ? uniform_mesh(medium, *request.cells, {})
                                  : graded_mesh(medium, 4 * earliest_exit(medium), {});
  Summary summary;
  std::optional<std::size_t> count;
  const auto solve = [&](std::size_t parts) {
    summary =
        is_plain(medium.problem())
            ? summarise_chain(discretise(medium, mesh, parts, {}).chain, Clock::continuous, request)
            : summarise_line(line_of_cells(medium, mesh, parts, needs), medium, request);
    Estimates row = flattened(summary);
    if (row.times != count.value_or(row.times)) {
      throw AccuracyError(
          "volumes cannot tell whether a number of this summary exists; use --method laplace");
    }
    count = row.times;
    return row;
  };

  Estimates best(0, 0);
  if (request.cells) {
    const Estimates finer = solve(2);
    best = solve(1);
    add_mesh_error(best, finer);
  } else {
    const std::size_t cells = cell_count(mesh) + mesh.size();
    const std::size_t finest =
        std::clamp<std::size_t>(most_cells(medium.problem()) / cells, 2, Extrapolation::most_parts);
    Extrapolation extrapolation;
    while (extrapolation.next_parts() <= finest) {
      Estimates row = solve(extrapolation.next_parts());
      if (row.times == 0) return summary;
      extrapolation.add(std::move(row));
      if (extrapolation.has_limit() && relative_error(extrapolation.limit()) <= request.tolerance)
        break;
    }
    best = extrapolation.limit();
  }
  std::size_t next = 0;
  for_each_value(summary, [&](std::string_view path, std::size_t, double& value) {
    value = best.values[next++];
    if (path.ends_with("probability")) value = std::clamp(value, 0.0, 1.0);
  });
  summary.diagnostics.error_estimate = relative_error(best) + medium.error();
  return summary;
}

}  // namespace

Summary summarise_laplace(const Medium& medium, const Request& request) {
  const auto finite = [&](const Medium& cut, LineNeeds needs) {
    const Problem& problem = cut.problem();
    const bool is_open = problem.left_wall.is_open() || problem.right_wall.is_open();
    if (problem.is_particle_problem() && is_open && !problem.has_decay()) needs.integrals = 0;
    return summarise_line(exact_line(cut, needs), cut, request);
  };
  return accepted(summarise_continuum(medium, finite), "laplace", request);
}

Summary summarise_volumes(const Medium& medium, const Request& request) {
  const auto finite = [&](const Medium& cut, const LineNeeds& needs) {
    return summarise_on_meshes(cut, needs, request);
  };
  return accepted(summarise_continuum(medium, finite), "volumes", request);
}

Summary summarise_lattice(const Chain& chain, Clock clock, const Request& request) {
  if (!is_plain(chain) && clock == Clock::mean) {
    refuse(
        "--clock mean has no exact answer with decay or on a ring; add --walkers N, or use another "
        "clock");
  }
  Summary summary =
      is_plain(chain) ? summarise_chain(chain, clock, request)
                      : summarise_line(line_of(chain, clock, {}), true, chain.ring_length, request);
  auto& rate = summary.slowest_rate;
  if (rate && clock == Clock::discrete)
    rate = -std::log1p(-*rate * chain.time_step) / chain.time_step;
  if (rate && !std::isfinite(*rate)) rate.reset();
  return accepted(std::move(summary), "resolvent", request);
}

}  // namespace skewdiff
