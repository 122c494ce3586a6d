#include <algorithm>
#include <cmath>
#include <skewdiff/lattice/lattices.hpp>

#include "stochastic/engine.hpp"
#include "stochastic/lanes.hpp"
#include "stochastic/lattice/runs.hpp"

namespace skewdiff {
namespace {

double wall_at_site(std::int64_t site, std::size_t sites) {
  if (site < 0) return exit_wall::left;
  return static_cast<std::size_t>(site) < sites ? exit_wall::none : exit_wall::right;
}

int direction(std::uint64_t number, const HopThresholds& thresholds) {
  return static_cast<int>(number >= thresholds.right) - static_cast<int>(number < thresholds.left);
}

constexpr int lower_bits = HopThresholds::bits - hop_word_bits;

/// A threshold that no number reaches ties with the largest.
std::uint64_t upper_part(std::uint64_t threshold) {
  return std::min<std::uint64_t>(threshold >> lower_bits, (1U << hop_word_bits) - 1);
}

template <class Integer>
HopWord to_word(Integer value) {
  return static_cast<HopWord>(static_cast<int>(value) + hop_word_zero);
}

/// Walkers on vector lanes. They either make one attempt per step, or only hop, and then draw
/// their waits afterwards from the number of stays in each run.
class LatticeLanes {
 public:
  static constexpr std::size_t count = HopLanes::count;

  LatticeLanes(const LatticeRuns& lattice, bool by_step, std::uint64_t seed)
      : lattice_(lattice), by_step_(by_step), seed_(seed) {
    rules_.sites = to_word(lattice.sites());
    for (const Run& run : lattice.runs()) {
      const HopThresholds& thresholds = by_step ? run.per_step : run.per_hop;
      rules_.runs[rules_.run_count++] = {to_word(std::max<std::size_t>(run.first_site, 1) - 1),
                                         to_word(upper_part(thresholds.left)),
                                         to_word(upper_part(thresholds.right))};
    }
  }

  double release(std::size_t lane, std::uint64_t walker) {
    Random& random = streams_[lane] = Random(seed_, walker);
    for (auto& word : lanes_.generators[lane % 2])
      word[lane / 2] = static_cast<std::uint32_t>(random() >> 32);
    const std::size_t site = lattice_.draw_start(random);
    lanes_.site[lane] = to_word(site);
    return static_cast<double>(site);
  }

  void allow(std::size_t lane, double ticks) {
    // Hopping walkers learn the time only when they halt.
    constexpr double most = std::numeric_limits<HopWord>::max();
    lanes_.allowed[lane] = static_cast<HopWord>(by_step_ ? std::min(ticks, most) : most);
    for (std::size_t r = 0; r < rules_.run_count; ++r) lanes_.steps[r][lane] = 0;
  }

  std::uint64_t advance(std::uint64_t /*live*/) { return hop(rules_, lanes_); }

  Halt collect(std::size_t lane, const Record& record) {
    int site = lanes_.site[lane] == std::numeric_limits<HopWord>::max()
                   ? -1
                   : lanes_.site[lane] - hop_word_zero;
    const bool is_tied = wall_at_site(site, lattice_.sites()) == exit_wall::none &&
                         lanes_.steps[0][lane] < lanes_.allowed[lane];
    const Run* tied_in = is_tied ? &lattice_.run_at(static_cast<std::size_t>(site)) : nullptr;
    if (is_tied) lanes_.site[lane] = to_word(site += settle_tie(*tied_in, streams_[lane]));
    double total = 0;
    for (std::size_t r = 0; r < rules_.run_count; ++r) {
      const Run& run = lattice_.runs()[r];
      const int further_right = r + 1 < rules_.run_count ? lanes_.steps[r + 1][lane] : 0;
      const double steps = lanes_.steps[r][lane] - further_right + (&run == tied_in ? 1 : 0);
      const double ticks = by_step_ ? steps : lattice_.draw_waits(run, steps, streams_[lane]);
      run.tally(ticks, record.time_in_layer);
      total += ticks;
    }
    return {total, wall_at_site(site, lattice_.sites()), static_cast<double>(site)};
  }

 private:
  /// The number tied with either threshold, equally likely, and its lower bits are still to draw.
  int settle_tie(const Run& run, Random& random) const {
    const HopThresholds& thresholds = by_step_ ? run.per_step : run.per_hop;
    const std::uint64_t upper =
        upper_part(random() >> 63 == 0 ? thresholds.left : thresholds.right);
    return direction(upper << lower_bits | random() >> (64 - lower_bits), thresholds);
  }

