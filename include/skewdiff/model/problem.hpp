#pragma once

#include <limits>
#include <optional>
#include <skewdiff/model/profile.hpp>
#include <vector>

namespace skewdiff {

/// Values of α, the place within a step at which the noise is evaluated.
namespace calculus {
inline constexpr double ito = 0;
inline constexpr double stratonovich = 0.5;
inline constexpr double isothermal = 1;
}  // namespace calculus

/// In a cylinder or a sphere x is the radius. Densities are per unit x in every geometry.
enum class Geometry { slab, cylinder, sphere };

/// The outward flux through a wall is its reactivity times the density there.
struct Wall {
  double reactivity = std::numeric_limits<double>::infinity();  ///< length/time

  static Wall absorbing() { return {}; }
  static Wall reflecting() { return {0}; }
  static Wall reactive(double reactivity) { return {reactivity}; }

  bool is_absorbing() const { return reactivity == std::numeric_limits<double>::infinity(); }
  bool is_reflecting() const { return reactivity == 0; }
};

struct Layer {
  double left = 0;
  double right = 0;
  Profile diffusivity{};  ///< length²/time
  Profile drift{};        ///< length/time
  Profile potential{};    ///< kT
};

/// A resistance without thickness: J = permeability · (ρ(−0) − ρ(+0)/K).
struct Membrane {
  double x = 0;
  double permeability = 0;  ///< length/time
};

/// Where the particle is released: at a point, or from a density on [left, right].
struct Start {
  /// Implicit, so that `start = 0` reads as it does in a problem file.
  Start(double point = std::numeric_limits<double>::quiet_NaN()) : left(point), right(point) {}

  /// `shape` is per unit x and need not be normalised.
  Start(Profile shape, double from, double to) : left(from), right(to), density(std::move(shape)) {}

  bool is_point() const { return !density; }

  double left;
  double right;
  std::optional<Profile> density;
};

enum class WallRule {
  step_off,  ///< the paper's: walkers leave by stepping off the last site
  aligned    ///< the wall lies where the continuum has it
};

// A setting that is left empty gets a default that suits the problem.

struct Mc1Settings {
  std::optional<double> spacing{};
  std::optional<double> time_step{};
  WallRule wall_rule = WallRule::step_off;
};

struct Mc2Settings {
  std::optional<double> time_step{};
  double rest_probability = 2.0 / 3.0;
  WallRule wall_rule = WallRule::step_off;
};

struct BrownianSettings {
  std::optional<double> time_step{};
  bool bridge = false;  ///< also absorb paths that touch a wall within a step
};

struct LangevinSettings {
  std::optional<double> time_step{};
  std::optional<double> mass{};  ///< m/kT, in time²/length²
};

/// ∂ρ/∂t = −∂J/∂x with J = −D^α ∂(D^(1−α) ρ)/∂x − D U′ ρ + v ρ, on layers that touch.
struct Problem {
  double alpha = std::numeric_limits<double>::quiet_NaN();  ///< required: there is no default
  Start start{};
  std::vector<Layer> layers{};
  Wall left_wall{};
  Wall right_wall{};
  std::vector<Membrane> membranes{};
  Geometry geometry = Geometry::slab;
  Mc1Settings mc1{};
  Mc2Settings mc2{};
  BrownianSettings bd{};
  LangevinSettings ld{};

  double left() const { return layers.front().left; }
  double right() const { return layers.back().right; }

  /// True if the particle can never leave.
  bool is_closed() const { return left_wall.is_reflecting() && right_wall.is_reflecting(); }
};

/// Throws InputError unless the problem is well posed. Every question does this first.
void validate(const Problem& problem);

}  // namespace skewdiff
