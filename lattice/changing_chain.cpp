#include "lattice/changing_chain.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <skewdiff/model/limits.hpp>
#include <utility>

#include "lattice/instants.hpp"
#include "lattice/lattice_rules.hpp"
#include "lattice/mc1.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

constexpr std::size_t chebyshev_terms = 16;

/// Those of the first kind, in order of time. They keep off the ends of a span and so off a jump
/// there.
double chebyshev_angle(std::size_t node) {
  return std::numbers::pi * (1 - (static_cast<double>(node) + 0.5) / chebyshev_terms);
}

/// T_0, T_1, … at t, scaled from [from, to] to [−1, 1].
std::array<double, chebyshev_terms> chebyshev_basis(double t, double from, double to,
                                                    std::size_t terms) {
  const double u = std::clamp((2 * t - from - to) / (to - from), -1.0, 1.0);
  std::array<double, chebyshev_terms> basis{1, u};
  for (std::size_t k = 2; k < terms; ++k) basis[k] = 2 * u * basis[k - 1] - basis[k - 2];
  return basis;
}

void add_multiple(SiteRates& sum, double factor, const SiteRates& term) {
  for (std::size_t r = 0; r < sum.size(); ++r) sum[r] += factor * term[r];
}

/// A rate that touches 0 may be interpolated to just below it.
void clip(SiteRates& rates) {
  for (double& rate : rates) rate = std::max(rate, 0.0);
}

/// How many terms it takes until the rest are below `tolerance` times their rate's mean.
std::size_t terms_needed(const std::vector<SiteRates>& terms, std::size_t sites, double tolerance) {
  for (std::size_t index = terms.size() - 1; index >= sites; --index) {
    for (std::size_t r = 0; r < terms[index].size(); ++r) {
      if (std::abs(terms[index][r]) > tolerance * terms[index % sites][r]) return index / sites + 1;
    }
  }
  return 1;
}

}  // namespace

RateSpan::RateSpan(double from, double to, std::size_t sites, std::vector<SiteRates> terms)
    : from_(from), to_(to), terms_(std::move(terms)), bounds_(sites) {
  for (std::size_t index = 0; index < terms_.size(); ++index) {
    for (const double term : terms_[index]) bounds_[index % sites] += std::abs(term);
  }
}

SiteRates RateSpan::at(double t, std::size_t site) const {
  const std::size_t sites = bounds_.size();
  const std::size_t terms = terms_.size() / sites;
  const auto basis = chebyshev_basis(t, from_, to_, terms);
  SiteRates rates{};
  for (std::size_t k = 0; k < terms; ++k) add_multiple(rates, basis[k], terms_[k * sites + site]);
  clip(rates);
  return rates;
}

void RateSpan::evaluate(double t, std::span<SiteRates> rates) const {
  const std::size_t terms = terms_.size() / rates.size();
  const auto basis = chebyshev_basis(t, from_, to_, terms);
  std::ranges::fill(rates, SiteRates{});
  for (std::size_t k = 0; k < terms; ++k) {
    for (std::size_t i = 0; i < rates.size(); ++i)
      add_multiple(rates[i], basis[k], terms_[k * rates.size() + i]);
  }
  std::ranges::for_each(rates, clip);
}

ChangingChain::ChangingChain(const Problem& problem, const Settings& settings)
    : problem_(problem),
      settings_(settings),
      initial_(initial_mc1_chain(problem)),
      first_(&add_span()) {}

const RateSpan& ChangingChain::span_after(const RateSpan& span) const {
  if (const RateSpan* next = span.next_) return *next;
  const std::scoped_lock lock(mutex_);
  if (!span.next_) {
    RateSpan& last = spans_.back();
    last.next_ = &add_span();
  }
  return *span.next_;
}

