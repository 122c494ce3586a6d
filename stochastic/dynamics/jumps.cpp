#include "stochastic/dynamics/jumps.hpp"

#include <cmath>

namespace skewdiff {
namespace {

/// A smaller one is taken for the rounding of two formulas that were meant to meet.
constexpr double smallest_jump = 1e-6;

template <class Value>
std::optional<MediumJump> first_jump(const Medium& medium, Value value) {
  const std::vector<Segment>& segments = medium.segments();
  for (std::size_t k = medium.problem().is_ring() ? 0 : 1; k < segments.size(); ++k) {
    const Segment& before = k > 0 ? segments[k - 1] : segments.back();
    const double x = segments[k].left;
    const double size =
        value(medium.layer_of(segments[k]), x) - value(medium.layer_of(before), before.right);
    if (std::abs(size) > smallest_jump) return MediumJump{x, size};
  }
  return std::nullopt;
}

}  // namespace

std::optional<MediumJump> jump_in_diffusivity(const Medium& medium) {
  return first_jump(medium,
                    [](const Layer& layer, double x) { return std::log(layer.diffusivity(x)); });
}

std::optional<MediumJump> jump_in_potential(const Medium& medium) {
  return first_jump(medium, [](const Layer& layer, double x) { return layer.potential(x); });
}

}  // namespace skewdiff
