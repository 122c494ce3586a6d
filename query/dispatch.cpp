#include "query/dispatch.hpp"

#include <skewdiff/lattice/lattices.hpp>

#include "model/refuse.hpp"
#include "solvers/solvers.hpp"

namespace skewdiff {
namespace {

bool takes_laplace(const Medium& medium, const Options& options) {
  const Problem& problem = medium.original();
  if (!problem.is_particle_problem() || problem.has_decay() || problem.is_ring() ||
      problem.is_unbounded() || problem.changes_in_time() ||
      problem.left_wall.kind != Wall::Kind::surface ||
      problem.right_wall.kind != Wall::Kind::surface)
    refuse("--model continuum cannot represent open or changing media");
  if (options.method == Method::laplace && !laplace_applies(medium)) {
    const char* obstacle = "a profile that varies within a layer";
    if (!medium.problem().start.is_point()) obstacle = "a start with a density";
    if (medium.problem().geometry != Geometry::slab) obstacle = "a curved geometry";
    refuse("--method laplace cannot represent {}; use --method volumes", obstacle);
  }
  return options.method != Method::volumes && options.integrator == Integrator::automatic &&
         !options.cells && laplace_applies(medium);
}

}  // namespace

Request request_from(const Options& options) {
  return {.tolerance = tolerance_of(options),
          .integrator = options.integrator,
          .cells = options.cells,
          .progress = options.progress};
}

Answer solve_continuum(const Medium& medium, Request request, const Options& options) {
  const bool is_exact = takes_laplace(medium, options);
  request.tails = is_exact && options.tails;
  const auto solve = is_exact ? solve_laplace : solve_volumes;
  if (request.times.front() > 0) return solve(medium, request);

  const std::vector<double> initial = initial_values(medium, request);
  request.times.erase(request.times.begin());
  if (request.times.empty()) return {initial, 0, "initial values"};
  Answer answer = solve(medium, request);
  std::vector<double> values;
  auto later = answer.values.begin();
  for (const double first : initial) {
    values.push_back(first);
    values.insert(values.end(), later, later + std::ssize(request.times));
    later += std::ssize(request.times);
  }
  answer.values = std::move(values);
  return answer;
}

Summary summarise(const Medium& medium, const Options& options) {
  const Request request = request_from(options);
  if (is_lattice(options.model)) {
    return summarise_lattice(lattice_chain(medium.problem(), options.model),
                             options.clock.value_or(Clock::discrete), request);
  }
  return takes_laplace(medium, options) ? summarise_laplace(medium, request)
                                        : summarise_volumes(medium, request);
}

}  // namespace skewdiff
