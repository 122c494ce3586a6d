#include "stochastic/support.hpp"

#include "model/quantity.hpp"
#include "model/refuse.hpp"

namespace skewdiff {

void refuse_membranes_and_reactive_walls(const Problem& problem, std::string_view engine) {
  if (!problem.membranes.empty()) {
    refuse("{} cannot represent the membrane at x = {}; use --model mc1 or mc2", engine,
           problem.membranes.front().x);
  }
  for (const std::size_t side : both_sides) {
    const Wall& wall = wall_at(problem, side);
    if (wall.is_absorbing() || wall.is_reflecting()) continue;
    refuse("{} cannot represent a reactive wall (walls.{}.reactivity = {}); use --model mc1 or mc2",
           engine, side == left_side ? "left" : "right", wall.reactivity);
  }
}

void refuse_curved(const Problem& problem, std::string_view engine) {
  if (problem.geometry == Geometry::slab) return;
  refuse("{} cannot represent geometry = \"{}\"; use --model mc1, mc2 or bd", engine,
         problem.geometry == Geometry::sphere ? "sphere" : "cylinder");
}

}  // namespace skewdiff
