#include "query/dynamics.hpp"

#include <utility>

#include "model/refuse.hpp"
#include "query/dispatch.hpp"
#include "query/time_axis.hpp"
#include "solvers/dynamics/dynamics.hpp"
#include "solvers/solvers.hpp"
#include "stochastic/dynamics/rules.hpp"

namespace skewdiff {
namespace {

/// The work of Kramers' summary grows with the square of this.
constexpr std::size_t most_kramers_layers = 100;

/// What the model's walkers can represent and its law cannot; empty if there is nothing.
std::string beyond_the_law(const Medium& medium, Model model) {
  const Problem& problem = medium.original();
  if (problem.changes_in_time()) return "a problem that changes in time";
  if (problem.is_unbounded()) return "an unbounded layer";
  if (medium.cap(left_side) || medium.cap(right_side)) return "a diffusivity that falls to 0";
  if (model == Model::bd) return "";
  if (medium.segments().size() > most_kramers_layers)
    return fmt::format("more than {} layers", most_kramers_layers);
  for (const Segment& segment : medium.segments()) {
    const Layer& layer = medium.layer_of(segment);
    const std::size_t number = segment.layer + 1;
    if (!layer.drift.is_zero()) return fmt::format("a force (layer.{}.drift)", number);
    if (!layer.potential.is_constant()) return fmt::format("a force (layer.{}.potential)", number);
    if (!segment.is_uniform)
      return fmt::format("a diffusivity that varies within layer {}", number);
  }
  return "";
}

/// The walkers' settings, with their defaults filled in.
Dynamics checked_dynamics(const Medium& medium, Model model) {
  const Problem& problem = medium.original();
  const bool has_outflow = problem.left_wall.kind == Wall::Kind::outflow ||
                           problem.right_wall.kind == Wall::Kind::outflow;
  if (!problem.is_particle_problem() || has_outflow) {
    refuse("--model {} cannot represent {}; use --model continuum", name_of(model),
           has_outflow ? "an outflow wall" : "a concentration problem");
  }
  if (model == Model::ld && (problem.has_decay() || problem.is_ring()))
    refuse("--model ld cannot represent decay or a ring; use --model continuum");
  Dynamics dynamics = make_dynamics(medium, model);
  if (const std::string obstacle = beyond_the_law(medium, model); !obstacle.empty()) {
    refuse("the exact law of --model {} cannot represent {}; {}", name_of(model), obstacle,
           model == Model::bd || !(problem.changes_in_time() || problem.is_unbounded())
               ? "add --walkers N"
               : "use --model continuum");
  }
  return dynamics;
}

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
  const Dynamics dynamics = checked_dynamics(medium, options.model);
  const bool is_euler = options.model == Model::bd;
  const TimeAxis steps(request.times, is_euler ? dynamics.time_step : 0);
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
  const Dynamics dynamics = checked_dynamics(medium, options.model);
  return options.model == Model::bd ? summarise_euler(medium, dynamics.time_step, request)
                                    : summarise_kramers(medium, dynamics.mass, request);
}

}  // namespace skewdiff
