#include "solvers/changing/timeline.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

#include "model/profile_shape.hpp"
#include "model/quantity.hpp"
#include "model/refuse.hpp"
#include "solvers/changing/courses.hpp"

namespace skewdiff {
namespace {

/// Each window of the search is so many times later than the one before.
constexpr double window_ratio = 16;
constexpr std::size_t most_stops = 4'000'000;

/// The messages of breaks_of speak of x.
std::string in_terms_of_time(std::string message) {
  if (const std::size_t at = message.find(" x = "); at != std::string::npos) message[at + 1] = 't';
  return message.substr(0, message.find(", and a diffusivity"));
}

class CourseSearch {
 public:
  CourseSearch(const Course& course, Timeline& timeline)
      : course_(course), trace_(trace_of(course)), timeline_(timeline) {}

  /// Adds the course's stops. One that becomes infinite or undefined blocks the timeline there.
  void run(double earliest, std::vector<Stop>& stops) {
    const bool is_table = !trace_.knots().empty();
    const bool is_analytic = course_.profile.shape()->is_analytic;
    const double end = timeline_.end();
    double to = end;
    double first = earliest * (is_analytic ? window_ratio : 1e-2);
    double latest = end;
    for (const double number : course_.profile.shape()->numbers) {
      if (number <= 0) continue;
      first = std::min(first, 1e6 * number);
      latest = std::max({latest, number, 1 / number});
    }
    overall_peak_ = sampled_peak(earliest, latest);
    while (!is_table && to > first) to /= window_ratio;
    for (double from = 0; from < end; from = to, to = std::min(to * window_ratio, end)) {
      try {
        add_window(from, to, stops);
      } catch (const InputError& error) {
        const double last = last_sound_time(from, to);
        if (last > from) add_window(from, last, stops);
        timeline_.block_at(last, course_.key + " " + in_terms_of_time(error.what()));
        return;
      }
    }
  }

 private:
  std::shared_ptr<const Breaks> window(double from, double to) const {
    const Probing probing = probing_for(course_.profile, from, to, Scale::relative);
    // A formula such as 1 − cos(t) rounds by a share of its later values. Lifted to that size, its
    // early rounding is not taken for countless jumps.
    const double peak = trace_.knots().empty() ? sampled_peak(from + (to - from) / 16, to) : 0;
    const double lift = std::min(overall_peak_, 1e10 * peak);
    if (lift <= 16 * peak) return breaks_of(trace_, probing);
    return breaks_of(Profile::array_function(
                         [&](std::span<const double> times, double, std::span<double> values) {
                           trace_.evaluate(times, 0, values);
                           for (double& value : values) value += lift;
                         }),
                     probing);
  }

  double sampled_peak(double from, double to) const {
    double peak = 0;
    for (double t = to; t >= from; t /= 1.7) {
      if (const double size = std::abs(trace_(t)); std::isfinite(size)) peak = std::max(peak, size);
    }
    return peak;
  }

  void add_window(double from, double to, std::vector<Stop>& stops) const {
    const std::shared_ptr<const Breaks> breaks = window(from, to);
    double& peak = timeline_.peaks[course_.key.substr(course_.key.rfind('.') + 1)];
    peak = std::max({peak, breaks->highest, -breaks->lowest});
    for (const double t : breaks->pieces) stops.push_back({t, t, t});
    for (const Jump& jump : breaks->jumps) {
      if (course_.key.ends_with(".position") && jump.x < timeline_.end()) {
        timeline_.block_at(jump.before,
                           fmt::format("{} jumps at t = {:.6g}; a wall must move without a jump",
                                       course_.key, jump.x));
      }
      stops.push_back({jump.x, jump.before, jump.after, true});
    }
  }

  double last_sound_time(double sound, double unsound) const {
    const double begin = sound;
    for (int halving = 0; halving < 44; ++halving) {
      const double middle = std::midpoint(sound, unsound);
      // A course that fails while it is finite has a pole or is too rough, and is slow to search.
      const bool is_finite = std::isfinite(trace_(middle));
      if (is_finite && halving > 12 && std::isfinite(trace_(unsound))) break;
      try {
        if (is_finite) window(begin, middle);
        (is_finite ? sound : unsound) = middle;
      } catch (const InputError&) {
        unsound = middle;
      }
    }
    return sound;
  }

