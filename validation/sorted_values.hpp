#pragma once

#include <cstddef>
#include <vector>

#include "validation/statistics.hpp"

namespace skewdiff {

/// Sample values in order.
class SortedValues {
 public:
  SortedValues() = default;
  explicit SortedValues(std::vector<double> values);

  const std::vector<double>& values() const { return values_; }
  double count() const { return static_cast<double>(values_.size()); }
  double count_up_to(double edge) const;

  /// Up to `most` distinct values that cut the samples into equal parts.
  std::vector<double> quantiles(std::size_t most) const;

  /// The same, with cuts that halve the outermost parts until about `fewest` samples are left.
  std::vector<double> quantiles_with_tails(std::size_t most, std::size_t fewest) const;

  /// The step of which all values are whole multiples after `origin`, or 0.
  double common_step(double origin = 0) const;

  /// Ties show that the values were rounded: up, down or to the nearest. Those recorded up to
  /// `edge` are then the true ones up to some point in this range. Without ties it is the edge.
  Bracket unrounded(double edge) const;

 private:
  std::vector<double> values_;
  bool has_levels_ = false;  ///< enough distinct values to speak of rounding
};

std::vector<double> sorted_distinct(std::vector<double> values);

/// Joins the ends of ranges into rising distinct values.
std::vector<double> distinct_ends(const std::vector<Bracket>& ranges);

/// Where a value is among rising ones that hold it.
std::size_t index_in(const std::vector<double>& rising, double value);

}  // namespace skewdiff
