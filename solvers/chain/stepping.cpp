#include <algorithm>
#include <cmath>

#include "solvers/chain/integrators.hpp"
#include "solvers/numerics/complex.hpp"

namespace skewdiff {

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
  const auto advance = [&] {
    exits.flux = exit_fluxes(chain, p);
    for (const std::size_t side : both_sides)
      exits.absorbed[side] += exits.flux[side] * chain.time_step;
    if (low > 0) --low;
    if (high < p.size()) ++high;
    double from_left = 0;
    for (std::size_t i = low; i < high; ++i) {
      const Chain::Site& site = chain.sites[i];
      const double from_right = i + 1 < p.size() ? chain.sites[i + 1].left_rate * p[i + 1] : 0;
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
      estimates.errors[i] = 2 * unit_roundoff<double> * (steps + 1) * estimates.values[i];
    }
  }
  return estimates;
}

}  // namespace skewdiff
