#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <optional>
#include <skewdiff/model/problem.hpp>
#include <string>
#include <vector>

namespace skewdiff {

/// A time at which a step must end: a jump, a kink, or the end of a stretch over which every value
/// of the problem is close to one polynomial in t.
struct Stop {
  double t;
  // The nearest times that have the values of each side.
  double before;
  double after;
  bool is_jump = false;
};

/// Times that differ by less than this share are one, unless both are jumps.
inline constexpr double time_resolution = 1e-11;

/// What happens to a problem from t = 0 to a horizon.
struct Timeline {
  /// The problem is bounded. It is looked at most closely around `earliest`, and in proportion to
  /// the time from there on.
  Timeline(const Problem& problem, double earliest, double horizon);

  double end() const { return stops.back().t; }

  /// Ends the timeline at t, for a reason that a run which gets there must refuse with.
  void block_at(double t, std::string reason);

  /// Times that stand for all the states of the medium, at most some dozens.
  std::vector<double> samples() const;

  /// The first time at which `holds` is true, or infinity. It is tried 16 times between two stops.
  double first_time(const std::function<bool(double)>& holds) const;

  std::vector<Stop> stops;  ///< the first is at 0
  /// The largest size of each value that depends on t, by the last word of its key.
  std::map<std::string, double, std::less<>> peaks;
  std::string obstacle;  ///< why the timeline ends early, unless the walls meet
  /// If the walls meet, the timeline ends when they are 1e-9 of their first distance apart, and
  /// this is when they are 1e-7 apart. The difference shows what is lost by not going on.
  std::optional<double> nearly_met;
};

/// Where a wall stands at a time.
double wall_position(const Problem& problem, std::size_t side, double t);

}  // namespace skewdiff
