#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace skewdiff {

/// The default grid of `curves`: 200 times in geometric progression up to `last`, over at least two
/// decades, and from `first` if that is earlier.
std::vector<double> times_up_to(double first, double last);

/// A user's times, and the distinct ones in order that solvers and engines take.
class TimeAxis {
 public:
  /// Refuses a time that is negative or out of range. With a time step, times become whole steps.
  explicit TimeAxis(const std::vector<double>& given, double time_step = 0);

  const std::vector<double>& distinct() const { return distinct_; }

  /// Where a given time is among the distinct ones.
  std::size_t index(std::size_t given) const { return index_.empty() ? given : index_[given]; }

  /// A row of a table of values at the distinct times, in the user's order.
  std::vector<double> row(std::span<const double> table, std::size_t number) const;

 private:
  std::vector<double> distinct_;
  std::vector<std::size_t> index_;  ///< empty if the times came in order
};

}  // namespace skewdiff
