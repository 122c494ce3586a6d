#include "stochastic/lattice/runs.hpp"

#include <algorithm>
#include <cmath>

namespace skewdiff {
namespace {

constexpr std::uint64_t whole = std::uint64_t{1} << HopThresholds::bits;

std::uint64_t fixed_point(double probability) {
  return static_cast<std::uint64_t>(std::round(std::ldexp(probability, HopThresholds::bits)));
}

bool are_alike(const Chain::Site& a, const Chain::Site& b) {
  return a.left_rate == b.left_rate && a.right_rate == b.right_rate &&
         a.decay_rate == b.decay_rate && a.layer == b.layer &&
         a.next_layer_share == b.next_layer_share;
}

/// The likeliest of the three outcomes takes what the others leave, because the small shares are
/// the ones that need the digits.
HopThresholds thresholds_per_stay(const Chain::Site& site) {
  const double rate = site.leaving_rate();
  if (rate == 0) return {whole, whole, whole};
  const std::uint64_t left = fixed_point(site.left_rate / rate);
  const std::uint64_t decay = fixed_point(site.decay_rate / rate);
  const std::uint64_t right = whole - fixed_point(site.right_rate / rate);
  if (site.decay_rate > std::max(site.left_rate, site.right_rate)) return {left, right, right};
  if (site.left_rate < site.right_rate) return {left, left + decay, left + decay};
  return {right - decay, right, right};
}

Run make_run(const Chain& chain, std::size_t index, Clock clock) {
  const Chain::Site& site = chain.sites[index];
  const double step = chain.time_step;
  const double rest = rest_probability(chain, site);
  const HopThresholds per_stay = thresholds_per_stay(site);
  const std::uint64_t left = fixed_point(site.left_rate * step);
  const HopThresholds with_rest{left, left + fixed_point(site.decay_rate * step),
                                whole - fixed_point(site.right_rate * step)};
  const double mean_steps = rest == 0 ? 1 : 1 / (site.leaving_rate() * step);
  return {.first_site = index,
          .length = 0,
          .site = &site,
          .next_layer = chain.next_layer(site),
          .per_step = rest == 0 ? per_stay : with_rest,
          .per_stay = per_stay,
          .mean_wait = clock == Clock::discrete ? mean_steps : 1 / site.leaving_rate(),
          .rest_exponent = -std::log1p(-1 / mean_steps)};
}

}  // namespace

LatticeRuns::LatticeRuns(const Chain& chain, Clock clock)
    : clock_(clock), is_ring_(chain.is_ring()) {
  run_of_.reserve(chain.size());
  double total = 0;
  for (std::size_t i = 0; i < chain.size(); ++i) {
    const Chain::Site& site = chain.sites[i];
    if (i == 0 || !are_alike(site, chain.sites[i - 1])) runs_.push_back(make_run(chain, i, clock));
    ++runs_.back().length;
    run_of_.push_back(static_cast<std::uint32_t>(runs_.size() - 1));
    has_decay_ = has_decay_ || site.decay_rate > 0;
    if (site.start > 0) {
      start_sites_.push_back(static_cast<std::int64_t>(i));
      start_cumulative_.push_back(total += site.start);
    }
  }
}

LatticePlace LatticeRuns::draw_start(Random& random) const {
  if (start_sites_.size() == 1) return {start_sites_.front()};
  const auto found =
      std::ranges::lower_bound(start_cumulative_, random.uniform() * start_cumulative_.back());
  return {start_sites_[static_cast<std::size_t>(found - start_cumulative_.begin())]};
}

double LatticeRuns::draw_waits(const Run& run, double stays, Random& random) const {
  if (stays == 0) return 0;
  if (clock_ == Clock::mean) return stays * run.mean_wait;
  if (clock_ == Clock::continuous) return random.gamma(stays) * run.mean_wait;
  if (stays == 1) return 1 + std::floor(random.exponential() / run.rest_exponent);
  return stays + random.negative_binomial(stays, run.mean_wait - 1);
}

}  // namespace skewdiff
