#include <algorithm>
#include <skewdiff/model/limits.hpp>
#include <skewdiff/model/problem.hpp>

#include "model/layer_keys.hpp"

namespace skewdiff {
namespace {

bool changes(const std::optional<Profile>& course) { return course && course->depends_on_time(); }

bool changes(const Wall& wall) {
  return changes(wall.concentration) || changes(wall.inflow) || changes(wall.position) ||
         changes(wall.changing_reactivity);
}

void freeze(Wall& wall, double& edge, double t) {
  if (wall.concentration) wall.concentration = wall.concentration->at_time(t);
  if (wall.inflow) wall.inflow = wall.inflow->at_time(t);
  if (wall.position && t > 0) edge = (*wall.position)(0, t);
  if (wall.changing_reactivity) wall.reactivity = (*wall.changing_reactivity)(0, t);
  wall.position.reset();
  wall.changing_reactivity.reset();
}

}  // namespace

bool Problem::has_decay() const {
  return std::ranges::any_of(layers, [](const Layer& layer) { return !layer.decay.is_zero(); });
}

bool Problem::changes_in_time() const {
  for (const Layer& layer : layers) {
    for (const LayerKey& key : layer_keys) {
      if ((layer.*key.profile).depends_on_time()) return true;
    }
  }
  return changes(left_wall) || changes(right_wall) ||
         std::ranges::any_of(membranes, [](const Membrane& membrane) {
           return changes(membrane.changing_permeability);
         });
}

Problem at_time(const Problem& problem, double t) {
  Problem instant = problem;
  for (Layer& layer : instant.layers) {
    for (const LayerKey& key : layer_keys) layer.*key.profile = (layer.*key.profile).at_time(t);
  }
  freeze(instant.left_wall, instant.layers.front().left, t);
  freeze(instant.right_wall, instant.layers.back().right, t);
  for (Membrane& membrane : instant.membranes) {
    if (!membrane.changing_permeability) continue;
    const double permeability = (*membrane.changing_permeability)(0, t);
    membrane.permeability = permeability == 0 ? limits::smallest_magnitude : permeability;
    membrane.changing_permeability.reset();
  }
  return instant;
}

}  // namespace skewdiff
