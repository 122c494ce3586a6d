#include "solvers/changing_chain/chain_evolution.hpp"

#include <algorithm>
#include <boost/numeric/odeint/stepper/runge_kutta_cash_karp54.hpp>
#include <cmath>
#include <numeric>
#include <utility>

#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// In site updates, of some nanoseconds each.
constexpr double most_chain_work = 2e10;
constexpr double most_chain_work_in_waiting = 1e9;

/// Each costs 16 lattices or more.
constexpr std::size_t most_spans_in_waiting = 2000;

}  // namespace

ChainEvolution::ChainEvolution(const ChangingChain& chain, Clock clock, double step_tolerance,
                               const Request& request)
    : chain_(chain),
      request_(request),
      is_discrete_(clock == Clock::discrete),
      step_tolerance_(step_tolerance),
      span_(&chain.first_span()),
      rates_(chain.initial().size()),
      state_(moment_index(fates, 0) + chain.initial().layers),
      change_(state_.size()),
      next_step_(1e-3 * span_->to()) {
  std::ranges::transform(chain.initial().sites, state_.begin(), &Chain::Site::start);
  if (!is_discrete_) find_change(state_, 0, 0, change_);
}

double ChainEvolution::survival() const {
  return std::reduce(probabilities().begin(), probabilities().end());
}

void ChainEvolution::find_change(const State& state, double rates_time, double end_time,
                                 State& change) {
  const Chain& chain = chain_.initial();
  const std::size_t last = chain.size() - 1;
  span_->evaluate(rates_time, rates_);
  std::ranges::fill(change, 0);
  std::array<double, fates> ending{};
  const std::span<double> layers = std::span(change).last(chain.layers);
  for (std::size_t i = 0; i <= last; ++i) {
    const auto [left, right, decays] = rates_[i];
    const double p = state[i];
    change[i] -= (left + right + decays) * p;
    (i > 0 ? change[i - 1] : ending[left_side]) += left * p;
    (i < last ? change[i + 1] : ending[right_side]) += right * p;
    ending[decay] += decays * p;
    const Chain::Site& site = chain.sites[i];
    layers[site.layer] += site.own_layer_share * p;
    if (site.on_interface) layers[chain.next_layer(site)] += site.next_layer_share * p;
  }
  if (chain.is_ring()) {
    change[last] += std::exchange(ending[left_side], 0);
    change[0] += std::exchange(ending[right_side], 0);
  }
  for (std::size_t fate = 0; fate < fates; ++fate) {
    change[moment_index(fate, 0)] = ending[fate];
    change[moment_index(fate, 1)] = ending[fate] * end_time;
    change[moment_index(fate, 2)] = ending[fate] * end_time * end_time;
  }
  const auto sites = static_cast<double>(chain.size());
  work_ += sites;
  if (std::fmod(work_, 1e6) < sites) request_.pulse();
}

void ChainEvolution::enter_span_of(double time) {
  for (; time >= span_->to(); ++spans_) {
    request_.pulse();
    span_ = &chain_.span_after(*span_);
  }
}

void ChainEvolution::take_discrete_steps(double time) {
  const double tau = chain_.initial().time_step;
  const double last = step_at(time, tau);
  for (double step = std::round(now_ / tau); step < last; ++step) {
    const double middle = (step + 0.5) * tau;
    enter_span_of(middle);
    now_ = (step + 1) * tau;
    find_change(state_, middle, now_, change_);
    for (std::size_t i = 0; i < state_.size(); ++i) {
      const double next = state_[i] + tau * change_[i];
      state_[i] = next < 1e-300 ? 0 : next;
    }
  }
}

void ChainEvolution::integrate(double time) {
  boost::numeric::odeint::runge_kutta_cash_karp54<State> stepper;
  const auto system = [&](const State& state, State& change, double t) {
    find_change(state, t, t, change);
  };
  State next(state_.size());
  State error(state_.size());
  while (now_ < time) {
    enter_span_of(now_);
    const double stop = std::min(time, span_->to());
    const bool arrives = next_step_ >= stop - now_;
    const double step = arrives ? stop - now_ : next_step_;
    stepper.do_step(system, state_, now_, next, step, error);
    // Each probability is held to its own size, down to 1e-9 of all that is inside.
    const double least = 1e-9 * survival() + 1e-290;
    double excess = 1e-5;
    for (std::size_t i = 0; i < rates_.size(); ++i) {
      const double ratio = std::abs(error[i]) / (step_tolerance_ * (std::abs(state_[i]) + least));
      if (!(ratio <= excess)) excess = std::isnan(ratio) ? HUGE_VAL : ratio;
    }
    if (excess <= 1) {
      state_.swap(next);
      now_ = arrives ? stop : now_ + step;
    }
    // The error estimate grows as the fifth power of the step.
    if (excess > 1 || !arrives)
      next_step_ = step * std::clamp(0.9 * std::pow(excess, -0.2), 0.1, 4.0);
    if (work_ > most_chain_work)
      throw AccuracyError("the master equation takes too many steps; use a wider mc1.spacing");
  }
  find_change(state_, now_, now_, change_);
}

void ChainEvolution::advance_to(double time) {
  const Chain& chain = chain_.initial();
  const double steps = time * (is_discrete_ ? 1 / chain.time_step : span_->bound(chain.size() / 2));
  if (steps * static_cast<double>(chain.size()) > most_chain_work) {
    refuse(
        "in a medium that changes, MC I takes {:.3g} steps on {} sites to reach t = {:g}; allowed: "
        "{:g} for their product. Use a wider mc1.spacing, or --model continuum",
        steps, chain.size(), time, most_chain_work);
  }
  if (is_discrete_) {
    take_discrete_steps(time);
  } else {
    integrate(time);
  }
}

bool ChainEvolution::advance_to_end(double share, double end) {
  const double begun = work_;
  const std::size_t spans_before = spans_;
  const double tau = chain_.initial().time_step;
  for (double time = now_; time < end;) {
    // What is left counts by its weight in the second moment of the time.
    double least = HUGE_VAL;
    for (std::size_t fate = 0; fate < fates; ++fate) {
      if (moment(fate, 0) > 1e-12) least = std::min(least, moment(fate, 2));
    }
    if (std::isfinite(least) && survival() * now_ * now_ < share * least) return true;
    if (std::isinf(end) && (work_ - begun > most_chain_work_in_waiting ||
                            spans_ - spans_before > most_spans_in_waiting))
      return false;
    time = std::min(end, time + std::max(time / 16, tau));
    advance_to(time);
  }
  return true;
}

}  // namespace skewdiff
