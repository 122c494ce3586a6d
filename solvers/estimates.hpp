#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "solvers/request.hpp"

namespace skewdiff {

/// Values with bounds on their errors: one row for each quantity, one entry for each time.
struct Estimates {
  Estimates(std::size_t rows, std::size_t times_per_row)
      : times(times_per_row), values(rows * times), errors(rows * times) {}

  std::size_t times;
  std::vector<double> values;
  std::vector<double> errors;
  bool lacks_tails = false;  ///< they were asked for, and some small value has fewer than 8 digits
  /// The entries of moments at times when too little is left to have any.
  std::vector<std::size_t> undefined{};

  /// Adds entries to the undefined ones, which have no value and no error.
  void leave_undefined(std::span<const std::size_t> entries);

  /// Sets a row to a multiple of a row of other estimates.
  void copy_row(std::size_t row, const Estimates& source, std::size_t source_row,
                double factor = 1);

  /// Sets all rows at one time to those of other estimates at one of their times.
  void copy_time(std::size_t time, const Estimates& source, std::size_t source_time);
};

/// How high each quantity typically gets at some time, asked for or not. A column whose every row
/// is under the tolerance on this scale may be given as zeros.
class TypicalSizes {
 public:
  struct Basis {
    std::array<double, 2> probability{};  ///< of each wall
    double duration = 0;                  ///< the mean exit time, or the last time if that is later
    double length = 0;
    double amount = 1;  ///< of matter: one particle, or all that a concentration problem can hold
    double spread = std::numeric_limits<double>::infinity();  ///< by the last time
    double supplied = 1;  ///< the share of `amount` that the supplies can bring about
  };

  /// Few questions need the basis, so it is computed on demand.
  explicit TypicalSizes(std::function<Basis()> compute) : compute_(std::move(compute)) {}

  const Basis& basis();
  double of(const Quantity& quantity);

 private:
  std::function<Basis()> compute_;
  std::optional<Basis> basis_;
};

/// How estimates stand against the tolerance of their request.
struct Assessment {
  double error = 0;            ///< the worst column's, as a share of its peak
  bool could_improve = false;  ///< a negligible column is nearly resolved
};

Assessment assess(const Estimates& estimates, const Request& request, TypicalSizes& sizes);

/// Turns to 0 what cannot be told from 0. Throws AccuracyError if the tolerance is not met.
Answer enforce_tolerance(Estimates estimates, const Request& request, TypicalSizes& sizes,
                         std::string method);

}  // namespace skewdiff
