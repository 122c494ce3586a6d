#include "lattice/instants.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "model/breaks.hpp"
#include "model/layer_keys.hpp"
#include "model/quantity.hpp"
#include "model/refuse.hpp"

namespace skewdiff {

std::vector<double> smooth_spans(const Problem& problem, double from, double to) {
  std::vector<double> times{from, to};
  const auto add = [&](const Profile& profile, double x, Scale scale, const std::string& key) {
    if (!profile.depends_on_time()) return;
    try {
      const auto breaks = breaks_of(profile.history_at(x), {from, to, scale});
      times.insert(times.end(), breaks->pieces.begin(), breaks->pieces.end());
    } catch (const InputError& error) {
      refuse("as a function of the time, here called x, {} {}", key, error.what());
    }
  };
  for (std::size_t i = 0; i < problem.layers.size(); ++i) {
    const Layer& layer = problem.layers[i];
    for (const LayerKey& key : layer_keys) {
      const Profile& profile = layer.*key.profile;
      const int places = profile.depends_on_x() ? 9 : 1;
      for (int k = 0; k < places; ++k) {
        add(profile, std::lerp(layer.left, layer.right, (k + 0.5) / places), key.scale,
            fmt::format("layer.{}.{}", i + 1, key.name));
      }
    }
  }
  for (const std::size_t side : both_sides) {
    const Wall& wall = wall_at(problem, side);
    for (const auto& course : {wall.position, wall.changing_reactivity}) {
      if (course) add(*course, 0, Scale::relative, fmt::format("walls.{}", side_name(side)));
    }
  }
  for (const Membrane& membrane : problem.membranes) {
    if (membrane.changing_permeability)
      add(*membrane.changing_permeability, 0, Scale::relative, "a permeability");
  }
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

std::vector<double> typical_instants(const Problem& problem, double last) {
  std::vector<double> instants;
  instants.reserve(100);
  // The golden ratio's multiples do not keep time with any period.
  for (int k = 0; k < 32; ++k) instants.push_back(last * std::fmod(k * std::numbers::phi, 1));
  instants.push_back(last);
  // Short spans show a pulse that those would miss.
  const std::vector<double> spans = smooth_spans(problem, 0, last);
  const std::size_t stride = 1 + spans.size() / 64;
  for (std::size_t k = 1; k < spans.size(); k += stride)
    instants.push_back((spans[k - 1] + spans[k]) / 2);
  std::ranges::sort(instants);
  return instants;
}

}  // namespace skewdiff
