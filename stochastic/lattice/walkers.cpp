#include <algorithm>
#include <cmath>
#include <skewdiff/lattice/lattices.hpp>

#include "stochastic/lattice/engines.hpp"

namespace skewdiff {
namespace {

/// How many steps pass for each hop, from a few short walks that are the same for every seed.
double steps_per_hop(const LatticeRuns& lattice, double limit) {
  constexpr std::uint64_t pilots = 16;
  constexpr int longest_pilot = 4096;
  double steps = 0;
  double hops = 1;
  for (std::uint64_t pilot = 0; pilot < pilots; ++pilot) {
    Random random(0, pilot);
    LatticePlace place = lattice.draw_start(random);
    double clock = 0;
    for (int hop = 0;
         hop < longest_pilot && clock < limit && lattice.wall_at(place.site) == exit_wall::none;
         ++hop, ++hops) {
      const Run& run = lattice.run_at(place.site);
      clock += run.mean_wait;
      lattice.move(place, run.per_stay.direction(random() >> (64 - HopThresholds::bits)));
    }
    steps += std::min(clock, limit);
  }
  return steps / hops;
}

class LatticeWalkers final : public WalkerModel {
 public:
  LatticeWalkers(const Medium& medium, const Options& options)
      : chain_(lattice_chain(medium.problem(), options.model)),
        clock_(options.clock.value_or(Clock::discrete)),
        waits_(options.waits),
        runs_(chain_, clock_) {}

  std::unique_ptr<Engine> engine(const Plan& plan) const override {
    const Schedule schedule(plan, time_step());
    const bool can_sum_waits = plan.times.empty() && (plan.layers == 0 || std::isinf(plan.limit));
    const bool by_step = takes_steps(can_sum_waits, schedule.limit);
    LatticeWalk walk{runs_, schedule, plan.seed, by_step ? "one attempt per step" : waits_name()};
    if (!by_step && can_sum_waits && gains_by_jumps(runs_)) return jump_engine(std::move(walk));
    if (fits_lanes(runs_) && (by_step || can_sum_waits))
      return lane_engine(std::move(walk), by_step);
    return single_hop_engine(std::move(walk), by_step);
  }

  double time_step() const override { return clock_ == Clock::discrete ? chain_.time_step : 0; }
  const Chain* chain() const override { return &chain_; }

 private:
  bool takes_steps(bool can_sum_waits, double limit) const {
    if (clock_ != Clock::discrete) return false;
    if (waits_ != Waits::automatic) return waits_ == Waits::step;
    if (can_sum_waits && gains_by_jumps(runs_)) return false;
    if (can_sum_waits && fits_lanes(runs_))
      return std::ranges::max(runs_.runs(), {}, &Run::mean_wait).mean_wait < 2;
    // A hop with its wait costs as much as 25 steps on the lanes, or 2 off them.
    return steps_per_hop(runs_, limit) < (fits_lanes(runs_) ? 25 : 2);
  }

  const char* waits_name() const {
    if (clock_ == Clock::discrete) return "geometric waits";
    return clock_ == Clock::mean ? "mean waits" : "exponential waits";
  }

  Chain chain_;
  Clock clock_;
  Waits waits_;
  LatticeRuns runs_;
};

}  // namespace

std::unique_ptr<WalkerModel> lattice_walkers(const Medium& medium, const Options& options) {
  return std::make_unique<LatticeWalkers>(medium, options);
}

}  // namespace skewdiff
