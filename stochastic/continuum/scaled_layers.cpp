#include "stochastic/continuum/scaled_layers.hpp"

#include <algorithm>
#include <cmath>

namespace skewdiff {

std::vector<ScaledLayer> scaled_layers(const Medium& medium) {
  const Problem& problem = medium.problem();
  std::vector<ScaledLayer> layers;
  for (const Segment& segment : medium.segments()) {
    const double scale = std::sqrt(2 * medium.diffusivity(segment, segment.left));
    const double odds_back =
        layers.empty() ? 0 : std::exp(-segment.log_jump) * layers.back().scale / scale;
    layers.push_back({segment.left, scale, (segment.right - segment.left) / scale,
                      1 / (1 + odds_back), odds_back / (1 + odds_back)});
  }
  layers.push_back({problem.right(), 0, HUGE_VAL, 0, 1});
  layers.front().is_exit = problem.left_wall.is_absorbing();
  layers.back().is_exit = problem.right_wall.is_absorbing();
  for (std::size_t k = 0; k < layers.size(); ++k)
    layers[k].radius = std::min(layers[k].thickness, k > 0 ? layers[k - 1].thickness : HUGE_VAL);
  for (std::size_t k = 0; k + 1 < layers.size(); ++k) {
    ScaledLayer& near = layers[k];
    const ScaledLayer& far = layers[k + 1];
    near.is_trap = !near.is_exit && !far.is_exit && near.radius == near.thickness &&
                   far.radius == near.thickness && near.rightward * far.leftward > 0.9;
  }
  return layers;
}

}  // namespace skewdiff
