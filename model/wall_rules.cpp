#include "model/wall_rules.hpp"

#include "model/quantity.hpp"
#include "model/ranges.hpp"

namespace skewdiff {
namespace {

void check_surface(const std::string& key, const Wall& wall, double edge, double thickness) {
  const bool is_plain = (wall.is_absorbing() || wall.reactivity == 0) && wall.partition == 1 &&
                        !wall.changing_reactivity && !wall.concentration && !wall.inflow &&
                        !wall.position && !wall.volume;
  if (is_plain) return;
  if (!wall.changing_reactivity && !wall.is_absorbing() && wall.reactivity != 0)
    range::positive.check(key + ".reactivity", wall.reactivity);
  check_course(key + ".reactivity", wall.changing_reactivity, false);
  check_course(key + ".concentration", wall.concentration, true);
  check_course(key + ".inflow", wall.inflow, true);
  check_course(key + ".position", wall.position, true);
  range::positive.check(key + ".volume", wall.volume);
  range::positive.check(key + ".partition", wall.partition);
  if (wall.inflow && (wall.concentration || wall.volume)) {
    refuse("{} has an inflow and a {}; keep one, since each fixes what enters", key,
           wall.volume ? "volume" : "concentration");
  }
  if (wall.inflow && wall.is_absorbing())
    refuse("{} has an inflow but absorbs it at once; give it a finite reactivity, or 0", key);
  if (wall.partition != 1 && !wall.concentration && !wall.volume)
    refuse("{0}.partition has nothing to act on; add {0}.concentration or {0}.volume", key);
  if (wall.volume && wall.concentration && wall.concentration->depends_on_time()) {
    refuse(
        "{}.concentration depends on t, but with a volume it is the value at t = 0; drop the "
        "volume or give a number",
        key);
  }
  if (wall.position && !(std::abs((*wall.position)(0) - edge) <= 1e-12 * thickness ||
                         differ_by_rounding((*wall.position)(0), edge, thickness))) {
    refuse("{}.position is {} at t = 0; it must begin at its layer's edge, {}", key,
           (*wall.position)(0), edge);
  }
}

void check_wall(const Problem& problem, std::size_t side) {
  const Wall& wall = wall_at(problem, side);
  const Layer& layer = side == left_side ? problem.layers.front() : problem.layers.back();
  const double edge = side == left_side ? layer.left : layer.right;
  const std::string key = side == left_side ? "walls.left" : "walls.right";
  if (std::isinf(edge) && !wall.is_unbounded()) {
    refuse("{} stands at x = {}; make it \"unbounded\", or give the layer a finite edge", key,
           edge);
  }
  if (!std::isinf(edge) && wall.is_unbounded()) {
    refuse("{} is \"unbounded\", but the medium ends at x = {}; make that edge {}", key, edge,
           side == left_side ? "-inf" : "inf");
  }
  if (wall.is_periodic() && !wall_at(problem, 1 - side).is_periodic())
    refuse("{} is \"periodic\", so walls.{} must be too", key, side_name(1 - side));
  if (wall.kind == Wall::Kind::surface) {
    const double thickness = layer.right - layer.left;
    check_surface(key, wall, edge, std::isfinite(thickness) ? thickness : 1 + std::abs(edge));
  } else if (wall.supplies_matter() || wall.position || wall.changing_reactivity) {
    refuse("{} is an outflow, periodic or unbounded, and so takes no values; drop them", key);
  }
  if (wall.kind == Wall::Kind::outflow && !layer.drift.depends_on_time() &&
      (side == left_side ? -1 : 1) * layer.drift(edge) < 0) {
    refuse(
        "{} is \"outflow\", but the drift there, {}, points inward; use \"reflecting\", or give "
        "the wall a concentration or an inflow",
        key, layer.drift(edge));
  }
}

}  // namespace

void check_course(const std::string& key, const std::optional<Profile>& course,
                  bool may_be_negative) {
  if (!course) return;
  if (course->depends_on_x()) refuse("{} depends on x; it may depend on t only", key);
  (may_be_negative ? range::finite : range::not_negative).check(key, (*course)(0));
}

void check_walls(const Problem& problem) {
  for (const std::size_t side : both_sides) check_wall(problem, side);
  if (problem.geometry == Geometry::slab) return;
  if (problem.left() < 0) {
    refuse("layer.1.x starts at {}; in a cylinder or a sphere x is the radius, 0 or above",
           problem.left());
  }
  if (problem.is_ring())
    refuse(R"("periodic" walls need geometry = "slab", where x runs along the ring)");
  if (problem.left() == 0 && !problem.left_wall.is_reflecting()) {
    refuse(
        "walls.left takes particles out at x = 0, the centre, which no particle reaches; make it "
        "\"reflecting\" or start layer.1.x above 0");
  }
}

}  // namespace skewdiff
