#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include <catch2/catch.hpp>
#include <skewdiff/skewdiff.hpp>

#include "support/problems.hpp"

namespace skewdiff::testing {

using Catch::Contains;
using Catch::WithinAbs;
using Catch::WithinRel;

/// The largest difference as a share of the peak of `exact`.
inline double error_of_peak(const std::vector<double>& values, const std::vector<double>& exact) {
  REQUIRE(values.size() == exact.size());
  double error = 0;
  for (std::size_t i = 0; i < exact.size(); ++i) {
    if (!std::isfinite(values[i])) return HUGE_VAL;
    error = std::max(error, std::abs(values[i] - exact[i]));
  }
  return error == 0 ? 0 : error / std::ranges::max(exact);
}

/// The same for the worst of the columns of `exact`.
inline double error_of_peak(const Table& table, const Table& exact) {
  double error = 0;
  for (const Column& column : exact.columns) {
    error = std::max(error, error_of_peak(table[column.name], column.values));
  }
  return error;
}

/// The order p of an error ∝ h^p, from its values at h and at h/2.
inline double order_of(double coarse, double fine) { return std::log2(std::abs(coarse / fine)); }

}  // namespace skewdiff::testing
