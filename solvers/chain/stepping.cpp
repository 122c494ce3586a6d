#include <algorithm>
#include <cmath>
#include <tuple>
#include <utility>

#include "solvers/chain/integrators.hpp"
#include "solvers/numerics/complex.hpp"

namespace skewdiff {
namespace {

/// The mean of x, or of its square about the mean or the origin, over what is left.
double position_moment(const Chain& chain, const std::vector<double>& p, Quantity::Kind kind,
                       double origin) {
  const auto mean_of = [&](auto function) {
    long double sum = 0;
    long double mass = 0;
    for (std::size_t i = 0; i < p.size(); ++i) {
      sum += p[i] * function(chain.sites[i].position - origin);
      mass += p[i];
    }
    return mass > 1e-280 ? static_cast<double>(sum / mass) : std::nan("");
  };
  const double mean = kind == Quantity::Kind::msd ? 0 : mean_of([](double x) { return x; });
  return kind == Quantity::Kind::mean_x
             ? origin + mean
             : mean_of([&](double x) { return (x - mean) * (x - mean); });
}

}  // namespace

Estimates by_stepping(const ChainQuestion& question) {
  const Chain& chain = question.chain;
  const Request& request = question.request;
  const Observables observables(chain, request.quantities, question.probes);
  std::vector<double> p;
  p.reserve(chain.size());
  for (const Chain::Site& site : chain.sites) p.push_back(site.start);
  Observables::Exits exits{.absorbed = chain.absorbed_at_start};
  if (!question.is_discrete) exits.flux = exit_fluxes(chain, p);

  // Only the sites from `low` to before `high` hold anything.
  const auto is_occupied = [](double probability) { return probability > 0; };
  auto low = static_cast<std::size_t>(std::ranges::find_if(p, is_occupied) - p.begin());
  auto high = static_cast<std::size_t>(p.rend() - std::find_if(p.rbegin(), p.rend(), is_occupied));
  if (chain.is_ring()) std::tie(low, high) = std::pair{std::size_t{0}, p.size()};
  double decayed = 0;
  const auto advance = [&] {
    exits.flux = exit_fluxes(chain, p);
    // What leaves one end of a ring enters at the other.
    const auto entering = chain.is_ring() ? std::exchange(exits.flux, {}) : std::array<double, 2>{};
    for (const std::size_t side : both_sides)
      exits.absorbed[side] += exits.flux[side] * chain.time_step;
    if (low > 0) --low;
    if (high < p.size()) ++high;
    double from_left = entering[right_side];
    for (std::size_t i = low; i < high; ++i) {
      const Chain::Site& site = chain.sites[i];
      const double from_right =
          i + 1 < p.size() ? chain.sites[i + 1].left_rate * p[i + 1] : entering[left_side];
      decayed += site.decay_rate * chain.time_step * p[i];
      const double next =
          rest_probability(chain, site) * p[i] + (from_left + from_right) * chain.time_step;
      from_left = site.right_rate * p[i];
      p[i] = next < 1e-300 ? 0 : next;
    }
  };

  Estimates estimates(request.quantities.size(), request.times.size());
  std::uint64_t done = 0;
  for (std::size_t j = 0; j < estimates.times; ++j) {
    const double steps = request.times[j] == 0 ? 0 : std::round(request.times[j] / chain.time_step);
    for (; static_cast<double>(done) < steps; ++done) {
      advance();
      if (done % 1024 == 1023) request.pulse();
    }
    observables.read(p, exits, &estimates.values[j], estimates.times);
    // All terms are positive, so each step adds a few roundings to the relative error.
    for (std::size_t i = j; i < estimates.values.size(); i += estimates.times) {
      const Quantity& quantity = request.quantities[i / estimates.times];
      double& value = estimates.values[i];
      if (quantity.kind == Quantity::Kind::decayed) value = decayed;
      if (quantity.is_moment()) value = position_moment(chain, p, quantity.kind, request.origin);
      if (quantity.is_moment() && std::isnan(value)) {
        estimates.undefined.push_back(i);
        value = 0;
      }
      estimates.errors[i] = 2 * unit_roundoff<double> * (steps + 1) * std::abs(value);
    }
  }
  return estimates;
}

}  // namespace skewdiff