  HopLanes lanes_;
  HopRules rules_;
  const LatticeRuns& lattice_;
  bool by_step_;
  std::uint64_t seed_;
  std::array<Random, count> streams_;
};

class LatticeEngine final : public Engine {
 public:
  LatticeEngine(const LatticeRuns& lattice, Clock clock, Waits waits, const Plan& plan,
                double time_step)
      : lattice_(lattice), clock_(clock), seed_(plan.seed), schedule_(plan, time_step) {
    const bool fits_lanes =
        lattice.runs().size() <= HopRules::most_runs && lattice.sites() <= HopRules::most_sites;
    // Summed waits say neither where a walker was at a time, nor how a cut-off walk divides.
    const bool can_sum_waits = plan.times.empty() && (plan.layers == 0 || std::isinf(plan.limit));
    if (clock == Clock::discrete) {
      by_step_ = waits == Waits::automatic ? is_stepping_faster(fits_lanes, can_sum_waits)
                                           : waits == Waits::step;
    }
    on_lanes_ = fits_lanes && (by_step_ || can_sum_waits);
  }

  std::string name() const override {
    if (clock_ == Clock::discrete) return by_step_ ? "one attempt per step" : "geometric waits";
    return clock_ == Clock::mean ? "mean waits" : "exponential waits";
  }

  void run(Batch& batch, const Poll& poll) const override {
    if (on_lanes_) {
      LatticeLanes lanes(lattice_, by_step_, seed_);
      run_on_lanes(lanes, schedule_, batch, poll);
      return;
    }
    std::uint32_t moves = 0;
    for (std::size_t i = 0; i < batch.size(); ++i)
      walk(Random(seed_, batch.first() + i), batch[i], poll, moves);
  }

 private:
  bool is_stepping_faster(bool fits_lanes, bool can_sum_waits) const {
    if (fits_lanes && can_sum_waits)
      return std::ranges::max(lattice_.runs(), {}, &Run::mean_wait).mean_wait < 2;
    // A few short walks, the same for every seed, show how many steps pass for each hop.
    constexpr int pilots = 16;
    constexpr int longest_pilot = 4096;
    double steps = 0;
    double hops = 0;
    for (std::uint64_t pilot = 0; pilot < pilots; ++pilot) {
      Random random(0, pilot);
      auto site = static_cast<std::int64_t>(lattice_.draw_start(random));
      double clock = 0;
      for (int hop = 0; hop < longest_pilot && clock < schedule_.limit &&
                        wall_at_site(site, lattice_.sites()) == exit_wall::none;
           ++hop, ++hops) {
        const Run& run = lattice_.run_at(static_cast<std::size_t>(site));
        clock += run.mean_wait;
        site += direction(random() >> (64 - HopThresholds::bits), run.per_hop);
      }
      steps += std::min(clock, schedule_.limit);
    }
    // What a lone hop with its wait costs, in steps.
    return steps < hops * (fits_lanes ? 25 : 2);
  }

  void walk(Random random, const Record& record, const Poll& poll, std::uint32_t& moves) const {
    auto site = static_cast<std::int64_t>(lattice_.draw_start(random));
    double clock = 0;
    std::size_t observed = 0;
    while (wall_at_site(site, lattice_.sites()) == exit_wall::none) {
      const Run& run = lattice_.run_at(static_cast<std::size_t>(site));
      const double wait = by_step_ ? 1 : lattice_.draw_waits(run, 1, random);
      run.tally(std::min(wait, schedule_.limit - clock), record.time_in_layer);
      clock += wait;
      for (; observed < schedule_.observations.size() && schedule_.observations[observed] < clock;
           ++observed) {
        record.places[observed] = static_cast<double>(site);
      }
      if (clock > schedule_.limit) break;
      site +=
          direction(random() >> (64 - HopThresholds::bits), by_step_ ? run.per_step : run.per_hop);
      if (++moves % (1U << 18) == 0) poll();
    }
    schedule_.finish(record, clock, wall_at_site(site, lattice_.sites()));
  }

  const LatticeRuns& lattice_;
  Clock clock_;
  std::uint64_t seed_;
  Schedule schedule_;
  bool by_step_ = false;
  bool on_lanes_ = false;
};

class LatticeWalkers final : public WalkerModel {
 public:
  LatticeWalkers(const Medium& medium, const Options& options)
      : chain_(lattice_chain(medium.problem(), options.model)),
        clock_(options.clock.value_or(Clock::discrete)),
        waits_(options.waits),
        runs_(chain_, clock_) {}

  std::unique_ptr<Engine> engine(const Plan& plan) const override {
    return std::make_unique<LatticeEngine>(runs_, clock_, waits_, plan, time_step());
  }
  double time_step() const override { return clock_ == Clock::discrete ? chain_.time_step : 0; }
  const Chain* chain() const override { return &chain_; }

 private:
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
