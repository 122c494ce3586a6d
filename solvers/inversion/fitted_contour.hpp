#pragma once

#include <cstddef>
#include <functional>
#include <span>

#include "solvers/estimates.hpp"
#include "solvers/inversion/transform.hpp"
#include "solvers/request.hpp"

namespace skewdiff {

/// Each costs more than the one before, and survives more cancellation.
enum class Precision {
  plain,    ///< doubles throughout
  reduced,  ///< F − F(apex) in 31 digits, then doubles: a constant inverts to 0
  digits_31,
  digits_57
};

/// One output at one time.
struct Entry {
  std::size_t output;
  std::size_t time;
};

/// A hyperbola that crosses the real axis at shift + distance, and opens around `shift`.
struct ContourPlace {
  double shift;
  double distance;
};

/// The error that is wanted of an output, given its value.
using ErrorGoal = std::function<double(std::size_t output, double value)>;

/// Integrates along one hyperbola, halving the step until each entry meets its goal or rounding
/// prevails. Keeps a result only if it is better than the estimate. Entries must rise in time.
void improve_on_contour(Transform& transform, const Request& request, ContourPlace place,
                        Precision precision, std::span<const Entry> entries, const ErrorGoal& goal,
                        Estimates& estimates);

}  // namespace skewdiff
