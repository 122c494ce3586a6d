#include <algorithm>
#include <utility>

#include "stochastic/lattice/engines.hpp"

namespace skewdiff {
namespace {

constexpr int lower_bits = HopThresholds::bits - hop_word_bits;

/// A threshold that no number reaches ties with the largest.
std::uint64_t upper_part(std::uint64_t threshold) {
  return std::min<std::uint64_t>(threshold >> lower_bits, (1U << hop_word_bits) - 1);
}

template <class Integer>
HopWord to_word(Integer value) {
  return static_cast<HopWord>(static_cast<int>(value) + hop_word_zero);
}

/// The hop kernel, as run_on_lanes() drives it.
class LatticeLanes {
 public:
  static constexpr std::size_t count = HopLanes::count;

  LatticeLanes(const LatticeRuns& lattice, bool by_step, std::uint64_t seed)
      : lattice_(lattice), by_step_(by_step), seed_(seed) {
    rules_.sites = to_word(lattice.sites());
    for (const Run& run : lattice.runs()) {
      rules_.runs[rules_.run_count++] = {to_word(std::max<std::size_t>(run.first_site, 1) - 1),
                                         to_word(upper_part(thresholds_of(run).left)),
                                         to_word(upper_part(thresholds_of(run).right))};
    }
  }

  double release(std::size_t lane, std::uint64_t walker) {
    Random& random = streams_[lane] = Random(seed_, walker);
    for (auto& word : lanes_.generators[lane % 2])
      word[lane / 2] = static_cast<std::uint32_t>(random() >> 32);
    const LatticePlace place = lattice_.draw_start(random);
    lanes_.site[lane] = to_word(place.site);
    turns_[lane] = 0;
    return lattice_.unwrapped(place);
  }

  void allow(std::size_t lane, double ticks) {
    // Hopping walkers learn the time only when they halt.
    constexpr double most = std::numeric_limits<HopWord>::max();
    lanes_.allowed[lane] = static_cast<HopWord>(by_step_ ? std::min(ticks, most) : most);
    for (std::size_t r = 0; r < rules_.run_count; ++r) lanes_.steps[r][lane] = 0;
  }

  std::uint64_t advance(std::uint64_t /*live*/) { return hop(rules_, lanes_); }

  Halt collect(std::size_t lane, const Record& record) {
    const HopWord word = lanes_.site[lane];
    LatticePlace place{word == std::numeric_limits<HopWord>::max() ? -1 : word - hop_word_zero,
                       turns_[lane]};
    const bool is_tied = lattice_.wall_at(place.site) == exit_wall::none &&
                         lanes_.steps[0][lane] < lanes_.allowed[lane];
    const Run* tied_in = is_tied ? &lattice_.run_at(place.site) : nullptr;
    // A move by 0 still carries a walker that has stepped off the end of a ring round it.
    lattice_.move(place, is_tied ? settle_tie(thresholds_of(*tied_in), streams_[lane]) : 0);
    lanes_.site[lane] = to_word(place.site);
    turns_[lane] = place.turns;
    double total = 0;
    for (std::size_t r = 0; r < rules_.run_count; ++r) {
      const Run& run = lattice_.runs()[r];
      const int further_right = r + 1 < rules_.run_count ? lanes_.steps[r + 1][lane] : 0;
      const double steps = lanes_.steps[r][lane] - further_right + (&run == tied_in ? 1 : 0);
      const double ticks = by_step_ ? steps : lattice_.draw_waits(run, steps, streams_[lane]);
      run.tally(ticks, record.time_in_layer);
      total += ticks;
    }
    return {total, lattice_.wall_at(place.site), lattice_.unwrapped(place)};
  }

 private:
  const HopThresholds& thresholds_of(const Run& run) const {
    return by_step_ ? run.per_step : run.per_stay;
  }

  /// The number tied with either threshold, equally likely, and its lower bits are still to draw.
  static int settle_tie(const HopThresholds& thresholds, Random& random) {
    const std::uint64_t upper =
        upper_part(random() >> 63 == 0 ? thresholds.left : thresholds.right);
    return thresholds.direction(upper << lower_bits | random() >> (64 - lower_bits));
  }

  HopLanes lanes_;
  HopRules rules_;
  const LatticeRuns& lattice_;
  bool by_step_;
  std::uint64_t seed_;
  std::array<Random, count> streams_;
  std::array<std::int64_t, count> turns_{};
};

class LaneEngine final : public Engine {
 public:
  LaneEngine(LatticeWalk walk, bool by_step) : walk_(std::move(walk)), by_step_(by_step) {}

  std::string name() const override { return walk_.name; }

  void run(Batch& batch, const Poll& poll) const override {
    LatticeLanes lanes(walk_.lattice, by_step_, walk_.seed);
    run_on_lanes(lanes, walk_.schedule, batch, poll);
  }

 private:
  LatticeWalk walk_;
  bool by_step_;
};

}  // namespace

bool fits_lanes(const LatticeRuns& lattice) {
  return lattice.runs().size() <= HopRules::most_runs && lattice.sites() <= HopRules::most_sites &&
         !lattice.has_decay();
}

std::unique_ptr<Engine> lane_engine(LatticeWalk walk, bool by_step) {
  return std::make_unique<LaneEngine>(std::move(walk), by_step);
}

}  // namespace skewdiff
