#pragma once

#include <skewdiff/model/options.hpp>
#include <string>
#include <vector>

#include "model/medium.hpp"
#include "stochastic/dynamics/step_kernel.hpp"
#include "stochastic/unbounded.hpp"

namespace skewdiff {

/// Brownian or Langevin dynamics in a medium.
struct Dynamics {
  StepRules rules;
  double time_step = 0;
  double mass = 0;        ///< m/kT; 0 in Brownian dynamics
  double first_move = 0;  ///< δt √(kT/m), with a random sign; 0 in Brownian dynamics
  bool is_ring = false;
  std::vector<std::string> warnings;
};

/// The default step and mass are small beside the medium's time scales.
/// The medium must be bounded. Refuses a step that is far too long.
Dynamics make_dynamics(const Medium& medium, Model model, const CutEnds& ends = {});

/// The dimensions in which a step is taken besides x.
inline int transverse_dimensions(Geometry geometry) {
  if (geometry == Geometry::slab) return 0;
  return geometry == Geometry::cylinder ? 1 : 2;
}

}  // namespace skewdiff
