#include "solvers/chain/observables.hpp"

#include <algorithm>
#include <numeric>

namespace skewdiff {

namespace {
using Kind = Quantity::Kind;
}  // namespace

Observables::Observables(const Chain& chain, std::span<const Quantity> quantities,
                         std::span<const Probe> probes)
    : quantities_(quantities) {
  if (std::ranges::all_of(quantities, &Quantity::is_at_wall)) {
    first_term_.resize(quantities.size() + 1);
  } else if (quantities.front().kind == Kind::density) {
    plan_densities(chain, probes);
  } else {
    plan_masses(chain);
  }
}

void Observables::plan_densities(const Chain& chain, std::span<const Probe> probes) {
  std::vector<bool> is_end(chain.size() + 1);
  for (const Probe& probe : probes) is_end[probe.site] = is_end[probe.site + 1] = true;
  is_end.back() = true;
  for (std::size_t end = 1; end < is_end.size(); ++end) {
    if (is_end[end]) run_ends_.push_back(end);
  }
  for (const Quantity& quantity : quantities_) {
    const Probe& probe = probes[quantity.index];
    const auto run = std::ranges::upper_bound(run_ends_, probe.site) - run_ends_.begin();
    terms_.push_back({static_cast<std::size_t>(run), probe.weight});
    first_term_.push_back(terms_.size());
  }
}

void Observables::plan_masses(const Chain& chain) {
  std::vector<std::vector<Term>> layers(chain.layers);
  std::vector<Term> interfaces;
  std::vector<Term> all;
  for (std::size_t i = 0; i < chain.size(); ++i) {
    const Chain::Site& site = chain.sites[i];
    const bool goes_on = i + 1 < chain.size() && chain.sites[i + 1].layer == site.layer &&
                         chain.sites[i + 1].next_layer_share == 0 &&
                         !chain.sites[i + 1].on_interface && site.next_layer_share == 0 &&
                         !site.on_interface;
    if (goes_on) continue;
    const std::size_t run = run_ends_.size();
    run_ends_.push_back(i + 1);
    all.push_back({run, 1});
    if (site.on_interface) {
      interfaces.push_back({run, 1});
      continue;
    }
    layers[site.layer].push_back({run, site.own_layer_share});
    if (site.next_layer_share > 0)
      layers[chain.next_layer(site)].push_back({run, site.next_layer_share});
  }
  for (const auto [kind, index] : quantities_) {
    if (kind == Kind::mass) terms_.insert(terms_.end(), layers[index].begin(), layers[index].end());
    if (kind == Kind::survival) terms_.insert(terms_.end(), all.begin(), all.end());
    if (kind == Kind::mass_on_interfaces)
      terms_.insert(terms_.end(), interfaces.begin(), interfaces.end());
    first_term_.push_back(terms_.size());
  }
}

void Observables::read(std::span<const double> probabilities, const Exits& exits, double* values,
                       std::size_t stride) const {
  std::vector<double> totals;
  totals.reserve(run_ends_.size());
  std::size_t first = 0;
  for (const std::size_t end : run_ends_) {
    const auto run = probabilities.subspan(first, end - first);
    totals.push_back(static_cast<double>(std::accumulate(run.begin(), run.end(), 0.0L)));
    first = end;
  }
  for (std::size_t q = 0; q < quantities_.size(); ++q) {
    const auto [kind, index] = quantities_[q];
    double value = 0;
    if (quantities_[q].is_at_wall())
      value = kind == Kind::absorbed ? exits.absorbed[index] : exits.flux[index];
    for (const Term& term : terms(q)) value += term.weight * totals[term.run];
    values[q * stride] = value;
  }
}

std::array<double, 2> exit_fluxes(const Chain& chain, std::span<const double> probabilities) {
  return {chain.sites.front().left_rate * probabilities.front(),
          chain.sites.back().right_rate * probabilities.back()};
}

}  // namespace skewdiff
