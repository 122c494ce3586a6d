#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <vector>

#include "stochastic/engine.hpp"

namespace skewdiff {

/// A plan's times in ticks: whole steps if there is a time step, else the times themselves.
struct Schedule {
  Schedule(const Plan& plan, double time_step)
      : tick(time_step > 0 ? time_step : 1), limit(plan.limit) {
    const auto in_ticks = [&](double time) {
      return time_step > 0 ? step_at(time, time_step) : time;
    };
    for (const double time : plan.times) observations.push_back(in_ticks(time));
    if (std::isfinite(limit)) limit = in_ticks(limit);
  }

  /// Closes a record whose times are in ticks.
  void finish(const Record& record, double clock, double wall) const {
    record.time = std::min(clock, limit) * tick;
    record.wall = clock <= limit ? wall : exit_wall::none;
    for (double& time : record.time_in_layer) time *= tick;
  }

  double tick;
  double limit;
  std::vector<double> observations;
};

/// How a stretch of a walk ended.
struct Halt {
  double ticks;
  double wall;  ///< exit_wall::none if the walker is still inside
  double place;
};

/// Runs a batch on vector lanes, giving a lane the next walker as soon as its own has left.
///
///     double Lanes::release(lane, walker)           seeds a lane and returns the first place
///     void   Lanes::allow(lane, ticks)              lets it go on for at most so long
///     mask   Lanes::advance(live)                   runs a while; returns the lanes that halted
///     Halt   Lanes::collect(lane, record)           adds the stretch's times per layer, in ticks
template <class Lanes>
void run_on_lanes(Lanes& lanes, const Schedule& schedule, Batch& batch, const Poll& poll) {
  struct LaneState {
    std::size_t walker;
    std::size_t observed;
    double clock;
  };
  std::array<LaneState, Lanes::count> states{};
  std::size_t next_walker = 0;

  // Returns false if the walker is finished.
  const auto resume = [&](std::size_t lane, const Halt& halt) {
    LaneState& state = states[lane];
    const Record record = batch[state.walker];
    state.clock += halt.ticks;
    const bool is_inside = halt.wall == exit_wall::none;
    for (; is_inside && state.observed < schedule.observations.size() &&
           schedule.observations[state.observed] <= state.clock;
         ++state.observed) {
      record.places[state.observed] = halt.place;
    }
    if (!is_inside || state.clock >= schedule.limit) {
      schedule.finish(record, state.clock, halt.wall);
      return false;
    }
    lanes.allow(
        lane, (state.observed < schedule.observations.size() ? schedule.observations[state.observed]
                                                             : schedule.limit) -
                  state.clock);
    return true;
  };
  const auto refill = [&](std::size_t lane) {
    while (next_walker < batch.size()) {
      states[lane] = {next_walker, 0, 0};
      const double place = lanes.release(lane, batch.first() + next_walker++);
      if (resume(lane, {0, exit_wall::none, place})) return true;
    }
    return false;
  };

  std::uint64_t live = 0;
  for (std::size_t lane = 0; lane < Lanes::count; ++lane) {
    if (refill(lane)) live |= std::uint64_t{1} << lane;
  }
  for (std::uint64_t round = 1; live != 0; ++round) {
    for (std::uint64_t halted = lanes.advance(live) & live; halted != 0; halted &= halted - 1) {
      const auto lane = static_cast<std::size_t>(std::countr_zero(halted));
      if (!resume(lane, lanes.collect(lane, batch[states[lane].walker])) && !refill(lane)) {
        live &= ~(std::uint64_t{1} << lane);
      }
    }
    if (round % 1024 == 0) poll();
  }
}

}  // namespace skewdiff
