#include "query/dynamics.hpp"

#include <algorithm>
#include <utility>

#include "model/refuse.hpp"
#include "query/dispatch.hpp"
#include "query/time_axis.hpp"
#include "solvers/dynamics/dynamics.hpp"
#include "solvers/solvers.hpp"
#include "stochastic/dynamics/rules.hpp"

namespace skewdiff {
namespace {

/// Before the first step nothing flows, and a walker on an interface counts to its right side.
std::vector<double> before_the_first_step(const Medium& medium, const Request& request) {
  const Start& start = medium.problem().start;
  std::vector<double> values;
  for (const Quantity& quantity : request.quantities) {
    if (quantity.is_at_wall()) {
      values.push_back(0);
    } else if (quantity.kind == Quantity::Kind::mass && start.is_point()) {
      values.push_back(
          medium.segments()[medium.segment_at(start.left)].layer == quantity.index ? 1 : 0);
    } else {
      if (request.is_density()) return initial_values(medium, request);
      values.push_back(initial_values(medium, {.quantities = {quantity}}).front());
    }
  }
  return values;
}

}  // namespace

Answer answer_dynamics(const Medium& medium, Request request, const Options& options) {
  const Dynamics dynamics = make_dynamics(medium, options.model);
  const bool is_euler = options.model == Model::bd;
  const TimeAxis steps(request.times, is_euler ? dynamics.time_step : 0);
  if (const double first = std::ranges::min(request.times);
      first > 0 && steps.distinct().front() == 0 && request.is_density() &&
      medium.problem().start.is_point()) {
    refuse(
        "--times {} lies before the first step, at bd.time_step = {}, so the density is still a "
        "point; give a later time or a shorter step",
        first, dynamics.time_step);
  }
  request.times = steps.distinct();
  const bool per_volume = std::exchange(request.per_volume, false);
  Answer answer = from_time_zero(
      request, [&](const Request& asked) { return before_the_first_step(medium, asked); },
      [&](const Request& asked) {
        return is_euler ? solve_euler(medium, dynamics.time_step, asked)
                        : solve_kramers(medium, dynamics.mass, asked);
      });
  std::vector<double> values;
  for (std::size_t q = 0; q < request.quantities.size(); ++q) {
    const double area = per_volume ? medium.area(request.points[request.quantities[q].index].x) : 1;
    if (area == 0) refuse("--model bd has no concentration at x = 0; give --x above 0");
    for (const double value : steps.row(answer.values, q)) values.push_back(value / area);
  }
  answer.values = std::move(values);
  return answer;
}

Summary dynamics_summary(const Medium& medium, const Request& request, const Options& options) {
  const Dynamics dynamics = make_dynamics(medium, options.model);
  return options.model == Model::bd ? summarise_euler(medium, dynamics.time_step, request)
                                    : summarise_kramers(medium, dynamics.mass, request);
}

}  // namespace skewdiff
