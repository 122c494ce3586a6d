#include <algorithm>
#include <cmath>
#include <skewdiff/model/limits.hpp>
#include <skewdiff/model/problem.hpp>

#include "model/refuse.hpp"

namespace skewdiff {
namespace {

using limits::largest_magnitude;
using limits::smallest_magnitude;

struct Range {
  double lowest;
  double highest;
  std::string_view wording;

  bool holds(double value) const { return value >= lowest && value <= highest; }
};

constexpr Range positive{smallest_magnitude, largest_magnitude, "above 0 (from 1e-60 to 1e60)"};
constexpr Range not_negative{0, largest_magnitude, "0 or above (up to 1e60)"};
constexpr Range finite{-largest_magnitude, largest_magnitude, "finite (up to 1e60 in size)"};

void check(std::string_view key, std::optional<double> value, const Range& range) {
  if (value && !range.holds(*value)) {
    refuse("{} = {} is not allowed; it must be {}", key, *value, range.wording);
  }
}

/// Looks at a table's rows, and at a formula on a grid. Solvers check the points that they use.
template <class Key>
void check_profile(Key key, const Profile& profile, double left, double right, const Range& range) {
  if (profile.is_constant()) {
    if (!range.holds(profile(left))) check(key(), profile(left), range);
    return;
  }
  const auto check_at = [&](double x) {
    const double value = profile(x);
    if (!range.holds(value)) {
      refuse("{} is {} at x = {}; it must be {}", key(), value, x, range.wording);
    }
  };
  const auto knots = profile.knots();
  const double rounding = 1e-9 * (right - left);
  if (!knots.empty() && (knots.front() > left + rounding || knots.back() < right - rounding)) {
    refuse("{}: the table runs from x = {} to {}; it must cover [{}, {}]", key(), knots.front(),
           knots.back(), left, right);
  }
  std::for_each(std::ranges::lower_bound(knots, left), std::ranges::upper_bound(knots, right),
                check_at);
  const int intervals = knots.empty() ? 64 : 1;
  for (int k = 0; k <= intervals; ++k) check_at(std::lerp(left, right, 1.0 * k / intervals));
}

void check_layers(const Problem& problem) {
  const auto& layers = problem.layers;
  if (layers.empty() || layers.size() > limits::layers) {
    refuse("the problem has {} layers; allowed: 1 to {}", layers.size(), limits::layers);
  }
  for (std::size_t i = 0; i < layers.size(); ++i) {
    const Layer& layer = layers[i];
    if (!finite.holds(layer.left) || !positive.holds(layer.right - layer.left)) {
      refuse("layer.{}.x = [{}, {}] is not allowed; it must rise, by 1e-60 to 1e60", i + 1,
             layer.left, layer.right);
    }
    if (i > 0 && layer.left != layers[i - 1].right) {
      refuse(
          "layer.{}.x starts at {} but layer.{}.x ends at {}, which {}; list layers from left to "
          "right, each starting where the last one ends",
          i + 1, layer.left, i, layers[i - 1].right,
          layer.left > layers[i - 1].right ? "leaves a gap" : "is an overlap");
    }
    const auto check_key = [&](std::string_view key, const Profile& profile, const Range& range) {
      check_profile([&] { return fmt::format("layer.{}.{}", i + 1, key); }, profile, layer.left,
                    layer.right, range);
    };
    check_key("diffusivity", layer.diffusivity, positive);
    check_key("drift", layer.drift, finite);
    check_key("potential", layer.potential, finite);
  }
}

void check_walls(const Problem& problem) {
  const auto check_wall = [](std::string_view key, const Wall& wall) {
    if (!wall.is_absorbing() && !wall.is_reflecting()) check(key, wall.reactivity, positive);
  };
  check_wall("walls.left.reactivity", problem.left_wall);
  check_wall("walls.right.reactivity", problem.right_wall);
  if (problem.geometry == Geometry::slab) return;
  if (problem.left() < 0) {
    refuse("layer.1.x starts at {}; in a cylinder or a sphere x is the radius, 0 or above",
           problem.left());
  }
  if (problem.left() == 0 && !problem.left_wall.is_reflecting()) {
    refuse(
        "walls.left takes particles out at x = 0, the centre, which no particle reaches; make it "
        "\"reflecting\" or start layer.1.x above 0");
  }
}

void check_membranes(const Problem& problem) {
  if (problem.membranes.size() > limits::layers) {
    refuse("the problem has {} membranes; allowed: up to {}", problem.membranes.size(),
           limits::layers);
  }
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
    check(fmt::format("membrane.{}.permeability", number), membrane.permeability, positive);
    if (problem.start.is_point() && problem.start.left == membrane.x) {
      refuse("start = {} lies on membrane.{}, so its side is ambiguous; move it to one side",
             membrane.x, number);
    }
  }
  std::ranges::sort(places);
  if (const auto twin = std::ranges::adjacent_find(places); twin != places.end()) {
    refuse("two membranes have x = {}; join them into one, adding 1/permeability", *twin);
  }
}

void check_start(const Problem& problem) {
  const Start& start = problem.start;
  const bool inside = start.left >= problem.left() && start.right <= problem.right();
  if (!start.is_point()) {
    if (!inside || !(start.left < start.right)) {
      refuse("start.x = [{}, {}] is not allowed; it must rise and lie within [{}, {}]", start.left,
             start.right, problem.left(), problem.right());
    }
    check_profile([] { return "start.density"; }, *start.density, start.left, start.right,
                  not_negative);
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
  check("mc1.spacing", problem.mc1.spacing, positive);
  check("mc1.time_step", problem.mc1.time_step, positive);
  check("mc2.time_step", problem.mc2.time_step, positive);
  check("mc2.rest_probability", problem.mc2.rest_probability,
        {0, std::nextafter(1.0, 0.0), "at least 0 and below 1"});
  check("bd.time_step", problem.bd.time_step, positive);
  check("ld.time_step", problem.ld.time_step, positive);
  check("ld.mass", problem.ld.mass, positive);
}

}  // namespace

void validate(const Problem& problem) {
  check("calculus", problem.alpha,
        {0, 1, R"("ito", "stratonovich", "isothermal" or a number from 0 to 1)"});
  check_layers(problem);
  check_walls(problem);
  check_start(problem);
  check_membranes(problem);
  check_settings(problem);
}

}  // namespace skewdiff
