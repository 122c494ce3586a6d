#pragma once

#include <array>
#include <cmath>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "model/medium.hpp"
#include "solvers/elements/line.hpp"
#include "solvers/request.hpp"

namespace skewdiff {

/// What a line must be able to answer.
struct LineNeeds {
  std::span<const Point> points{};
  bool per_volume = false;
  std::size_t integrals = 2;
  double earliest = HUGE_VAL;  ///< time
  /// Replaces a wall's own condition.
  std::array<std::optional<WallCondition>, 2> walls{};
};

LineNeeds needs_of(const Request& request);

/// Where the moments of x are taken about: near the matter, so that a variance keeps its digits.
double centre_of(const Medium& medium);

/// A medium as exact two-ports. The medium must outlive the line.
Line exact_line(const Medium& medium, const LineNeeds& needs);

/// A medium as the cells of a mesh. `nodes` lists those of a segment from end to end; they must
/// include the start's ends and the points.
Line lumped_line(const Medium& medium, const LineNeeds& needs,
                 const std::function<std::vector<double>(std::size_t segment)>& nodes,
                 const std::function<Bond(const Segment&, double from, double to)>& cell);

}  // namespace skewdiff
