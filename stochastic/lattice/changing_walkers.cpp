#include <algorithm>
#include <cmath>

#include "lattice/changing_chain.hpp"
#include "stochastic/engine.hpp"
#include "stochastic/lanes.hpp"
#include "stochastic/lattice/runs.hpp"

// Walkers follow rates that change by thinning (Lewis and Shedler): they make attempts at a steady
// rate that bounds the true one, and an attempt succeeds with the ratio of the two.

namespace skewdiff {
namespace {

/// Far below the noise of any run that can be made.
constexpr double rate_tolerance = 1e-6;

class ThinningEngine final : public Engine {
 public:
  ThinningEngine(const Problem& problem, const LatticeRuns& lattice, double time_scale,
                 double time_step, const Plan& plan)
      : lattice_(lattice),
        is_discrete_(time_step > 0),
        seed_(plan.seed),
        schedule_(plan, time_step),
        // The rates are needed a little past a limit that rounding has put short of its step.
        chain_(problem, {time_scale, std::max(plan.limit, schedule_.limit * schedule_.tick),
                         rate_tolerance, is_discrete_}) {}

  std::string name() const override { return "attempts with thinning"; }

  void run(Batch& batch, const Poll& poll) const override {
    std::uint32_t attempts = 0;
    for (std::size_t i = 0; i < batch.size(); ++i)
      walk(Random(seed_, batch.first() + i), batch[i], poll, attempts);
  }

 private:
  /// In ticks. A step belongs to the span that holds its middle.
  double end_of(const RateSpan& span) const {
    const double end = is_discrete_ ? std::ceil(span.to() / schedule_.tick - 0.5) : span.to();
    return std::min(end, schedule_.limit);
  }

  /// The ticks until the next attempt, which has this chance or rate in each.
  double draw_wait(double per_tick, Random& random) const {
    if (!is_discrete_) return random.exponential() / per_tick;
    return 1 + std::floor(random.exponential() / -std::log1p(-per_tick));
  }

  void walk(Random random, const Record& record, const Poll& poll, std::uint32_t& attempts) const {
    LatticePlace place = lattice_.draw_start(random);
    const RateSpan* span = &chain_.first_span();
    double clock = 0;
    double fate = exit_wall::none;
    std::size_t observed = 0;
    const auto observe = [&](bool includes_now) {
      for (; observed < schedule_.observations.size(); ++observed) {
        const double time = schedule_.observations[observed];
        if (time > clock || (time == clock && !includes_now)) return;
        record.places[observed] = lattice_.unwrapped(place);
      }
    };
    while (fate == exit_wall::none && clock < schedule_.limit) {
      for (; end_of(*span) <= clock; span = &chain_.span_after(*span)) poll();
      if (++attempts % (1U << 16) == 0) poll();
      const auto site = static_cast<std::size_t>(place.site);
      const double bound = span->bound(site) * schedule_.tick;
      const double per_tick = is_discrete_ ? std::min(bound, 1.0) : bound;
      // A wait has no memory, so one that outlasts the span is drawn again in the next.
      const double attempt = clock + draw_wait(per_tick, random);
      const double until = std::min(attempt, end_of(*span));
      lattice_.run_at(place.site).tally(until - clock, record.time_in_layer);
      clock = until;
      observe(false);
      if (attempt > until) continue;
      const auto [left, right, decay] =
          span->at(is_discrete_ ? (clock - 0.5) * schedule_.tick : clock, site);
      const double number = random.uniform() * per_tick / schedule_.tick;
      if (number < left + right) {
        lattice_.move(place, number < left ? -1 : 1);
        fate = lattice_.wall_at(place.site);
      } else if (number < left + right + decay) {
        fate = exit_wall::decayed;
      }
    }
    if (fate == exit_wall::none) observe(true);
    schedule_.finish(record, clock, fate);
  }

  const LatticeRuns& lattice_;
  bool is_discrete_;
  std::uint64_t seed_;
  Schedule schedule_;
  ChangingChain chain_;
};

class ChangingLatticeWalkers final : public WalkerModel {
 public:
  ChangingLatticeWalkers(const Problem& problem, Clock clock, double time_scale)
      : problem_(with_mc1_defaults(problem, time_scale)),
        time_scale_(time_scale),
        initial_(initial_mc1_chain(problem_)),
        runs_(initial_, clock) {}

  std::unique_ptr<Engine> engine(const Plan& plan) const override {
    return std::make_unique<ThinningEngine>(problem_, runs_, time_scale_, time_step(), plan);
  }
  double time_step() const override {
    return runs_.clock() == Clock::discrete ? initial_.time_step : 0;
  }
  const Chain* chain() const override { return &initial_; }

 private:
  Problem problem_;
  double time_scale_;
  Chain initial_;
  LatticeRuns runs_;  ///< for the start, the moves and the layers, but not the rates
};

}  // namespace

std::unique_ptr<WalkerModel> changing_lattice_walkers(const Problem& problem, Clock clock,
                                                      double time_scale) {
  return std::make_unique<ChangingLatticeWalkers>(problem, clock, time_scale);
}

}  // namespace skewdiff
