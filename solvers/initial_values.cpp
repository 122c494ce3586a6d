#include <cmath>

#include "model/refuse.hpp"
#include "solvers/solvers.hpp"

namespace skewdiff {
namespace {

using Kind = Quantity::Kind;

double initial_mass(const Medium& medium, std::size_t index) {
  const Problem& problem = medium.problem();
  const Layer& layer = problem.layers[index];
  if (!problem.start.is_point()) return medium.start_probability(layer.left, layer.right);
  const double x = problem.start.left;
  if (x < layer.left || x > layer.right) return 0;
  const std::size_t k = medium.segment_at(x);
  const Segment& after = medium.segments()[k];
  if (k == 0 || x != after.left) return 1;
  // A release on an interface divides in the ratio of w√D.
  const double odds =
      std::exp(after.log_jump) *
      std::sqrt(medium.diffusivity(after, x) / medium.diffusivity(medium.segments()[k - 1], x));
  return (after.layer == index ? odds : 1) / (1 + odds);
}

}  // namespace

std::vector<double> initial_values(const Medium& medium, const Request& request) {
  const Problem& problem = medium.problem();
  std::vector<double> values;
  for (const Quantity& quantity : request.quantities) {
    double value = quantity.kind == Kind::survival ? 1 : 0;
    if (quantity.kind == Kind::mass) value = initial_mass(medium, quantity.index);
    if (quantity.kind == Kind::density) {
      if (problem.start.is_point())
        refuse("--times 0 is not allowed: the density is then a point; give times above 0");
      value = medium.start_density(request.points[quantity.index].x);
    }
    if (quantity.kind == Kind::flux || quantity.kind == Kind::fpt) {
      const bool touches = quantity.index == left_side ? problem.start.left == problem.left()
                                                       : problem.start.right == problem.right();
      if (touches && !wall_at(problem, quantity.index).is_reflecting()) {
        refuse(
            "--times 0 is not allowed for {}, because the start touches that wall; give times "
            "above 0",
            name_of(quantity));
      }
    }
    values.push_back(value);
  }
  return values;
}

}  // namespace skewdiff
