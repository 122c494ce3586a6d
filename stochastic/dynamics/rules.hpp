#pragma once

#include <skewdiff/model/options.hpp>
#include <string>
#include <vector>

#include "model/medium.hpp"
#include "stochastic/dynamics/step_kernel.hpp"

namespace skewdiff {

/// Brownian or Langevin dynamics in a medium.
struct Dynamics {
  StepRules rules;
  double time_step = 0;
  double mass = 0;        ///< m/kT; 0 in Brownian dynamics
  double first_move = 0;  ///< δt √(kT/m), with a random sign; 0 in Brownian dynamics
  std::vector<std::string> warnings;
};

/// Refuses, by name, what the model cannot represent.
Dynamics make_dynamics(const Medium& medium, Model model);

}  // namespace skewdiff
