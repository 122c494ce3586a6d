#include "solvers/chain/chain_line.hpp"

#include <algorithm>
#include <cmath>

#include "model/refuse.hpp"
#include "solvers/chain/chain_algebra.hpp"
#include "solvers/chain/integrators.hpp"
#include "solvers/elements/line_transform.hpp"
#include "solvers/line_curves.hpp"

namespace skewdiff {
namespace {

/// The first time at which a contour can take over from stepping. It misses the eigenvalues of P
/// near −1, and by Gershgorin's theorem none lies below 2 · rest − 1, so they are e^(−80) by then.
/// Around a ring it must also fit the poles under the frequency π/2τ.
double first_contour_time(const Chain& chain) {
  return chain.time_step * std::max(10 * fewest_contour_steps, 40 / least_rest_probability(chain));
}

}  // namespace

bool is_plain(const Chain& chain) {
  return !chain.is_ring() && std::ranges::all_of(chain.sites, [](const Chain::Site& site) {
    return site.decay_rate == 0;
  });
}

Line line_of(const Chain& chain, Clock clock, const Request& request) {
  Line line{.is_ring = chain.is_ring(), .layers = chain.layers, .centre = request.origin};
  line.time_step = clock == Clock::discrete ? chain.time_step : 0;
  const auto end_at = [&](const Chain::Site& site, double share, double start) {
    const bool is_apart = site.on_interface && !request.times.empty();
    return Bond::End{share, is_apart ? 0 : share,          share * site.decay_rate, start,
                     0,     site.position - request.origin};
  };
  // Bond i lies to the left of site i, and carries that site but for its share of the next layer.
  const std::size_t count = chain.size();
  for (std::size_t i = 0; i < count + (chain.is_ring() ? 0 : 1); ++i) {
    // An outside node is empty, so the rate from it is arbitrary.
    Bond bond{1, 1};
    std::size_t layer = 0;
    if (i > 0 || chain.is_ring()) {
      const Chain::Site& before = chain.sites[(i + count - 1) % count];
      bond.to_right = before.right_rate;
      bond.ends[left_side] = end_at(before, before.next_layer_share, 0);
      layer = before.next_layer_share > 0 ? chain.next_layer(before) : before.layer;
    }
    if (i < count) {
      const Chain::Site& site = chain.sites[i];
      bond.to_left = site.left_rate;
      bond.ends[right_side] = end_at(site, site.own_layer_share, site.start);
      layer = site.layer;
      if (site.on_interface && !request.times.empty()) line.on_interfaces.push_back(i + 1);
      if (request.is_density()) line.probes.push_back({i + 1, 1 / site.size});
      line.has_decay = line.has_decay || site.decay_rate > 0;
      line.root_time += std::sqrt(2 / site.leaving_rate());
      if (i > 0) line.forcing += std::abs(std::log(bond.to_right / bond.to_left));
    }
    line.elements.push_back({bond, layer});
  }
  for (const std::size_t side : both_sides) {
    const double rate =
        side == left_side ? chain.sites.front().left_rate : chain.sites.back().right_rate;
    line.ends[side].is_open = line.ends[side].is_held = rate > 0 && !chain.is_ring();
  }
  return line;
}

Answer solve_as_line(const Chain& chain, Clock clock, const Request& request) {
  if (request.integrator == Integrator::spectral || request.integrator == Integrator::cvode) {
    refuse("--integrator {} cannot represent decay, a ring or the moments of x; use contour",
           name_of(request.integrator));
  }
  const Line line = line_of(chain, clock, request);
  double length = 0;
  for (const Chain::Site& site : chain.sites) length += site.size;
  TypicalSizes sizes([&] { return size_basis(line, request, length); });

  const bool is_discrete = clock == Clock::discrete;
  const auto later =
      std::ranges::upper_bound(request.times, is_discrete ? first_contour_time(chain) : 0);
  Request part = request;
  part.times.assign(request.times.begin(), later);
  Estimates estimates(request.quantities.size(), request.times.size());
  const auto take = [&](const Estimates& some, std::size_t first) {
    for (std::size_t j = 0; j < some.times; ++j) estimates.copy_time(first + j, some, j);
    for (const std::size_t i : some.undefined)
      estimates.undefined.push_back(i / some.times * estimates.times + first + i % some.times);
  };
  if (!part.times.empty()) {
    if (is_discrete &&
        part.times.back() / chain.time_step * static_cast<double>(chain.size()) > stepping_budget) {
      throw AccuracyError(
          "a lattice that never rests must be followed step by step, and these are too many; "
          "lower its time_step, or use --clock continuous");
    }
    std::vector<Probe> probes;
    probes.reserve(line.probes.size());
    for (const NodeReading& probe : line.probes) probes.push_back({probe.node - 1, probe.factor});
    const ExitChances chances = exit_chances(line);
    Estimates stepped = by_stepping({chain, part, probes, is_discrete, sizes});
    for (std::size_t q = 0; q < request.quantities.size(); ++q) {
      const auto [kind, side] = request.quantities[q];
      if (kind == Quantity::Kind::fpt && line.ends[side].is_open)
        stepped.copy_row(q, stepped, q, 1 / chances[side].plain().re);
    }
    take(stepped, 0);
  }
  const std::size_t first = part.times.size();
  part.times.assign(later, request.times.end());
  if (!part.times.empty()) take(invert_line(line, part, sizes), first);
  return enforce_tolerance(std::move(estimates), request, sizes, "contour");
}

}  // namespace skewdiff
