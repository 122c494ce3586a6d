#include "stochastic/cost.hpp"

#include <algorithm>
#include <cmath>
#include <ctime>
#include <exception>
#include <optional>

namespace skewdiff {
namespace {

/// What a few walkers took and did, for each of them.
struct Pilot {
  double seconds = 0;
  double duration = 0;
  double unfinished = 0;
};

struct OutOfTime : std::exception {};

/// Other threads and processes do not count.
double thread_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// Empty if it would take more than `budget` seconds.
std::optional<Pilot> run_pilot(const Engine& engine, const Plan& plan, std::size_t walkers,
                               double budget) {
  Batch batch(plan, 0, walkers);
  const double begin = thread_seconds();
  try {
    engine.run(batch, [&] {
      if (thread_seconds() - begin > budget) throw OutOfTime();
    });
  } catch (const OutOfTime&) {
    return std::nullopt;
  }
  const auto count = static_cast<double>(walkers);
  Pilot pilot{(thread_seconds() - begin) / count};
  for (std::size_t i = 0; i < walkers; ++i) {
    pilot.duration += batch[i].time / count;
    pilot.unfinished += batch[i].wall == exit_wall::none ? 1 / count : 0;
  }
  return pilot;
}

/// A plan that ends sooner, and that the model would run in the same way.
Plan shortened(Plan plan, double limit) {
  if (std::isinf(plan.limit)) plan.layers = 0;
  if (!plan.times.empty()) plan.times = {limit};
  plan.limit = limit;
  return plan;
}

}  // namespace

double estimate_seconds(const WalkerModel& model, const Engine& engine, const Plan& plan,
                        std::uint64_t walkers, const std::function<double()>& mean_time) {
  constexpr double budget = 0.03;
  const auto pilots =
      std::min<std::uint64_t>({walkers, 256, 1 + most_batch_values / Batch::width(plan)});
  const auto all = static_cast<double>(walkers);
  if (const std::optional<Pilot> whole = run_pilot(engine, plan, pilots, budget)) {
    // Where every step costs the same, the exact mean also counts walks too rare for the pilots.
    const bool costs_by_time =
        model.time_step() > 0 && model.chain() == nullptr && std::isinf(plan.limit);
    const double seconds = all * whole->seconds;
    return costs_by_time && seconds > 0.1 ? seconds * std::fmax(1, mean_time() / whole->duration)
                                          : seconds;
  }

  // Time the longest beginning of the walks that fits, and extend it to their whole duration.
  const double horizon = std::fmin(plan.limit, mean_time());
  if (!std::isfinite(horizon)) return 0;
  Pilot part;
  double reached = 0;
  for (double limit = 0x1p-60 * horizon; limit <= horizon; limit *= 8) {
    if (limit < model.time_step()) continue;
    const Plan short_plan = shortened(plan, limit);
    const auto pilot = run_pilot(*model.engine(short_plan), short_plan, pilots, 8 * budget);
    if (!pilot) break;
    part = *pilot;
    reached = limit;
    if (part.seconds * static_cast<double>(pilots) > budget) break;
  }
  if (part.duration == 0) return 0;
  // Under a limit only those who are still inside go on, and at most until it.
  const double most =
      std::isinf(plan.limit) ? horizon : part.duration + part.unfinished * (plan.limit - reached);
  return all * part.seconds * std::min(horizon, most) / part.duration;
}

}  // namespace skewdiff
