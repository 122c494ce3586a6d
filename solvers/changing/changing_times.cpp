#include <algorithm>
#include <cmath>
#include <skewdiff/model/errors.hpp>
#include <skewdiff/model/grid.hpp>

#include "model/profile_shape.hpp"
#include "solvers/changing/changing.hpp"
#include "solvers/changing/courses.hpp"
#include "solvers/changing/refinement.hpp"

namespace skewdiff {
namespace {

/// The time by which a course has shown what it does: until it settles, or through some of its
/// swings if it never does. A course that only grows has no time of its own, and gives 0.
double time_to_show(const Course& course, const TimeSpan& span) {
  const Profile trace = trace_of(course);
  if (!trace.knots().empty()) return trace.knots().back();
  double horizon = span.last;
  for (const double number : course.profile.shape()->numbers)
    horizon = std::max({horizon, number, number > 0 ? 1 / number : 0});
  horizon *= 100;
  std::vector<double> times = probing_for(course.profile, 0, horizon, Scale::relative).places;
  for (double t = span.first; t < horizon; t *= 1.01) times.push_back(t);
  std::ranges::sort(times);
  std::vector<double> values(times.size());
  trace.evaluate(times, 0, values);
  const auto [low, high] = std::ranges::minmax(values);
  if (!(high > low) || !std::isfinite(high - low)) return 0;

  const auto differs = [&, range = high - low](double from, double share) {
    return [=](double value) { return std::abs(value - from) > share * range; };
  };
  const auto settled = std::find_if(values.rbegin(), values.rend(), differs(values.back(), 1e-3));
  if (const double t = times[static_cast<std::size_t>(values.rend() - settled)]; t < horizon / 4)
    return t;
  const auto first_time = [&](double share) {
    return times[static_cast<std::size_t>(
        std::ranges::find_if(values, differs(values.front(), share)) - values.begin())];
  };
  const double swing = first_time(0.4);
  return swing < horizon / 16 ? swing + 20 * (swing - first_time(1e-3)) : 0;
}

/// When a particle has left but for 1e-4, or the timeline ends early; 0 if that is not seen.
double time_to_leave(const Problem& problem, const TimeSpan& span) {
  double last = 0;
  extend_horizon(
      problem, span.first, std::min(4 * span.last, 4096 * span.first),
      [&](const Scene& scene) -> Attempt {
        const double first = 25 * span.first;
        Evolution run(scene, first_mesh(scene, {&first, 1}, 1e-4), {8, 1e-5, true});
        for (double before = 1; !run.is_over() && run.work() < most_work_in_waiting / 6;) {
          run.advance(HUGE_VAL, 0);
          const double matter = run.system().matter(run.concentrations());
          if (matter < 1e-4) {
            last = std::lerp(run.times().begin, run.now(),
                             std::log(before / 1e-4) / std::log(before / matter));
            return {true};
          }
          before = matter;
        }
        return {!run.is_over() || scene.timeline.nearly_met || !scene.timeline.obstacle.empty(),
                run.work()};
      });
  return last;
}

/// Cuts a span short if a formula swings more often within it than a plot could show.
double within_reach(const Problem& problem, double first, double last) {
  constexpr std::size_t most_pieces = 2000;
  for (double horizon = std::min(64 * first, last);; horizon = std::min(16 * horizon, last)) {
    const Scene scene(problem, first, horizon, {});
    std::size_t allowed = most_pieces;
    for (const Course& course : courses_of(scene.problem))
      allowed += 4 * course.profile.shape()->time_knots.size();
    const Timeline& timeline = scene.timeline;
    if (timeline.stops.size() > allowed) return timeline.stops[allowed].t;
    if (!timeline.obstacle.empty()) return 0.99 * timeline.end();
    if (timeline.nearly_met || horizon == last) return timeline.end();
  }
}

}  // namespace

std::vector<double> changing_times(const Problem& problem, TimeSpan span) {
  // A gate that is shut for a while must not set the scale.
  span.last = std::min(span.last, 1e6 * span.first);
  double last = 0;
  try {
    if (problem.is_particle_problem() && !problem.is_closed()) last = time_to_leave(problem, span);
  } catch (const InputError&) {
    last = 0;  // what lies in the way is reported if the times reach it
  }
  if (last == 0) {
    for (const Course& course : courses_of(Scene(problem, span.first, span.first, {}).problem))
      last = std::max(last, time_to_show(course, span));
    last = within_reach(problem, span.first, last + span.last);
  }
  const Scene scene(problem, span.first, last, {});
  std::vector<double> times = log_grid(std::min(span.first, last / 100), last, 200);

  // The even steps in ln t pass over what follows a late jump, so the first few get their own.
  int jumps = 0;
  for (const Stop& stop : scene.timeline.stops) {
    if (!stop.is_jump || stop.t < span.last / 4 || stop.t >= last || ++jumps > 8) continue;
    times.push_back(stop.t);
    for (const double age : log_grid(span.first, span.last, 25)) {
      if (age < stop.t && stop.t + age < last) times.push_back(stop.t + age);
    }
  }
  std::ranges::sort(times);
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

}  // namespace skewdiff
