#pragma once

#include <optional>

#include "model/medium.hpp"

/// Where a medium jumps. An Euler or Langevin step sees only the place where it begins, and so no
/// force that is confined to a point.
namespace skewdiff {

struct MediumJump {
  double x;
  double size;  ///< in ln D, or in kT
};

// The first such jump, between segments or across the seam of a ring.
std::optional<MediumJump> jump_in_diffusivity(const Medium& medium);
std::optional<MediumJump> jump_in_potential(const Medium& medium);

}  // namespace skewdiff
