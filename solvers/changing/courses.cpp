#include "solvers/changing/courses.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "model/layer_keys.hpp"
#include "model/profile_shape.hpp"
#include "model/quantity.hpp"

namespace skewdiff {
namespace {

/// Those of the values that lie between `from` and `to`, and the middles between them.
std::vector<double> with_middles(std::vector<double> values, double from, double to) {
  std::erase_if(values, [&](double x) { return !(from < x && x < to); });
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  for (std::size_t i = values.size(); i-- > 1;)
    values.push_back(std::midpoint(values[i - 1], values[i]));
  return values;
}

}  // namespace

std::vector<Course> courses_of(const Problem& problem) {
  std::vector<Course> courses;
  const auto add = [&](const std::optional<Profile>& profile, const auto& key, double left = 0,
                       double right = 0) {
    if (profile && profile->depends_on_time()) courses.push_back({key(), *profile, left, right});
  };
  for (const std::size_t side : both_sides) {
    const Wall& wall = wall_at(problem, side);
    for (const auto& value :
         {std::pair("position", &wall.position), std::pair("concentration", &wall.concentration),
          std::pair("inflow", &wall.inflow), std::pair("reactivity", &wall.changing_reactivity)}) {
      add(*value.second, [&] { return fmt::format("walls.{}.{}", side_name(side), value.first); });
    }
  }
  for (std::size_t i = 0; i < problem.layers.size(); ++i) {
    const Layer& layer = problem.layers[i];
    for (const LayerKey& key : layer_keys) {
      add(
          layer.*key.profile, [&] { return fmt::format("layer.{}.{}", i + 1, key.name); },
          layer.left, layer.right);
    }
  }
  for (std::size_t i = 0; i < problem.membranes.size(); ++i) {
    add(problem.membranes[i].changing_permeability,
        [&] { return fmt::format("membrane.{}.permeability", i + 1); });
  }
  return courses;
}

Profile trace_of(const Course& course) {
  if (!course.profile.depends_on_x()) return course.profile.history_at(0);
  std::vector<double> places;
  for (const double number : course.profile.shape()->numbers)
    places.insert(places.end(), {number, -number});
  places = with_middles(std::move(places), course.left, course.right);
  places.resize(std::min<std::size_t>(places.size(), 96));
  for (double k = 0.5; k < 32; ++k) places.push_back(std::lerp(course.left, course.right, k / 32));
  return Profile::array_function([profile = course.profile, places](std::span<const double> times,
                                                                    double,
                                                                    std::span<double> sums) {
    std::vector<double> values(places.size());
    for (std::size_t j = 0; j < times.size(); ++j) {
      profile.evaluate(places, times[j], values);
      sums[j] = 0;
      double weight = 0;
      for (const double value : values) {
        weight += weight > 0 ? std::numbers::phi - 2 : std::numbers::phi - 1;
        sums[j] += (1 + weight) * value / static_cast<double>(values.size());
      }
    }
  });
}

Probing probing_for(const Profile& profile, double from, double to, Scale scale) {
  Probing probing{.left = from, .right = to, .scale = scale};
  if (profile.is_constant()) return probing;
  // An analytic peak has tails, which show at six times its width.
  if (profile.shape()->is_analytic) probing.probes = 512;
  const std::vector<double>& numbers = profile.shape()->numbers;
  // A formula that names a small number, or a large one, may have a feature as narrow.
  const double most = profile.depends_on_x() ? 0x1p14 : 0x1p18;
  for (const double number : numbers) {
    if (number == 0) continue;
    const double probes = (to - from) * std::max(std::abs(number), 1 / std::abs(number)) / 4;
    probing.probes = std::max(probing.probes, static_cast<std::size_t>(std::min(probes, most)));
  }
  std::vector<double> places = numbers;
  for (const double a : numbers) {
    places.push_back(-a);
    if (numbers.size() > 64) continue;
    for (const double b : numbers) places.insert(places.end(), {a + b, a - b, a * b, a / b});
  }
  probing.places = with_middles(std::move(places), from, to);
  return probing;
}

}  // namespace skewdiff
