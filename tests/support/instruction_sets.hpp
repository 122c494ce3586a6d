#pragma once

#include <hwy/targets.h>

#include <catch2/catch.hpp>
#include <cstdint>

namespace skewdiff::testing {

/// Runs `checks` with the vector kernels of each instruction set that this processor has.
template <class Checks>
void on_each_instruction_set(Checks checks) {
  const std::int64_t supported = hwy::SupportedTargets();
  for (std::int64_t rest = supported; rest != 0; rest &= rest - 1) {
    hwy::SetSupportedTargetsForTest(rest);
    hwy::GetChosenTarget().Update(rest);
    CAPTURE(hwy::TargetName(rest & -rest));
    checks();
  }
  hwy::SetSupportedTargetsForTest(0);
  hwy::GetChosenTarget().Update(supported);
}

}  // namespace skewdiff::testing
