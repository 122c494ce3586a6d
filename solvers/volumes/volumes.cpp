#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <skewdiff/model/errors.hpp>
#include <skewdiff/model/limits.hpp>

#include "model/refuse.hpp"
#include "solvers/chain/master_equation.hpp"
#include "solvers/line_curves.hpp"
#include "solvers/numerics/extrapolation.hpp"
#include "solvers/solvers.hpp"
#include "solvers/volumes/discretisation.hpp"

namespace skewdiff {
namespace {

std::size_t most_sites(Integrator integrator) {
  if (integrator == Integrator::spectral) return limits::spectral_sites;
  return integrator == Integrator::cvode ? limits::cvode_sites : limits::sites;
}

}  // namespace

Answer solve_volumes(const Medium& medium, const Request& request) {
  const Mesh mesh = request.cells ? uniform_mesh(medium, *request.cells, request.points)
                                  : graded_mesh(medium, request.times.front(), request.points);
  const Integrator integrator = resolved(request.integrator);
  const std::string method = fmt::format("volumes, {}", name_of(integrator));
  // Extrapolation amplifies the integrator's error up to tenfold.
  Request inner = request;
  inner.tolerance = request.tolerance / 20;
  inner.tails = false;
  // Masses keep all their digits, so that they add up to 1 to rounding.
  inner.stops_at_tolerance =
      !request.cells && std::ranges::all_of(request.quantities, &Quantity::is_at_wall);
  const bool is_chain =
      is_plain(medium.problem()) && !request.per_volume &&
      std::ranges::none_of(request.quantities, &Quantity::is_moment) &&
      !(request.is_density() && (medium.cap(left_side) || medium.cap(right_side)));
  if (!is_chain && integrator != Integrator::contour) {
    refuse(
        "--integrator {} takes the usual columns of a particle between two walls, without decay; "
        "use contour",
        name_of(integrator));
  }
  Discretisation level;
  Line line;
  TypicalSizes sizes([&] {
    return is_chain ? size_basis(level.chain, request) : size_basis(line, request, medium);
  });
  const auto solve = [&](std::size_t parts) {
    if (!is_chain) {
      line = line_of_cells(medium, mesh, parts, needs_of(request));
      return invert_line(line, inner, sizes);
    }
    level = {};
    level = discretise(medium, mesh, parts, request.points);
    return integrate({level.chain, inner, level.probes, false, sizes});
  };

  if (request.cells) {
    // The user wants this mesh's own values, so its error is reported but not judged.
    Estimates estimates = solve(1);
    Answer answer = enforce_tolerance(estimates, request, sizes, method);
    add_mesh_error(estimates, solve(2));
    answer.error_estimate =
        std::max(answer.error_estimate, assess(estimates, request, sizes).error);
    judge_fixed_mesh(answer.error_estimate, request, answer.warnings);
    return answer;
  }

  const std::size_t finest = std::min(
      Extrapolation::most_parts, std::min(most_sites(integrator), most_cells(medium.problem())) /
                                     (cell_count(mesh) + mesh.size()));
  if (finest < 2) {
    throw AccuracyError(
        fmt::format("{} takes up to {} sites, and the mesh needs more; use --integrator contour",
                    method, most_sites(integrator)));
  }
  Extrapolation extrapolation;
  while (extrapolation.next_parts() <= finest) {
    extrapolation.add(solve(extrapolation.next_parts()));
    if (!extrapolation.has_limit()) continue;
    const Assessment assessment = assess(extrapolation.limit(), request, sizes);
    const bool is_polished = !assessment.could_improve || extrapolation.next_parts() > 16;
    if (assessment.error <= request.tolerance && is_polished) break;
  }
  Estimates limit = extrapolation.limit();
  const double noise = medium.error(request.times.front());
  for (std::size_t i = 0; is_chain && i < limit.values.size(); ++i)
    limit.errors[i] += noise * std::abs(limit.values[i]);
  return enforce_tolerance(std::move(limit), request, sizes, method);
}

}  // namespace skewdiff
