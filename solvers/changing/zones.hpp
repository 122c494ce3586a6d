#pragma once

#include <array>
#include <cstddef>
#include <skewdiff/model/problem.hpp>
#include <vector>

#include "solvers/changing/timeline.hpp"

namespace skewdiff {

/// A stretch of a layer between walls, interfaces, membranes and the jumps of its profiles. These
/// stand still, apart from the walls, so a wall that moves stretches its own zone only.
struct Zone {
  std::size_t layer = 0;
  /// From end to end at t = 0. The profiles and the initial state are smooth between them.
  std::vector<double> cuts{};
  /// Profiles are read within these, so that an end on a jump has the value of its own side.
  std::array<double, 2> inside{};
  const Membrane* membrane = nullptr;  ///< at the left end
  std::array<bool, 2> moves{};         ///< each end

  double left() const { return cuts.front(); }
  double right() const { return cuts.back(); }
  bool is_moving() const { return moves[0] || moves[1]; }
};

/// The zones of a bounded problem. Refuses a jump that moves, and blocks the timeline where a wall
/// would leave its zone.
std::vector<Zone> zones_of(const Problem& problem, Timeline& timeline);

}  // namespace skewdiff
