#include "solvers/elements/stack.hpp"

#include <cmath>
#include <numbers>
#include <skewdiff/model/limits.hpp>

#include "model/quantity.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// Slabs are cut so that e^(2p) stays far inside the range of a double.
constexpr double largest_half_peclet = 100;

void add_contact(Stack& stack, double speed) {
  stack.slabs.push_back({.speed = speed});
  stack.positions.push_back(stack.positions.back());
}

void add_stretch(Stack& stack, const Medium& medium, const Segment& segment, double to) {
  const double from = stack.positions.back();
  const double diffusivity = medium.diffusivity(segment, from);
  const double half_peclet = medium.layer_of(segment).drift(from) * (to - from) / diffusivity / 2;
  const double parts = 1 + std::floor(std::abs(half_peclet) / largest_half_peclet);
  if (static_cast<double>(stack.slabs.size()) + parts > 10 * limits::layers) {
    refuse("layer.{}.drift gives a Péclet number of {:.3g}; allowed: up to {:.0e} in all",
           segment.layer + 1, 2 * std::abs(half_peclet), 10 * limits::layers * largest_half_peclet);
  }
  const double length = (to - from) / parts;
  for (double part = 1; part <= parts; ++part) {
    const bool is_first = part == 1 && from == segment.left;
    stack.slabs.push_back({length, diffusivity / length, length * length / diffusivity,
                           half_peclet / parts, is_first ? std::exp(segment.log_jump) : 1,
                           segment.layer});
    stack.positions.push_back(std::lerp(from, to, part / parts));
  }
}

/// How many modes decay more slowly than `rate`, up to `enough`: the negative pivots, plus the
/// modes that each slab has between absorbing ends (after Wittrick and Williams).
double modes_below(const Stack& stack, double rate, double enough) {
  double modes = 0;
  double admittance = 0;
  for (const Slab& slab : stack.slabs) {
    const double squared_phase = rate * slab.crossing_time - slab.half_peclet * slab.half_peclet;
    if (squared_phase > 0) modes += std::floor(std::sqrt(squared_phase) / std::numbers::pi);
    if (modes >= enough) break;
    const auto link = SlabSolution<double>(slab, {-rate}).link();
    if (&slab == stack.slabs.data()) {
      admittance = link.right_self.re;
      continue;
    }
    double pivot = link.left_self.re + admittance;
    if (pivot == 0) pivot = -unit_roundoff<double> * std::abs(admittance);
    if (pivot < 0) ++modes;
    admittance = link.determinant.re / pivot + link.right_self.re * (admittance / pivot);
  }
  return modes;
}

}  // namespace

Stack make_stack(const Medium& medium) {
  const Problem& problem = medium.problem();
  const double start = problem.start.left;
  Stack stack{.slabs = {}, .positions = {problem.left()}};
  stack.slabs.reserve(medium.segments().size() + 3);
  stack.positions.reserve(medium.segments().size() + 4);
  if (!problem.left_wall.is_absorbing()) add_contact(stack, problem.left_wall.reactivity);
  for (const Segment& segment : medium.segments()) {
    if (segment.membrane_resistance > 0) add_contact(stack, 1 / segment.membrane_resistance);
    if (segment.left < start && start < segment.right) add_stretch(stack, medium, segment, start);
    if (stack.positions.back() == start) stack.start = stack.slabs.size();
    add_stretch(stack, medium, segment, segment.right);
  }
  if (start == problem.right()) stack.start = stack.slabs.size();
  if (!problem.right_wall.is_absorbing()) add_contact(stack, problem.right_wall.reactivity);
  return stack;
}

std::array<double, 2> exit_probabilities(const Stack& stack) {
  // The start divides its flux in the inverse ratio of the resistances to the two walls.
  std::array<long double, 2> resistance{};
  for (const std::size_t side : both_sides) {
    const std::size_t count = side == left_side ? stack.start : stack.slabs.size() - stack.start;
    for (std::size_t depth = 0; depth < count; ++depth) {
      const Slab& slab = stack.slabs[side == left_side ? depth : stack.slabs.size() - 1 - depth];
      auto link = SlabSolution<double>(slab, {}).link();
      if (side == right_side) link = link.mirrored();
      const long double outward = link.to_left.re;
      resistance[side] =
          outward > 0 ? (1 + link.to_right.re * resistance[side]) / outward : HUGE_VALL;
    }
  }
  const auto share = [&](long double own, long double other) {
    return std::isinf(own) ? 0 : static_cast<double>(1 / (1 + own / other));
  };
  return {share(resistance[left_side], resistance[right_side]),
          share(resistance[right_side], resistance[left_side])};
}

double slowest_rate(const Stack& stack, RatePrecision precision) {
  const bool is_closed = stack.slabs.front().speed == 0 && stack.slabs.back().speed == 0;
  const double enough = is_closed ? 2 : 1;
  double root_time = 0;
  for (const Slab& slab : stack.slabs) root_time += std::sqrt(slab.crossing_time);
  return threshold_rate([&](double rate) { return modes_below(stack, rate, enough) >= enough; },
                        2 / (root_time * root_time), precision);
}

}  // namespace skewdiff
