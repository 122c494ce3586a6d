#include "solvers/time_scales.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "solvers/chain/chain_algebra.hpp"
#include "solvers/elements/stack.hpp"
#include "solvers/solvers.hpp"
#include "solvers/volumes/discretisation.hpp"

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

/// The time that drift and forces need to carry a particle across the medium's quickest segment.
double drift_time(const Medium& medium) {
  double shortest = std::numeric_limits<double>::infinity();
  for (const Segment& segment : medium.segments()) {
    const double peclet = medium.peclet(segment, segment.left, segment.right);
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
  // A start that touches a wall has no such time, and takes a small share of its layer's.
  const auto touching = [&](const Segment& segment) {
    return medium.root_time(segment, segment.left, segment.right) / 8;
  };
  double left = root_time(medium, problem.left(), start.left);
  double right = root_time(medium, start.right, problem.right());
  if (left == 0) left = touching(medium.segments().front());
  if (right == 0) right = touching(medium.segments().back());
  const bool left_counts = problem.is_closed() || !problem.left_wall.is_reflecting();
  const bool right_counts = problem.is_closed() || !problem.right_wall.is_reflecting();
  const double to_exit =
      left_counts && right_counts ? std::min(left, right) : (left_counts ? left : right);
  return to_exit * to_exit / 50;
}

TimeSpan time_span(const Medium& medium) {
  const double diffusive = earliest_exit(medium);
  const double rate =
      laplace_applies(medium)
          ? slowest_rate(make_stack(medium))
          : slowest_rate(discretise(medium, graded_mesh(medium, 50 * diffusive, {}), 1, {}).chain);
  // Under a strong drift the passage lasts far longer than the slowest mode.
  double carried = 0;
  for (const Segment& segment : medium.segments()) {
    carried += std::pow(medium.root_time(segment, segment.left, segment.right), 2) /
               std::max(16.0, medium.peclet(segment, segment.left, segment.right));
  }
  const double last = std::min(std::max(10 / rate, 2 * carried), 1e60);
  return {std::min({diffusive, drift_time(medium) / 10, last / 100}), last};
}

}  // namespace skewdiff
