#include <algorithm>
#include <cmath>
#include <numbers>

#include "solvers/chain/chain_algebra.hpp"
#include "solvers/chain/chain_kernels.hpp"
#include "solvers/chain/integrators.hpp"
#include "solvers/inversion/inversion.hpp"

// On the discrete clock τ Σ p_n z^(−n) = z (σ − Q)⁻¹ p_0, with z = e^(sτ) and σ = (z − 1)/τ. A
// contour in s then picks up the eigenvalues of P near 1. Those near −1 add the same integral at
// −z, times (−1)^n.

namespace skewdiff {
namespace {

using Kind = Quantity::Kind;
using Number = Complex<double>;

class ChainTransform final : public Transform {
 public:
  /// `parity` is 1 or −1 for even or odd steps, or 0 if the eigenvalues near −1 have died out.
  ChainTransform(const ChainQuestion& question, double parity)
      : chain_(question.chain),
        quantities_(question.request.quantities),
        observables_(chain_, quantities_, question.probes),
        step_(question.is_discrete ? chain_.time_step : 0),
        parity_(parity) {
    // A sample of the bonds tells whether ln w changes by more than 20 along the chain.
    const std::size_t stride = 1 + chain_.size() / 16;
    double forcing = 0;
    for (std::size_t i = 1; i < chain_.size(); i += stride) {
      const Chain::Site& site = chain_.sites[i];
      forcing += std::abs(site.right_rate - site.left_rate) / (site.right_rate + site.left_rate);
    }
    is_advective_ = 2 * forcing * static_cast<double>(stride) > 20;
  }

  Traits traits() const override {
    const auto sites = static_cast<double>(chain_.size());
    Traits traits{.rounding = 6 + 2 * std::sqrt(sites),
                  .cost = sites * (observables_.run_ends().empty() ? 0.7 : 2.5)};
    traits.is_advective = is_advective_;
    if (step_ > 0) traits.highest_frequency = std::numbers::pi / 2 / step_;
    return traits;
  }

  bool dies_out(std::size_t output) const override {
    return !is_closed(chain_) && quantities_[output].kind != Kind::absorbed;
  }

  double decay_rate(double precision) const override {
    const double rate = is_closed(chain_) ? 0 : slowest_rate(chain_, {precision});
    return step_ > 0 ? -std::log1p(-std::min(rate * step_, 0.5)) / step_ : rate;
  }

  void evaluate(std::span<const Number> nodes, std::span<const std::size_t> outputs,
                std::span<Number> values, double /*delay*/) override {
    const std::size_t runs = std::max<std::size_t>(observables_.run_ends().size(), 1);
    const std::size_t batch = std::clamp<std::size_t>(1'000'000 / runs, 1, most_sweep_nodes);
    std::ranges::fill(values, Number{});

    for (std::size_t first = 0; first < nodes.size(); first += batch) {
      const std::size_t count = std::min(batch, nodes.size() - first);
      std::array<Number, most_sweep_nodes> sigmas{};
      for (std::size_t k = 0; k < count; ++k) {
        sigmas[k] =
            step_ > 0 ? decay(nodes[first + k] * -step_).lost * (-1 / step_) : nodes[first + k];
      }
      for (const bool alternating : {false, true}) {
        if (alternating && parity_ == 0) continue;
        const ChainSweep sweep{chain_, std::span(sigmas).first(count), alternating};
        solve(sweep, outputs);
        for (std::size_t i = 0; i < outputs.size(); ++i)
          add(sweep, outputs[i], &values[i * nodes.size() + first]);
      }
    }
  }

 private:
  void solve(const ChainSweep& sweep, std::span<const std::size_t> outputs) {
    std::array<bool, 2> wants_wall{};
    bool wants_runs = false;
    for (const std::size_t output : outputs) {
      (quantities_[output].is_at_wall() ? wants_wall[quantities_[output].index] : wants_runs) =
          true;
    }
    const auto run_ends =
        wants_runs ? std::span(observables_.run_ends()) : std::span<const std::size_t>{};
    const std::size_t count = sweep.nodes.size();
    maps_.resize(run_ends.size() * count);

    if (wants_wall[left_side]) eliminate(sweep, left_side, fluxes_[left_side]);
    if (wants_runs || wants_wall[right_side])
      eliminate(sweep, right_side, fluxes_[right_side], run_ends, maps_);
    // Substitution from the right turns each map's constant terms into the values themselves.
    for (std::size_t i = maps_.size(); i-- > count;) {
      RunMap& before = maps_[i - count];
      before.total = before.total + before.total_slope * maps_[i].first;
      before.first = before.first + before.first_slope * maps_[i].first;
    }
  }

  void add(const ChainSweep& sweep, std::size_t output, Number* values) const {
    const auto [kind, side] = quantities_[output];
    const std::size_t count = sweep.nodes.size();
    for (std::size_t k = 0; k < count; ++k) {
      const Number sigma = sweep.nodes[k];
      const Number z = sigma * step_ + 1.0;
      Number value{};
      if (kind == Kind::flux) {
        value = fluxes_[side][k];
      } else if (kind == Kind::absorbed && sweep.alternating) {
        value = fluxes_[side][k] * z / (z + 1.0) * step_;
      } else if (kind == Kind::absorbed) {
        value = (fluxes_[side][k] + chain_.absorbed_at_start[side]) * z / sigma;
      } else {
        for (const auto [run, weight] : observables_.terms(output))
          value = value + maps_[run * count + k].total * weight;
        value = value * z;
      }
      values[k] = values[k] + (sweep.alternating ? value * parity_ : value);
    }
  }

  const Chain& chain_;
  const std::vector<Quantity>& quantities_;
  Observables observables_;
  double step_;  ///< τ on the discrete clock, else 0
  double parity_;
  bool is_advective_;
  std::array<std::array<Number, most_sweep_nodes>, 2> fluxes_{};
  std::vector<RunMap> maps_;
};

/// Each step's value comes from the transform for its parity. Both are inverted at every time,
/// because what cancels in one shows in the other.
Estimates invert_by_parity(const ChainQuestion& question) {
  const Request& request = question.request;
  const double step = question.chain.time_step;
  std::vector<Estimates> by_parity;
  for (const double parity : {1.0, -1.0}) {
    ChainTransform transform(question, parity);
    by_parity.push_back(invert(transform, request, question.sizes));
  }
  Estimates estimates = by_parity.front();
  for (std::size_t i = 0; i < estimates.values.size(); ++i) {
    const std::size_t own =
        std::fmod(std::round(request.times[i % estimates.times] / step), 2) == 0 ? 0 : 1;
    estimates.values[i] = by_parity[own].values[i];
    estimates.errors[i] = by_parity[own].errors[i];
    // An exact 0 is a site that this parity cannot reach.
    if (estimates.values[i] != 0)
      estimates.errors[i] += 1e-13 * std::abs(by_parity[1 - own].values[i]);
  }
  return estimates;
}

}  // namespace

Estimates by_resolvent(const ChainQuestion& question) {
  const Chain& chain = question.chain;
  if (question.is_discrete) {
    // By Gershgorin's theorem no eigenvalue lies below 2 · rest − 1.
    if (2 * least_rest_probability(chain) * question.request.times.front() / chain.time_step < 150)
      return invert_by_parity(question);
  }
  ChainTransform transform(question, 0);
  return invert(transform, question.request, question.sizes);
}

}  // namespace skewdiff
