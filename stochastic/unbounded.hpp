#pragma once

#include <skewdiff/model/options.hpp>
#include <skewdiff/model/problem.hpp>

namespace skewdiff {

/// The problem with an absorbing wall in place of each infinite edge, so far out that no walker
/// should get there within `duration`. As long as none does, the walls change nothing. A lattice
/// gets settings, where it has none, that resolve that duration.
Problem within_reach(const Problem& problem, Model model, double duration);

}  // namespace skewdiff
