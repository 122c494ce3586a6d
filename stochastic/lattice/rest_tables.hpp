#pragma once

#include <cstdint>
#include <vector>

#include "stochastic/alias_table.hpp"
#include "stochastic/random.hpp"

namespace skewdiff {

/// Draws the steps that a walker rests in many stays on the discrete clock, several times faster
/// than Random::negative_binomial. The law is tabulated for 1, 2, 4, … stays, and any other count
/// is the sum of its binary digits.
class RestTables {
 public:
  /// Covers nothing.
  RestTables() = default;

  /// `odds` is the mean number of rests in one stay. Long rests would need long tables, so above 16
  /// nothing is covered.
  explicit RestTables(double odds);

  bool covers(std::uint64_t stays) const { return stays >> tables_.size() == 0; }

  std::uint64_t draw(std::uint64_t stays, Random& stream) const;

 private:
  std::vector<AliasTable<std::uint32_t>> tables_;
};

}  // namespace skewdiff
