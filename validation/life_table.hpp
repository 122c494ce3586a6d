#pragma once

#include <array>
#include <vector>

#include "validation/exact_law.hpp"
#include "validation/sorted_values.hpp"

namespace skewdiff {

/// Exits in a few dozen intervals of time, each counted against the walkers who were there to
/// leave. So a walker that was stopped counts for as long as it was seen.
class LifeTable {
 public:
  /// `all` holds the times at both walls.
  LifeTable(const std::array<SortedValues, 2>& at_wall, const SortedValues& all,
            const SortedValues& stopped);

  /// The deviance under a law, or under that law with the walls' names swapped.
  double misfit(const ExactLaw& law, bool swapped = false) const;

  /// About the misfit of a right law.
  double cells() const;

 private:
  std::vector<double> ends_;
  std::vector<std::array<double, 3>> counts_;  ///< who left at each wall, and who stayed
};

}  // namespace skewdiff