std::vector<SiteRates> ChangingChain::rates_at(double t) const {
  const Chain chain = at_instant(problem_, t, [&](const Medium& medium) {
    Chain sites = mc1_sites(medium, *problem_.mc1.spacing);
    sites.time_step = settings_.is_discrete ? *problem_.mc1.time_step : 0;
    check_hop_probabilities(sites, mc1_setting(*problem_.mc1.spacing, *problem_.mc1.time_step));
    return sites;
  });
  if (chain.size() != initial_.size()) {
    refuse(
        "at t = {:.6g} a wall begins or ceases to absorb, which mc1.wall_rule = \"aligned\" cannot "
        "follow; use \"step-off\"",
        t);
  }
  std::vector<SiteRates> rates;
  rates.reserve(chain.size());
  for (const Chain::Site& site : chain.sites)
    rates.push_back({site.left_rate, site.right_rate, site.decay_rate});
  return rates;
}

RateSpan& ChangingChain::add_span() const {
  const std::size_t sites = initial_.size();
  const double from = spans_.empty() ? 0 : spans_.back().to();
  if (static_cast<double>(spans_.size() * sites) > static_cast<double>(limits::sites)) {
    refuse(
        "by t = {:.6g} the medium has changed too often for a lattice of {} sites; ask for earlier "
        "times, or use a wider mc1.spacing",
        from, sites);
  }
  if (ends_ahead_.empty()) {
    const double to = std::min(std::max(2 * from, settings_.time_scale), settings_.end);
    const std::vector<double> ends = smooth_spans(problem_, from, to);
    ends_ahead_.assign(ends.rbegin(), ends.rend() - 1);
  }
  for (;; ends_ahead_.push_back((from + ends_ahead_.back()) / 2)) {
    const double to = ends_ahead_.back();
    std::vector<SiteRates> terms(chebyshev_terms * sites);
    for (std::size_t node = 0; node < chebyshev_terms; ++node) {
      const double angle = chebyshev_angle(node);
      const std::vector<SiteRates> rates = rates_at(std::lerp(from, to, (1 + std::cos(angle)) / 2));
      for (std::size_t k = 0; k < chebyshev_terms; ++k) {
        const double weight =
            (k == 0 ? 1 : 2) * std::cos(static_cast<double>(k) * angle) / chebyshev_terms;
        for (std::size_t i = 0; i < sites; ++i)
          add_multiple(terms[k * sites + i], weight, rates[i]);
      }
    }
    // An error ε between the two hops is a drift that carries a walker by ε times the lattice's
    // sites while it diffuses across. A span under 1/1000 of the time may err in proportion more,
    // which ends the halving at a kink or a jump.
    const double brevity = std::max(1.0, 1e-3 * std::max(from, settings_.time_scale) / (to - from));
    const double tolerance =
        std::max(settings_.tolerance / (10 * static_cast<double>(sites)), 1e-12) * brevity;
    const std::size_t needed = terms_needed(terms, sites, tolerance);
    if (needed + 2 > chebyshev_terms && tolerance < 2) continue;
    terms.resize(needed * sites);
    terms.shrink_to_fit();
    ends_ahead_.pop_back();
    return spans_.emplace_back(from, to, sites, std::move(terms));
  }
}

Chain initial_mc1_chain(const Problem& problem) {
  const Problem instant = at_time(problem, 0);
  Chain chain = mc1_sites(Medium(instant), *problem.mc1.spacing);
  chain.time_step = *problem.mc1.time_step;
  return chain;
}

double time_scale_of(const Medium& medium, double last) {
  if (last > 0 && std::isfinite(last)) return last;
  double root = 0;
  for (const Segment& segment : medium.segments())
    root += medium.root_time(segment, segment.left, segment.right);
  return root * root / 2;
}

Problem with_mc1_defaults(Problem problem, double last) {
  Mc1Settings& settings = problem.mc1;
  if (settings.spacing && settings.time_step) return problem;
  const std::vector<double> instants = typical_instants(problem, last);
  if (!settings.spacing) {
    Mc1Needs needs;
    for (const double t : instants)
      at_instant(problem, t, [&](const Medium& medium) { needs.include(medium); });
    settings.spacing = needs.spacing(problem);
  }
  if (!settings.time_step) {
    double fastest = 0;
    for (const double t : instants) {
      at_instant(problem, t, [&](const Medium& medium) {
        fastest = std::max(fastest, fastest_rate(mc1_sites(medium, *settings.spacing)));
      });
    }
    settings.time_step = default_mc1_time_step(fastest);
  }
  return problem;
}

}  // namespace skewdiff