  const Course& course_;
  Profile trace_;
  Timeline& timeline_;
  double overall_peak_ = 0;
};

/// In order, with those that cannot be told apart joined.
std::vector<Stop> merged_stops(std::vector<Stop> found, double end) {
  found.push_back({end, end, end});
  std::ranges::sort(found, {}, &Stop::t);
  std::vector<Stop> stops{{0, 0, 0, true}};
  for (const Stop& stop : found) {
    if (stop.t > end) break;
    Stop& last = stops.back();
    const bool is_near = stop.t - last.t <= time_resolution * stop.t;
    if (stop.before > last.after && (!is_near || (stop.is_jump && last.is_jump))) {
      stops.push_back(stop);
    } else if (stop.is_jump) {
      last = last.is_jump ? Stop{last.t, std::min(last.before, stop.before),
                                 std::max(last.after, stop.after), true}
                          : stop;
    }
  }
  if (stops.size() > most_stops) {
    refuse(
        "the problem changes its course more than {} times before t = {:g}; ask for earlier times",
        most_stops, end);
  }
  return stops;
}

void end_at(std::vector<Stop>& stops, double t) {
  std::erase_if(stops, [&](const Stop& stop) { return stop.t >= t && stop.t > 0; });
  if (t > 0) stops.push_back({t, t, t});
}

}  // namespace

double wall_position(const Problem& problem, std::size_t side, double t) {
  const double edge = side == left_side ? problem.left() : problem.right();
  const std::optional<Profile>& position = wall_at(problem, side).position;
  return position && t > 0 ? (*position)(0, t) : edge;
}

Timeline::Timeline(const Problem& problem, double earliest, double horizon)
    : stops{{0, 0, 0, true}, {horizon, horizon, horizon}} {
  std::vector<Stop> found;
  for (const Course& course : courses_of(problem)) CourseSearch(course, *this).run(earliest, found);
  stops = merged_stops(std::move(found), end());
  if (problem.layers.size() > 1 || !(problem.left_wall.position || problem.right_wall.position))
    return;

  const auto gap = [&](double t) {
    return wall_position(problem, right_side, t) - wall_position(problem, left_side, t);
  };
  const double rounding = 1e4 * std::numeric_limits<double>::epsilon() *
                          std::max(std::abs(problem.left()), std::abs(problem.right()));
  double closest = std::max(1e-9 * gap(0), rounding);
  // Walls such as ±√(1 − t) meet where their formulas end.
  if (!obstacle.empty() && gap(end()) < 1e-5 * gap(0)) closest = std::max(closest, 2 * gap(end()));
  const double met = first_time([&](double t) { return gap(t) <= closest; });
  if (met > end()) return;
  nearly_met = first_time([&](double t) { return gap(t) <= 100 * closest; });
  obstacle.clear();
  end_at(stops, met);
}

void Timeline::block_at(double t, std::string reason) {
  if (t > end()) return;
  obstacle = std::move(reason);
  nearly_met.reset();
  end_at(stops, t);
}

std::vector<double> Timeline::samples() const {
  // Within a stretch, away from its middle, where a symmetric course would hide.
  const auto within = [&](std::size_t i) {
    return std::lerp(stops[i - 1].after, stops[i].before, 0.618);
  };
  std::vector<double> times{0};
  const std::size_t stride = 1 + stops.size() / 16;
  for (std::size_t i = 1, after_jumps = 0; i < stops.size(); ++i) {
    if (i % stride == 0 || (stops[i - 1].is_jump && ++after_jumps <= 32))
      times.push_back(within(i));
  }
  if (obstacle.empty() && !nearly_met) times.push_back(stops.back().before);
  return times;
}

double Timeline::first_time(const std::function<bool(double)>& holds) const {
  double before = 0;
  for (std::size_t i = 1; i < stops.size(); ++i) {
    for (double k = 1; k <= 16; ++k) {
      double t = std::lerp(stops[i - 1].t, stops[i].before, k / 16);
      if (!holds(t)) {
        before = t;
        continue;
      }
      while (t - before > 4 * std::numeric_limits<double>::epsilon() * t && t > 1e-300) {
        const double middle = std::midpoint(before, t);
        (holds(middle) ? t : before) = middle;
      }
      return before;
    }
  }
  return HUGE_VAL;
}

}  // namespace skewdiff
