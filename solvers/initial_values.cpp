#include <cmath>
#include <limits>

#include "model/refuse.hpp"
#include "solvers/solvers.hpp"

namespace skewdiff {
namespace {

using Kind = Quantity::Kind;

/// ∫ (x − centre)^power dx over what is spread out at t = 0.
double initial_moment(const Medium& medium, double from, double to, double centre, int power) {
  const auto weight = [&](double x) { return std::pow(x - centre, power); };
  const Start& start = medium.problem().start;
  if (start.density) {
    return piecewise_integral([&](double x) { return weight(x) * medium.start_density(x); },
                              medium.start_breaks(), start.left, start.right);
  }
  double sum = 0;
  for (std::size_t k = medium.segment_at(from);
       k < medium.segments().size() && medium.segments()[k].left < to; ++k) {
    const Segment& segment = medium.segments()[k];
    const auto amount = [&](double x) {
      return weight(x) * medium.area(x) * medium.layer_of(segment).initial(x);
    };
    sum += piecewise_integral(amount, segment.breaks, segment.left, segment.right);
  }
  return sum;
}

double initial_mass(const Medium& medium, std::size_t index) {
  const Problem& problem = medium.problem();
  const Layer& layer = problem.layers[index];
  if (!problem.start.is_given()) return initial_moment(medium, layer.left, layer.right, 0, 0);
  if (problem.start.density) return medium.start_probability(layer.left, layer.right);
  // The two ends of a ring are one interface.
  const bool is_on_seam = problem.is_ring() && problem.start.left == problem.right();
  const double x = is_on_seam ? problem.left() : problem.start.left;
  const std::size_t k = medium.segment_at(x);
  const Segment& after = medium.segments()[k];
  if (x != after.left || (k == 0 && !problem.is_ring())) return after.layer == index ? 1 : 0;
  const Segment& before = k > 0 ? medium.segments()[k - 1] : medium.segments().back();
  // A release on an interface divides in the ratio of w√D.
  const double odds =
      std::exp(after.log_jump) *
      std::sqrt(medium.diffusivity(after, x) / medium.diffusivity(before, before.right));
  return ((after.layer == index ? odds : 0) + (before.layer == index ? 1 : 0)) / (1 + odds);
}

double initial_position(const Medium& medium, Kind kind) {
  const Problem& problem = medium.problem();
  if (problem.start.is_point()) return kind == Kind::mean_x ? problem.start.left : 0;
  const auto moment = [&](double centre, int power) {
    return initial_moment(medium, problem.left(), problem.right(), centre, power);
  };
  if (moment(0, 0) == 0) return std::numeric_limits<double>::quiet_NaN();
  const double mean = moment(0, 1) / moment(0, 0);
  return kind == Kind::mean_x ? mean : moment(mean, 2) / moment(0, 0);
}

double initial_density(const Medium& medium, const Point& point, bool per_volume) {
  const Problem& problem = medium.problem();
  if (problem.start.is_point())
    refuse("--times 0 is not allowed: the density is then a point; give times above 0");
  const double area = medium.area(point.x);
  if (problem.start.density) {
    if (per_volume && area == 0)
      refuse("--times 0 is not allowed for the concentration at the centre; give times above 0");
    return medium.start_density(point.x) / (per_volume ? area : 1);
  }
  std::size_t k = medium.segment_at(point.x);
  if (point.from_left && k > 0 && medium.segments()[k].left == point.x) --k;
  return medium.layer_of(medium.segments()[k]).initial(point.x) * (per_volume ? 1 : area);
}

double initial_flux(const Medium& medium, const Quantity& quantity) {
  const Problem& problem = medium.problem();
  const bool is_left = quantity.index == left_side;
  const double x = is_left ? problem.left() : problem.right();
  const WallCondition wall = medium.wall_condition(quantity.index);
  const Profile& initial =
      medium.layer_of(is_left ? medium.segments().front() : medium.segments().back()).initial;
  if (!problem.start.is_given() && std::isfinite(wall.reactivity))
    return medium.area(x) * (wall.reactivity * (initial(x) - wall.outside) - wall.inflow);
  const bool touches =
      problem.start.is_given()
          ? (is_left ? problem.start.left : problem.start.right) == x
          : !initial.is_constant() || initial(x) != wall.outside || wall.outside != 0;
  if (touches && wall.reactivity > 0) {
    refuse("--times 0 is not allowed for {}, because {} touches that wall; give times above 0",
           name_of(quantity), problem.start.is_given() ? "the start" : "matter");
  }
  return 0;
}

double initial_value(const Medium& medium, const Request& request, const Quantity& quantity) {
  const Problem& problem = medium.problem();
  if (quantity.is_moment()) return initial_position(medium, quantity.kind);
  switch (quantity.kind) {
    case Kind::survival:
      return 1;
    case Kind::total_mass:
      return initial_moment(medium, problem.left(), problem.right(), 0, 0);
    case Kind::mass:
      return initial_mass(medium, quantity.index);
    case Kind::density:
      return initial_density(medium, request.points[quantity.index], request.per_volume);
    case Kind::reservoir:
      return wall_at(problem, quantity.index).concentration.value_or(0)(0);
    case Kind::flux:
    case Kind::fpt:
      return initial_flux(medium, quantity);
    default:
      return 0;
  }
}

}  // namespace

std::vector<double> initial_values(const Medium& medium, const Request& request) {
  std::vector<double> values;
  values.reserve(request.quantities.size());
  for (const Quantity& quantity : request.quantities)
    values.push_back(initial_value(medium, request, quantity));
  return values;
}

}  // namespace skewdiff
