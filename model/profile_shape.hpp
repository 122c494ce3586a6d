#pragma once

#include <memory>
#include <skewdiff/model/profile.hpp>
#include <span>
#include <vector>

#include "model/breaks.hpp"

namespace skewdiff {

struct Profile::Shape {
  ArrayFunction evaluate;
  bool depends_on_x = true;
  bool depends_on_time = false;
  // The rows of a table, in storage that `evaluate` keeps alive.
  std::span<const double> knots{};
  std::span<const double> time_knots{};
  /// The points of a sweep share a profile, and so find its breaks only once.
  std::shared_ptr<BreaksMemo> memo = make_breaks_memo();
  /// Those that a formula names, parameters included. Its features tend to lie at them.
  std::vector<double> numbers{};
  bool is_analytic = false;  ///< a formula that has no way to jump or to bend sharply
};

}  // namespace skewdiff
