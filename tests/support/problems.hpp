#pragma once

#include <cmath>
#include <cstdint>
#include <random>

#include <skewdiff/model/problem.hpp>

namespace skewdiff::testing {

/// The paper's problem: d = 50, a release on the interface, and D = 1/(2η).
inline Problem paper_problem(double alpha, double left_viscosity, double right_viscosity,
                             const Wall& walls = Wall::absorbing()) {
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

/// One fluid with D = ½ between exits at ±1, and a release in the middle.
inline Problem interval_problem(double drift = 0) {
  return {.alpha = 0, .start = 0, .layers = {{-1, 1, 0.5, drift}}};
}

inline Problem closed(Problem problem) {
  problem.left_wall = problem.right_wall = Wall::reflecting();
  return problem;
}

/// Seeded numbers that are the same with every standard library.
class Dice {
 public:
  explicit Dice(int seed) : engine_(static_cast<std::uint64_t>(seed)) {}
  double between(double low, double high) {
    return low + (high - low) * static_cast<double>(engine_() >> 11) * 0x1p-53;
  }
  double log_between(double low, double high) { return low * std::pow(high / low, between(0, 1)); }
  std::size_t below(std::size_t count) { return engine_() % count; }

 private:
  std::mt19937_64 engine_;
};

/// One to four constant layers with any calculus, drift, steps, membranes and walls.
inline Problem random_problem(int seed) {
  Dice dice(seed);
  Problem problem{.alpha = dice.between(0, 1)};
  double left = dice.between(-2, 1);
  for (std::size_t count = 1 + dice.below(4); count > 0; --count) {
    const double width = dice.log_between(0.3, 3);
    const double diffusivity = dice.log_between(0.03, 3);
    const double peclet = dice.below(2) == 0 ? 0 : dice.between(-5, 5);
    if (!problem.layers.empty() && dice.below(3) == 0) {
      problem.membranes.push_back({left, dice.log_between(0.05, 5)});
    }
    problem.layers.push_back(
        {left, left + width, diffusivity, peclet * diffusivity / width, dice.between(-2, 2)});
    left += width;
  }
  for (Wall* wall : {&problem.left_wall, &problem.right_wall}) {
    const std::size_t kind = dice.below(4);
    if (kind < 2) *wall = Wall::reactive(kind == 0 ? 0 : dice.log_between(0.1, 10));
  }
  problem.start = std::lerp(problem.left(), problem.right(), dice.between(0.05, 0.95));
  return problem;
}

}  // namespace skewdiff::testing
