#pragma once

#include "validation/exact_law.hpp"
#include "validation/sorted_values.hpp"

namespace skewdiff {

struct ExitTimes {
  ByFate<SortedValues> by_fate;
  SortedValues all;  ///< of all fates
  SortedValues stopped;
};

void test_exits(const ExitTimes& times, const ExactLaw& law, TestFamily& family);

}  // namespace skewdiff
