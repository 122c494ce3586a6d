#include <algorithm>
#include <utility>

#include "stochastic/lattice/engines.hpp"

namespace skewdiff {
namespace {

class SingleHopEngine final : public Engine {
 public:
  SingleHopEngine(LatticeWalk walk, bool by_step) : walk_(std::move(walk)), by_step_(by_step) {}

  std::string name() const override { return walk_.name; }

  void run(Batch& batch, const Poll& poll) const override {
    std::uint32_t moves = 0;
    for (std::size_t i = 0; i < batch.size(); ++i)
      walk(Random(walk_.seed, batch.first() + i), batch[i], poll, moves);
  }

 private:
  void walk(Random random, const Record& record, const Poll& poll, std::uint32_t& moves) const {
    const LatticeRuns& lattice = walk_.lattice;
    const Schedule& schedule = walk_.schedule;
    LatticePlace place = lattice.draw_start(random);
    double clock = 0;
    double fate = exit_wall::none;
    for (std::size_t observed = 0; fate == exit_wall::none;) {
      const Run& run = lattice.run_at(place.site);
      const double wait = by_step_ ? 1 : lattice.draw_waits(run, 1, random);
      run.tally(std::min(wait, schedule.limit - clock), record.time_in_layer);
      clock += wait;
      while (observed < schedule.observations.size() && schedule.observations[observed] < clock)
        record.places[observed++] = lattice.unwrapped(place);
      if (clock > schedule.limit) break;
      const HopThresholds& thresholds = by_step_ ? run.per_step : run.per_stay;
      const std::uint64_t number = random() >> (64 - HopThresholds::bits);
      lattice.move(place, thresholds.direction(number));
      fate = thresholds.decays(number) ? exit_wall::decayed : lattice.wall_at(place.site);
      if (++moves % (1U << 18) == 0) poll();
    }
    schedule.finish(record, clock, fate);
  }

  LatticeWalk walk_;
  bool by_step_;
};

}  // namespace

std::unique_ptr<Engine> single_hop_engine(LatticeWalk walk, bool by_step) {
  return std::make_unique<SingleHopEngine>(std::move(walk), by_step);
}

}  // namespace skewdiff
