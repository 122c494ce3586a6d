#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace skewdiff {

/// Brownian and Langevin dynamics share one step, with ξ a standard normal number:
///
///     move ← damping · move + drift + noise · ξ,   x ← x + move.
///
/// The damping factor is e^(−δt/(mD)) in Langevin dynamics, and 0 in Brownian dynamics.
///
/// Before it moves, a walker decays with the probability 1 − e^(−hazard), where the hazard is k δt.
/// It does so when the hazards of its steps have used up a lifetime, drawn from e^(−lifetime).
struct StepCoefficients {
  double damping = 0;
  double drift = 0;
  double noise = 0;
  double hazard = 0;
};

/// A stretch of the medium, in which the step is taken to be the same everywhere.
struct StepCell {
  double left;
  StepCoefficients step;
  std::size_t layer;
};

struct StepRules {
  /// Up to this many cells, lanes find theirs by comparisons and count their own steps in each.
  static constexpr std::size_t few_cells = 4;

  std::vector<StepCell> cells;
  double left = 0;
  double right = 0;
  std::array<bool, 2> reflects{};
  bool has_inertia = false;
  bool has_decay = false;
  bool bridge = false;
  int transverse = 0;  ///< the dimensions besides the radius

  /// The first cell that reaches into each of many equal parts of the medium.
  std::vector<std::uint32_t> index;

  const StepCell& cell_at(double x) const;
};

struct StepLanes {
  static constexpr std::size_t count = 16;
  template <class Value>
  using Each = std::array<Value, count>;

  alignas(64) std::array<Each<std::uint32_t>, 4> generator{};  ///< xoshiro128++
  alignas(64) Each<double> position{};
  alignas(64) Each<double> move{};
  alignas(64) Each<double> lifetime{};  ///< what is left; below 0 once the walker has decayed
  alignas(64) Each<double> allowed{};
  /// steps[c] counts the steps begun in cell c or to the right of it; with many cells, c = 0 only.
  alignas(64) std::array<Each<double>, StepRules::few_cells> steps{};
  /// With many cells, where each lane counts its steps per layer. May be null.
  Each<double*> steps_in_layer{};
};

/// Takes a few steps in each live lane that has not left and has steps allowed, and returns the
/// lanes that can go no further. A walker that has left lies beyond its wall. One that has decayed
/// may lie anywhere.
std::uint64_t take_steps(const StepRules& rules, StepLanes& lanes, std::uint64_t live);

}  // namespace skewdiff
