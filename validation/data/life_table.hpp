#pragma once

#include <array>
#include <vector>

#include "validation/exact_law.hpp"
#include "validation/misfit.hpp"
#include "validation/sorted_values.hpp"

namespace skewdiff {

/// Exits in a few dozen intervals of time, each counted against the walkers who were there to
/// leave. So a walker that was stopped counts for as long as it was seen.
class LifeTable {
 public:
  LifeTable() = default;
  /// `all` holds the times of all fates.
  LifeTable(const ByFate<SortedValues>& by_fate, const SortedValues& all,
            const SortedValues& stopped);

  Misfit misfit(const ExactLaw& law) const;

 private:
  std::vector<double> ends_;
  std::vector<std::array<double, 4>> counts_;  ///< who met each fate, and who stayed
};

}  // namespace skewdiff
