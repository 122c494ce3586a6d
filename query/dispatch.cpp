#include "query/dispatch.hpp"

#include "model/refuse.hpp"
#include "query/changing.hpp"
#include "query/dynamics.hpp"
#include "solvers/solvers.hpp"

namespace skewdiff {
namespace {

bool takes_laplace(const Options& options) {
  return options.method != Method::volumes && options.integrator == Integrator::automatic &&
         !options.cells;
}

}  // namespace

Request request_from(const Options& options) {
  return {.tolerance = tolerance_of(options),
          .integrator = options.integrator,
          .cells = options.cells,
          .progress = options.progress};
}

Answer from_time_zero(Request request,
                      const std::function<std::vector<double>(const Request&)>& at_zero,
                      const std::function<Answer(const Request&)>& later) {
  if (request.times.front() > 0) return later(request);
  const std::vector<double> initial = at_zero(request);
  request.times.erase(request.times.begin());
  if (request.times.empty()) return {initial, 0, "initial values"};
  Answer answer = later(request);
  std::vector<double> values;
  auto row = answer.values.begin();
  for (const double first : initial) {
    values.push_back(first);
    values.insert(values.end(), row, row + std::ssize(request.times));
    row += std::ssize(request.times);
  }
  answer.values = std::move(values);
  return answer;
}

Answer solve_continuum(const Medium& medium, Request request, const Options& options) {
  if (options.model != Model::continuum)
    return answer_dynamics(medium, std::move(request), options);
  if (medium.original().changes_in_time())
    return answer_changing(medium, std::move(request), options);
  const bool is_exact = takes_laplace(options);
  request.is_signed = !medium.problem().is_particle_problem();
  request.tails = is_exact && options.tails;
  const auto solve = is_exact ? solve_laplace : solve_volumes;
  return from_time_zero(
      std::move(request), [&](const Request& asked) { return initial_values(medium, asked); },
      [&](const Request& asked) { return solve(medium, asked); });
}

Summary summarise(const Medium& medium, const Options& options) {
  const Request request = request_from(options);
  if (medium.original().changes_in_time()) return changing_summary(medium, request, options);
  if (options.until) refuse("--until needs --walkers N, or a problem that changes in time");
  if (options.model != Model::continuum) return dynamics_summary(medium, request, options);
  return takes_laplace(options) ? summarise_laplace(medium, request)
                                : summarise_volumes(medium, request);
}

}  // namespace skewdiff
