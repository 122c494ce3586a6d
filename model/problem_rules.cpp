#include <algorithm>
#include <cmath>
#include <skewdiff/model/problem.hpp>

#include "model/quantity.hpp"
#include "model/ranges.hpp"
#include "model/vanishing_diffusivity.hpp"
#include "model/wall_rules.hpp"

namespace skewdiff {
namespace {

/// Looks at a table's rows, and at a formula on a grid, at t = 0. Solvers check the points that
/// they use. An end is skipped if it is infinite, or if `skips` says so.
template <class Key>
void check_profile(Key key, const Profile& profile, double left, double right, const Range& allowed,
                   std::array<bool, 2> skips = {}) {
  if (!profile.depends_on_x()) {
    if (!allowed.holds(profile(0))) allowed.check(key(), profile(0));
    return;
  }
  const auto knots = profile.knots();
  const double rounding = std::isfinite(right - left) ? 1e-9 * (right - left) : 0;
  if (!knots.empty() && (knots.front() > left + rounding || knots.back() < right - rounding)) {
    refuse("{}: the table runs from x = {} to {}; it must cover [{}, {}]", key(), knots.front(),
           knots.back(), left, right);
  }
  if (!std::isfinite(right - left)) return;
  std::vector<double> x(std::ranges::lower_bound(knots, left),
                        std::ranges::upper_bound(knots, right));
  const int intervals = knots.empty() ? 16 : 1;
  for (int k = 0; k <= intervals; ++k) x.push_back(std::lerp(left, right, 1.0 * k / intervals));
  std::vector<double> values(x.size());
  profile.evaluate(x, 0, values);
  for (std::size_t i = 0; i < x.size(); ++i) {
    if (allowed.holds(values[i]) || (skips[left_side] && x[i] == left) ||
        (skips[right_side] && x[i] == right)) {
      continue;
    }
    refuse("{} is {} at x = {}; it must be {}", key(), values[i], x[i], allowed.wording);
  }
}

void check_edges(const std::vector<Layer>& layers, std::size_t i) {
  const Layer& layer = layers[i];
  const bool left_fits = range::finite.holds(layer.left) || (i == 0 && layer.left == -HUGE_VAL);
  const bool right_fits =
      range::finite.holds(layer.right) || (i + 1 == layers.size() && layer.right == HUGE_VAL);
  if (!left_fits || !right_fits || !(layer.right - layer.left >= range::positive.lowest)) {
    refuse(
        "layer.{}.x = [{}, {}] is not allowed; it must rise, by 1e-60 to 1e60, and only the "
        "outermost edges may be infinite",
        i + 1, layer.left, layer.right);
  }
  if (i > 0 && layer.left != layers[i - 1].right) {
    refuse(
        "layer.{}.x starts at {} but layer.{}.x ends at {}, which {}; list layers from left to "
        "right, each starting where the last one ends",
        i + 1, layer.left, i, layers[i - 1].right,
        layer.left > layers[i - 1].right ? "leaves a gap" : "is an overlap");
  }
}

void check_layers(const Problem& problem) {
  const auto& layers = problem.layers;
  if (layers.empty() || layers.size() > limits::layers) {
    refuse("the problem has {} layers; allowed: 1 to {}", layers.size(), limits::layers);
  }
  for (std::size_t i = 0; i < layers.size(); ++i) {
    const Layer& layer = layers[i];
    check_edges(layers, i);
    const auto check_key = [&](std::string_view key, const Profile& profile, const Range& allowed,
                               std::array<bool, 2> skips = {}) {
      check_profile([&] { return fmt::format("layer.{}.{}", i + 1, key); }, profile, layer.left,
                    layer.right, allowed, skips);
    };
    check_key("diffusivity", layer.diffusivity, range::positive,
              {i == 0 && diffusivity_vanishes(problem, left_side),
               i + 1 == layers.size() && diffusivity_vanishes(problem, right_side)});
    check_key("drift", layer.drift, range::finite);
    check_key("potential", layer.potential, range::finite);
    check_key("decay", layer.decay, range::not_negative);
    check_key("initial", layer.initial, range::finite);
    check_key("source", layer.source, range::finite);
    if (layer.initial.depends_on_time())
      refuse("layer.{}.initial depends on t; it is the concentration at t = 0", i + 1);
  }
}

void check_membranes(const Problem& problem) {
  if (problem.membranes.size() > limits::layers) {
    refuse("the problem has {} membranes; allowed: up to {}", problem.membranes.size(),
           limits::layers);
  }
  const double length = problem.right() - problem.left();
  std::vector<double> places;
  for (const Membrane& membrane : problem.membranes) {
    places.push_back(membrane.x);
    const std::size_t number = places.size();
    if (!(membrane.x > problem.left() && membrane.x < problem.right())) {
      refuse(
          "membrane.{}.x = {} is not allowed; it must lie strictly between the walls at {} and {} "
          "(for a slow wall, give it a reactivity)",
          number, membrane.x, problem.left(), problem.right());
    }
    const std::string key = fmt::format("membrane.{}.permeability", number);
    check_course(key, membrane.changing_permeability, false);
    if (!membrane.changing_permeability) range::positive.check(key, membrane.permeability);
    if (problem.start.is_point() && differ_by_rounding(problem.start.left, membrane.x, length)) {
      refuse("start = {} lies on membrane.{}, so its side is ambiguous; move it to one side",
             problem.start.left, number);
    }
  }
  std::ranges::sort(places);
  if (const auto twin = std::ranges::adjacent_find(places); twin != places.end()) {
    refuse("two membranes have x = {}; join them into one, adding 1/permeability", *twin);
  }
}

/// The first key that makes a concentration problem, or nothing.
std::optional<std::string> supply_of(const Problem& problem) {
  for (std::size_t i = 0; i < problem.layers.size(); ++i) {
    if (!problem.layers[i].initial.is_zero()) return fmt::format("layer.{}.initial", i + 1);
    if (!problem.layers[i].source.is_zero()) return fmt::format("layer.{}.source", i + 1);
  }
  for (const std::size_t side : both_sides) {
    if (wall_at(problem, side).supplies_matter()) return fmt::format("walls.{}", side_name(side));
  }
  return std::nullopt;
}

void check_start(const Problem& problem) {
  const Start& start = problem.start;
  const auto supply = supply_of(problem);
  if (start.is_given() && supply) {
    refuse(
        "start releases one particle, but {} belongs to a concentration problem; drop one of them",
        *supply);
  }
  if (!start.is_given()) {
    if (supply) return;
    refuse(
        "start is missing; give the point of release, or for a concentration problem give a layer "
        "an initial or a source, or a wall a concentration or an inflow");
  }
  const bool inside = start.left >= problem.left() && start.right <= problem.right() &&
                      std::isfinite(start.right - start.left);
  if (start.density) {
    if (!inside || !(start.left < start.right)) {
      refuse("start.x = [{}, {}] is not allowed; it must be finite, rise and lie within [{}, {}]",
             start.left, start.right, problem.left(), problem.right());
    }
    if (start.density->depends_on_time()) refuse("start.density depends on t; it holds at t = 0");
    check_profile([] { return "start.density"; }, *start.density, start.left, start.right,
                  range::not_negative);
    return;
  }
  if (!inside || start.left != start.right) {
    refuse("start = {} is outside the medium; it must lie within [{}, {}]", start.left,
           problem.left(), problem.right());
  }
  if ((start.left == problem.left() && problem.left_wall.is_absorbing()) ||
      (start.left == problem.right() && problem.right_wall.is_absorbing())) {
    refuse("start = {} lies on an absorbing wall; it must lie strictly between {} and {}",
           start.left, problem.left(), problem.right());
  }
}

void check_settings(const Problem& problem) {
  range::positive.check("mc1.spacing", problem.mc1.spacing);
  range::positive.check("mc1.time_step", problem.mc1.time_step);
  range::positive.check("mc2.time_step", problem.mc2.time_step);
  Range{0, std::nextafter(1.0, 0.0), "at least 0 and below 1"}.check("mc2.rest_probability",
                                                                     problem.mc2.rest_probability);
  range::positive.check("bd.time_step", problem.bd.time_step);
  range::positive.check("ld.time_step", problem.ld.time_step);
  range::positive.check("ld.mass", problem.ld.mass);
}

}  // namespace

void validate(const Problem& problem) {
  Range{0, 1, R"("ito", "stratonovich", "isothermal" or a number from 0 to 1)"}.check(
      "calculus", problem.alpha);
  check_layers(problem);
  check_walls(problem);
  check_start(problem);
  check_membranes(problem);
  check_settings(problem);
}

}  // namespace skewdiff
