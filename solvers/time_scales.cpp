#include "solvers/time_scales.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solvers/elements/medium_line.hpp"
#include "solvers/elements/modes.hpp"
#include "solvers/solvers.hpp"

namespace skewdiff {
namespace {

/// ∫ dx/√D across any segments.
double root_time(const Medium& medium, double from, double to) {
  double sum = 0;
  for (std::size_t k = medium.segment_at(from); k <= medium.segment_at(to); ++k) {
    const Segment& segment = medium.segments()[k];
    sum += medium.root_time(segment, std::max(from, segment.left), std::min(to, segment.right));
  }
  return sum;
}

/// |v| · length/D with the values at the middle.
double typical_peclet(const Medium& medium, const Segment& segment) {
  const double middle = (segment.left + segment.right) / 2;
  return std::abs(medium.layer_of(segment).drift(middle)) * (segment.right - segment.left) /
         medium.diffusivity(segment, middle);
}

/// The time that drift and forces need to carry a particle across the medium's quickest segment.
double drift_time(const Medium& medium) {
  double shortest = std::numeric_limits<double>::infinity();
  for (const Segment& segment : medium.segments()) {
    const double peclet = typical_peclet(medium, segment);
    if (peclet > 1) {
      shortest = std::min(
          shortest, std::pow(medium.root_time(segment, segment.left, segment.right), 2) / peclet);
    }
  }
  return shortest;
}

}  // namespace

double earliest_exit(const Medium& medium) {
  const Problem& problem = medium.problem();
  const Start& start = problem.start;
  const std::array<double, 2> held = start.is_given() ? std::array{start.left, start.right}
                                                      : std::array{problem.left(), problem.right()};
  // A start that touches a wall has no such time, and takes a small share of its layer's.
  const auto touching = [&](const Segment& segment) {
    return medium.root_time(segment, segment.left, segment.right) / 8;
  };
  double left = root_time(medium, problem.left(), held[0]);
  double right = root_time(medium, held[1], problem.right());
  if (left == 0) left = touching(medium.segments()[medium.cap(left_side) ? 1 : 0]);
  if (right == 0) right = touching(medium.segments().rbegin()[medium.cap(right_side) ? 1 : 0]);
  const bool left_counts = problem.left_wall.is_open() || !problem.right_wall.is_open();
  const bool right_counts = problem.right_wall.is_open() || !problem.left_wall.is_open();
  const double to_exit =
      left_counts && right_counts ? std::min(left, right) : (left_counts ? left : right);
  // At ξ²/50 the first arrivals are e^(−12.5) of what they will be.
  const double earliest = to_exit * to_exit / 50;
  return problem.is_unbounded() ? std::min(earliest, natural_time(medium.original()) / 50)
                                : earliest;
}

TimeSpan time_span(const Medium& medium) {
  const double diffusive = earliest_exit(medium);
  if (medium.problem().is_unbounded()) return {diffusive, 1e3 * natural_time(medium.original())};
  // A ring relaxes no more slowly than the same medium cut open.
  Line line = exact_line(medium, {.integrals = 0});
  line.is_ring = false;
  const double rate = slowest_rate(line, {.relative = medium.is_piecewise_uniform() ? 0 : 1e-3});
  // Under a strong drift the passage lasts far longer than the slowest mode.
  double carried = 0;
  for (const Segment& segment : medium.segments()) {
    carried += std::pow(medium.root_time(segment, segment.left, segment.right), 2) /
               std::max(16.0, typical_peclet(medium, segment));
  }
  const double last = std::min(std::max(10 / rate, 2 * carried), 1e60);
  return {std::min({diffusive, drift_time(medium) / 10, last / 100}), last};
}

}  // namespace skewdiff
