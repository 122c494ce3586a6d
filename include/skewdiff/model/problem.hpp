#pragma once

#include <cmath>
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

/// With c the concentration just inside, the outward flux per area through a wall is
///
///     j = reactivity · (c − partition · concentration) − inflow.
///
/// An infinite reactivity holds c at partition · concentration. Its profiles may depend on t only.
struct Wall {
  enum class Kind {
    surface,   ///< as above
    outflow,   ///< only the drift carries matter out
    periodic,  ///< on both sides: the ends meet as at any interface
    unbounded  ///< the edge is at infinity
  };

  double reactivity = std::numeric_limits<double>::infinity();  ///< length/time
  Kind kind = Kind::surface;
  std::optional<Profile> concentration{};  ///< outside; with a volume, at t = 0
  std::optional<Profile> inflow{};
  std::optional<double> volume{};  ///< of a stirred reservoir, which gains what the medium loses
  double partition = 1;
  std::optional<Profile> position{};             ///< of a wall that moves through its layer
  std::optional<Profile> changing_reactivity{};  ///< replaces `reactivity`

  static Wall absorbing() { return {}; }
  static Wall reflecting() { return {0}; }
  static Wall reactive(double reactivity) { return {reactivity}; }
  static Wall outflow() { return {0, Kind::outflow}; }
  static Wall periodic() { return {0, Kind::periodic}; }
  static Wall unbounded() { return {0, Kind::unbounded}; }
  static Wall held_at(Profile concentration) { return {.concentration = std::move(concentration)}; }
  static Wall with_inflow(Profile inflow) { return {.reactivity = 0, .inflow = std::move(inflow)}; }
  static Wall reservoir(double volume, double concentration = 0) {
    return {.concentration = concentration, .volume = volume};
  }

  /// True if whatever reaches the wall leaves.
  bool is_absorbing() const {
    return kind == Kind::surface && !changing_reactivity &&
           reactivity == std::numeric_limits<double>::infinity();
  }
  /// True if nothing ever crosses the wall, in either direction. An edge at infinity counts.
  bool is_reflecting() const {
    return kind == Kind::unbounded ||
           (kind == Kind::surface && reactivity == 0 && !changing_reactivity && !inflow);
  }
  bool is_periodic() const { return kind == Kind::periodic; }
  bool is_unbounded() const { return kind == Kind::unbounded; }
  /// True if matter can pass between the medium and the outside here.
  bool is_open() const { return !is_reflecting() && !is_periodic(); }
  /// True if the wall belongs to a concentration problem.
  bool supplies_matter() const { return concentration || inflow || volume; }
};

/// The outermost edges of a medium may be infinite.
struct Layer {
  double left = 0;
  double right = 0;
  Profile diffusivity{};  ///< length²/time
  Profile drift{};        ///< length/time
  Profile potential{};    ///< kT
  Profile decay{};        ///< k, in 1/time
  Profile initial{};      ///< the concentration at t = 0
  Profile source{};       ///< q, in concentration/time
};

/// A resistance without thickness: J = permeability · (ρ(−0) − ρ(+0)/K).
struct Membrane {
  double x = 0;
  double permeability = 0;                         ///< length/time
  std::optional<Profile> changing_permeability{};  ///< of t; replaces `permeability`
};

/// Where the particle is released: at a point, or from a density on [left, right]. A concentration
/// problem leaves it as it is by default.
struct Start {
  /// Implicit, so that `start = 0` reads as it does in a problem file.
  Start(double point = std::numeric_limits<double>::quiet_NaN()) : left(point), right(point) {}

  /// `shape` is per unit x and need not be normalised.
  Start(Profile shape, double from, double to) : left(from), right(to), density(std::move(shape)) {}

  bool is_given() const { return density || !std::isnan(left); }
  bool is_point() const { return !density && !std::isnan(left); }

  double left;
  double right;
  std::optional<Profile> density;
};

enum class WallRule {
  step_off,  ///< the paper's: walkers leave by stepping off the last site
  aligned    ///< the wall lies where the continuum has it
};

/// How MC I treats a site on an interface.
enum class InterfaceRule {
  paper,
  balanced  ///< its capacity is the mean of both sides', which is second order for every α
};

// A setting that is left empty gets a default that suits the problem.

struct Mc1Settings {
  std::optional<double> spacing{};
  std::optional<double> time_step{};
  WallRule wall_rule = WallRule::step_off;
  InterfaceRule interface_rule = InterfaceRule::paper;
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

/// With the area A = 1, 2πx or 4πx², the concentration c = density/A obeys
///
///     ∂c/∂t = −(1/A) ∂(A j)/∂x − k c + q,     j = −D^α ∂(D^(1−α) c)/∂x − D U′ c + v c
///
/// on layers that touch. A particle problem has a start, and its results are probabilities. A
/// concentration problem has none: its matter comes from `initial`, `source` or a wall.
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

  bool is_particle_problem() const { return start.is_given(); }
  bool is_ring() const { return left_wall.is_periodic(); }
  bool is_unbounded() const { return left_wall.is_unbounded() || right_wall.is_unbounded(); }
  bool has_decay() const;
  bool changes_in_time() const;

  /// True if the particle can neither leave nor decay.
  bool is_closed() const { return !left_wall.is_open() && !right_wall.is_open() && !has_decay(); }
};

/// Throws InputError unless the problem is well posed. Every question does this first.
void validate(const Problem& problem);

/// The steady problem that has the profiles, wall values and wall positions of one instant. The
/// start and `initial` stay those of t = 0. A membrane that is shut gets the least permeability.
Problem at_time(const Problem& problem, double t);

}  // namespace skewdiff
