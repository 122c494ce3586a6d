#include "solvers/chain/master_equation.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/chain/chain_algebra.hpp"
#include "solvers/chain/chain_line.hpp"
#include "solvers/distinct_quantities.hpp"
#include "solvers/solvers.hpp"

namespace skewdiff {
namespace {

using Kind = Quantity::Kind;

ChainQuestion asking(const ChainQuestion& question, const Request& request) {
  return {question.chain, request, question.probes, question.is_discrete, question.sizes};
}

Estimates by_integrator(const ChainQuestion& question) {
  const Request& request = question.request;
  if (request.integrator == Integrator::spectral) return by_spectrum(question);
  if (request.integrator == Integrator::cvode) return by_cvode(question);
  Estimates estimates = by_resolvent(question);
  // A nearly certain hop makes a chain more punctual than any contour can follow.
  const double work =
      request.times.back() / question.chain.time_step * static_cast<double>(question.chain.size());
  if (question.is_discrete && work < stepping_budget &&
      assess(estimates, request, question.sizes).error > request.tolerance) {
    return by_stepping(question);
  }
  return estimates;
}

/// Takes the times that are too early for the integrator by stepping.
Estimates from_time_zero(const ChainQuestion& question) {
  const Request& request = question.request;
  const bool needs_room = question.is_discrete && request.integrator != Integrator::spectral;
  const double last_stepped = needs_room ? fewest_contour_steps * question.chain.time_step : 0;
  const auto later = std::ranges::upper_bound(request.times, last_stepped);
  if (later == request.times.begin()) return by_integrator(question);
  if (later == request.times.end()) return by_stepping(question);

  Estimates estimates(request.quantities.size(), request.times.size());
  Request part = request;
  std::size_t time = 0;
  for (const bool is_early : {true, false}) {
    part.times.assign(is_early ? request.times.begin() : later,
                      is_early ? later : request.times.end());
    const Estimates some =
        is_early ? by_stepping(asking(question, part)) : by_integrator(asking(question, part));
    for (std::size_t j = 0; j < some.times; ++j) estimates.copy_time(time++, some, j);
  }
  return estimates;
}

/// The flux and the absorbed share at a wall, of the walkers who leave there.
Estimates at_rare_wall(const ChainQuestion& question, std::size_t side) {
  const Chain chain = conditioned_on(question.chain, side);
  Request request = question.request;
  request.quantities = {{Kind::flux, side}, {Kind::absorbed, side}};
  TypicalSizes sizes([&] { return size_basis(chain, request); });
  return from_time_zero({chain, request, {}, question.is_discrete, sizes});
}

}  // namespace

Estimates integrate(const ChainQuestion& question) {
  const Request& request = question.request;
  const Chain& chain = question.chain;
  if (std::ranges::none_of(request.quantities, &Quantity::is_at_wall))
    return from_time_zero(question);

  // A contour is accurate relative to each quantity; the others only relative to the whole.
  const double rare = resolved(request.integrator) == Integrator::contour ? 1e-30 : 1e-3;
  const std::array<double, 2> probability = exit_probabilities(chain);
  const std::array<bool, 2> is_open{chain.sites.front().left_rate > 0,
                                    chain.sites.back().right_rate > 0};
  const DistinctQuantities plan(
      request, {probability[left_side] >= rare, probability[right_side] >= rare}, Kind::flux);
  const Estimates together = plan.request.quantities.empty()
                                 ? Estimates(0, 0)
                                 : from_time_zero(asking(question, plan.request));

  Estimates estimates(request.quantities.size(), request.times.size());
  std::array<std::optional<Estimates>, 2> apart;
  for (std::size_t q = 0; q < plan.rows.size(); ++q) {
    const auto [kind, side] = request.quantities[q];
    if (plan.rows[q]) {
      estimates.copy_row(q, together, *plan.rows[q], kind == Kind::fpt ? 1 / probability[side] : 1);
    } else if (is_open[side]) {
      if (!apart[side]) apart[side] = at_rare_wall(question, side);
      estimates.copy_row(q, *apart[side], kind == Kind::absorbed ? 1 : 0,
                         kind == Kind::fpt ? 1 : probability[side]);
    }
  }
  return estimates;
}

Integrator resolved(Integrator integrator) {
  return integrator == Integrator::automatic ? Integrator::contour : integrator;
}

TypicalSizes::Basis size_basis(const Chain& chain, const Request& request) {
  TypicalSizes::Basis basis{.duration = request.times.back()};
  for (const Chain::Site& site : chain.sites) basis.length += site.size;
  if (is_closed(chain)) return basis;
  basis.probability = exit_probabilities(chain);
  basis.duration = std::max(basis.duration, 1 / slowest_rate(chain, {.relative = 0.3}));
  return basis;
}

Answer solve_lattice(const Chain& chain, Clock clock, const Request& request) {
  if (!is_plain(chain) || std::ranges::any_of(request.quantities, &Quantity::is_moment))
    return solve_as_line(chain, clock, request);
  std::vector<Probe> probes;
  for (std::size_t i = 0; request.is_density() && i < chain.size(); ++i)
    probes.push_back({i, 1 / chain.sites[i].size});
  TypicalSizes sizes([&] { return size_basis(chain, request); });
  return enforce_tolerance(integrate({chain, request, probes, clock == Clock::discrete, sizes}),
                           request, sizes, std::string(name_of(resolved(request.integrator))));
}

}  // namespace skewdiff
