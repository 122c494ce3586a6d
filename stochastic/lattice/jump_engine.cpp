#include <algorithm>
#include <utility>

#include "stochastic/lattice/engines.hpp"
#include "stochastic/lattice/jump_tables.hpp"
#include "stochastic/lattice/rest_tables.hpp"

namespace skewdiff {
namespace {

/// Each run has tables of up to a megabyte.
constexpr std::size_t most_runs_for_jumps = 64;

/// Sums of LatticeJump::stays, kept so that adding one takes no branch.
struct WindowStays {
  std::int64_t sum = 0;
  std::int64_t negative = 0;

  void add(std::int64_t stays) {
    sum += stays;
    negative += std::min<std::int64_t>(stays, 0);
  }
  std::int64_t left() const { return -negative; }
  std::int64_t right() const { return sum - negative; }
};

/// The innermost loop. On its own, and with a copy of the stream, it runs in registers.
[[gnu::noinline]] WindowStays draw_returns(const AliasTable<std::int16_t>& table,
                                           std::int64_t count, Random& stream) {
  Random random = stream;
  WindowStays stays;
  for (; count > 0; --count) stays.add(table.draw(random()));
  stream = random;
  return stays;
}

class JumpEngine final : public Engine {
 public:
  explicit JumpEngine(LatticeWalk walk)
      : walk_(std::move(walk)),
        tables_(walk_.lattice),
        shortest_wait_(std::ranges::min(walk_.lattice.runs(), {}, &Run::mean_wait).mean_wait) {
    // With many runs the tables would cost more than they save.
    const bool tabulates =
        walk_.lattice.clock() == Clock::discrete && walk_.lattice.runs().size() <= 16;
    for (const Run& run : walk_.lattice.runs())
      rests_.push_back(tabulates ? RestTables(run.mean_wait - 1) : RestTables());
  }

  std::string name() const override { return walk_.name; }

  void run(Batch& batch, const Poll& poll) const override {
    std::vector<std::int64_t> stays(walk_.lattice.runs().size());
    std::int64_t since_poll = 0;
    // Seeded in a loop of their own, the streams overlap in the processor.
    std::vector<Random> streams(batch.size());
    for (std::size_t i = 0; i < streams.size(); ++i)
      streams[i] = Random(walk_.seed, batch.first() + i);
    for (std::size_t i = 0; i < streams.size(); ++i) {
      Random& random = streams[i];
      const Record record = batch[i];
      Walker walker{walk_.lattice.draw_start(random)};
      double clock = 0;
      // A jump takes a stay at least, so the clock need be read only now and then.
      while (walker.fate == exit_wall::none && clock < walk_.schedule.limit) {
        const double may_fit = (walk_.schedule.limit - clock) / shortest_wait_;
        const auto budget = 1 + static_cast<std::int64_t>(std::min(may_fit, 1.0 * jumps_per_poll));
        since_poll += jump(walker, budget, stays, random);
        clock += draw_all_waits(stays, record, random);
        if (since_poll < jumps_per_poll) continue;
        since_poll = 0;
        poll();
      }
      walk_.schedule.finish(record, clock, walker.fate);
    }
  }

 private:
  static constexpr std::int64_t jumps_per_poll = 1 << 18;

  struct Walker {
    LatticePlace place;
    double fate = exit_wall::none;
  };

  /// Jumps until the walk ends, or some `budget` times, and returns how often. Adds the stays
  /// in each run to `stays`.
  std::int64_t jump(Walker& walker, std::int64_t budget, std::vector<std::int64_t>& stays,
                    Random& random) const {
    const LatticeRuns& lattice = walk_.lattice;
    std::int64_t jumps = 0;
    while (walker.fate == exit_wall::none && jumps < budget) {
      const JumpLaw& law = tables_.from(walker.place.site);
      // Drawn first, the departure arrives from memory while the returns are summed.
      const LatticeJump departure = law.departures.draw(random());
      std::int64_t count = 0;
      if (law.returns) {
        count = static_cast<std::int64_t>(
            std::min(random.exponential() * law.returns_scale, static_cast<double>(budget)));
      }
      WindowStays in_windows =
          count > 0 ? draw_returns(*law.returns, count, random) : WindowStays{};
      // Returns that are cut short start afresh, for their number has no memory.
      const bool departs = count < budget;
      const LatticeJump last = departs ? departure : LatticeJump{};
      in_windows.add(last.stays);
      count += departs ? 1 : 0;
      jumps += count;
      const std::size_t run = lattice.run_index(walker.place.site);
      if (lattice.runs()[run].length == 1) {
        stays[run] += count;
        stays[run == 0 ? stays.size() - 1 : run - 1] += in_windows.left();
        stays[run + 1 == stays.size() ? 0 : run + 1] += in_windows.right();
      } else {
        stays[run] += in_windows.right();
      }
      if (last.move == LatticeJump::decay) {
        walker.fate = exit_wall::decayed;
      } else {
        lattice.move(walker.place, last.move);
        walker.fate = lattice.wall_at(walker.place.site);
      }
    }
    return jumps;
  }

  /// The ticks that the stays take. Tallies them, and clears `stays`.
  double draw_all_waits(std::vector<std::int64_t>& stays, const Record& record,
                        Random& random) const {
    double total = 0;
    for (std::size_t r = 0; r < stays.size(); ++r) {
      if (stays[r] == 0) continue;
      const Run& run = walk_.lattice.runs()[r];
      const auto count = static_cast<std::uint64_t>(std::exchange(stays[r], 0));
      const double ticks = rests_[r].covers(count)
                               ? static_cast<double>(count + rests_[r].draw(count, random))
                               : walk_.lattice.draw_waits(run, static_cast<double>(count), random);
      run.tally(ticks, record.time_in_layer);
      total += ticks;
    }
    return total;
  }

  LatticeWalk walk_;
  JumpTables tables_;
  std::vector<RestTables> rests_;  ///< for each run
  double shortest_wait_;
};

}  // namespace

// A walker visits all sites about equally often, and each visit to a junction costs a jump. That
// takes as long as 12 hops on the lanes, or 4 off them.
bool gains_by_jumps(const LatticeRuns& lattice) {
  const auto junctions =
      static_cast<std::size_t>(std::ranges::count(lattice.runs(), 1U, &Run::length));
  return lattice.runs().size() <= most_runs_for_jumps &&
         lattice.sites() >= junctions * (fits_lanes(lattice) ? 12 : 4);
}

std::unique_ptr<Engine> jump_engine(LatticeWalk walk) {
  return std::make_unique<JumpEngine>(std::move(walk));
}

}  // namespace skewdiff
