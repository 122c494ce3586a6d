#pragma once

#include <array>
#include <limits>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/problem.hpp>

namespace skewdiff {

/// The problem with an absorbing wall in place of each infinite edge, so far out that no walker
/// should get there within `duration`. As long as none does, the walls change nothing. A lattice
/// gets settings, where it has none, that resolve that duration.
Problem within_reach(const Problem& problem, Model model, double duration);

/// What a default time step must know of a medium that was cut so.
struct CutEnds {
  std::array<bool, 2> is_cut{};

  /// In place of the time to cross the medium: that between its landmarks, but no more than the
  /// duration, nor under a hundredth of it.
  double time_scale = std::numeric_limits<double>::infinity();
};

CutEnds cut_ends_of(const Problem& problem, double duration);

}  // namespace skewdiff
