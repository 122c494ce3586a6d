#pragma once

#include <skewdiff/model/problem.hpp>

namespace skewdiff::testing {

/// The paper's problem: d = 50, a release on the interface, and D = 1/(2η).
inline Problem paper_problem(double alpha, double left_viscosity, double right_viscosity,
                             Wall walls = Wall::absorbing()) {
  return {.alpha = alpha,
          .start = 0,
          .layers = {{-25, 0, 0.5 / left_viscosity}, {0, 25, 0.5 / right_viscosity}},
          .left_wall = walls,
          .right_wall = walls,
          .mc1 = {.spacing = 1, .time_step = 1},
          .mc2 = {.time_step = 2.0 / 3.0}};
}

/// Everything that constant layers can have: drift, potential steps, a membrane, a reactive wall.
inline Problem membrane_problem() {
  return {.alpha = 1,
          .start = 0.5,
          .layers = {{0, 1, 1, 0.8, 0}, {1, 2, 0.2, -0.1, 1.2}, {2, 4, 2, 1.5, -0.5}},
          .left_wall = Wall::reactive(0.7),
          .membranes = {{1, 0.4}}};
}

}  // namespace skewdiff::testing
