#pragma once

#include <span>

#include "validation/sorted_values.hpp"
#include "validation/statistics.hpp"

namespace skewdiff {

/// Evidence that some walkers are copies of others, as when threads share a seed. Rounding makes
/// ties too, so only patterns that no rounding makes count.
struct Repeats {
  double p_value = 1;
  double share = 0;   ///< of the values looked at that showed the pattern
  double copies = 1;  ///< about how often each walker appears
};

/// A run of rows that comes again later. `values` are in the order of the file.
Repeats repeated_runs(std::span<const double> values);

/// Ties that are all of one multiplicity, or far more common than near misses.
Repeats repeated_values(const SortedValues& sorted);

/// Either of two kinds of evidence.
Repeats either(const Repeats& one, const Repeats& other);

void test_repeats(const Repeats& repeats, double count, TestFamily& family);

}  // namespace skewdiff
