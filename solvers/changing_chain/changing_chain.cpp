#include "solvers/changing_chain/changing_chain.hpp"

#include <algorithm>
#include <cmath>

#include "model/refuse.hpp"
#include "solvers/changing_chain/chain_evolution.hpp"

namespace skewdiff {
namespace {

using Kind = Quantity::Kind;

const char* stepping_name(Clock clock) {
  return clock == Clock::discrete ? "stepping" : "Runge–Kutta steps";
}

/// Σ p (x − centre)^power over the sites, per particle that is inside.
double site_moment(const Chain& chain, const ChainEvolution& run, double centre, int power) {
  double sum = 0;
  for (std::size_t i = 0; i < chain.size(); ++i)
    sum += run.probabilities()[i] * std::pow(chain.sites[i].position - centre, power);
  return sum / run.survival();
}

/// A value of `fpt` is still to be divided by the chance of its wall.
double value_now(const Quantity& quantity, const Chain& chain, const ChainEvolution& run,
                 double start) {
  const auto mass_where = [&](auto counts) {
    double mass = 0;
    for (std::size_t i = 0; i < chain.size(); ++i)
      mass += counts(chain.sites[i]) ? run.probabilities()[i] : 0;
    return mass;
  };
  switch (quantity.kind) {
    case Kind::flux:
    case Kind::fpt:
      return run.flux(quantity.index);
    case Kind::absorbed:
      return run.moment(quantity.index, 0);
    case Kind::decayed:
      return run.moment(ChainEvolution::decay, 0);
    case Kind::mass:
      return mass_where([&](const Chain::Site& site) {
        return site.layer == quantity.index && !site.on_interface;
      });
    case Kind::mass_on_interfaces:
      return mass_where([](const Chain::Site& site) { return site.on_interface; });
    case Kind::density:
      return run.probabilities()[quantity.index] / chain.sites[quantity.index].size;
    case Kind::mean_x:
      return site_moment(chain, run, 0, 1);
    case Kind::variance_x:
      return site_moment(chain, run, site_moment(chain, run, 0, 1), 2);
    case Kind::msd:
      return site_moment(chain, run, start, 2);
    default:
      return run.survival();
  }
}

/// The largest difference between two tables of rows of `width` values, over the peak of its row.
double worst_row(std::span<const double> coarse, std::span<const double> fine, std::size_t width) {
  double worst = 0;
  for (std::size_t first = 0; first < fine.size(); first += width) {
    double peak = 0;
    double difference = 0;
    for (std::size_t i = first; i < first + width; ++i) {
      if (!std::isfinite(fine[i]))
        throw AccuracyError("too little is left inside to give its moments; ask for earlier times");
      peak = std::max(peak, std::abs(fine[i]));
      difference = std::max(difference, std::abs(fine[i] - coarse[i]));
    }
    if (difference > 0) worst = std::max(worst, difference / peak);
  }
  return worst;
}

/// Runs with ever shorter steps until two runs agree, and returns the error of the last. `run`
/// takes a step's tolerance, and returns rows of `width` values. The discrete clock has no such
/// error. The interpolation of the rates and the cut at the end are allowed a tenth of the
/// tolerance.
template <class Run>
double refine_steps(Run run, Clock clock, std::size_t width, double tolerance) {
  std::vector<double> coarse = run(tolerance);
  if (clock == Clock::discrete) return worst_row(coarse, coarse, width) + tolerance / 10;
  double error = 0;
  for (const double share : {0.03, 1e-3, 3e-5}) {
    std::vector<double> fine = run(std::max(share * tolerance, 1e-15));
    error = worst_row(coarse, fine, width) + tolerance / 10;
    if (error <= tolerance) return error;
    coarse = std::move(fine);
  }
  throw AccuracyError(fmt::format("the master equation reached an error of {:.2g}, not --tol {:g}",
                                  error, tolerance));
}

ChangingChain::Settings settings_for(double time_scale, double end, Clock clock,
                                     const Request& request) {
  constexpr double least_tolerance = 1e-9;
  if (request.tolerance < least_tolerance) {
    throw AccuracyError(fmt::format("in a medium that changes MC I reaches --tol {:g}, not {:g}",
                                    least_tolerance, request.tolerance));
  }
  return {time_scale, end, request.tolerance / 10, clock == Clock::discrete};
}

WallSummary fate_of(const ChainEvolution& run, std::size_t fate) {
  const double chance = run.moment(fate, 0);
  // A fate that is rarer than this is not waited for.
  if (chance <= 1e-12) return {};
  const double mean = run.moment(fate, 1) / chance;
  return {chance, mean, run.moment(fate, 2) / chance - mean * mean};
}

}  // namespace

Answer solve_changing_chain(const Problem& problem, double time_scale, Clock clock,
                            const Request& request) {
  const std::size_t times = request.times.size();
  const bool runs_to_end = std::ranges::any_of(request.quantities, [&](const Quantity& quantity) {
    return quantity.kind == Kind::fpt && wall_at(problem, quantity.index).is_open();
  });
  const double end = runs_to_end ? HUGE_VAL : std::max(request.times.back(), time_scale);
  const ChangingChain chain(problem, settings_for(time_scale, end, clock, request));
  Answer answer{std::vector<double>(request.quantities.size() * times), 0, stepping_name(clock)};
  const auto solve = [&](double step_tolerance) {
    ChainEvolution run(chain, clock, step_tolerance, request);
    for (std::size_t j = 0; j < times; ++j) {
      run.advance_to(request.times[j]);
      for (std::size_t q = 0; q < request.quantities.size(); ++q) {
        answer.values[q * times + j] =
            value_now(request.quantities[q], chain.initial(), run, problem.start.left);
      }
    }
    if (runs_to_end && !run.advance_to_end(request.tolerance / 100, HUGE_VAL)) {
      refuse(
          "fpt_left and fpt_right need the chance of each wall, and at t = {:.3g} the particle is "
          "still inside; ask for flux_left and flux_right with --columns",
          run.now());
    }
    for (std::size_t i = 0; i < answer.values.size(); ++i) {
      const auto [kind, side] = request.quantities[i / times];
      if (kind == Kind::fpt && answer.values[i] != 0) answer.values[i] /= run.moment(side, 0);
    }
    return answer.values;
  };
  answer.error_estimate = refine_steps(
      solve, clock, request.is_density() ? answer.values.size() : times, request.tolerance);
  return answer;
}

Summary summarise_changing_chain(const Problem& problem, double time_scale, Clock clock,
                                 std::optional<double> until, const Request& request) {
  if (problem.is_closed()) {
    refuse(
        "nothing leaves or decays, and a medium that changes has no equilibrium, so there is no "
        "summary; use curves or density");
  }
  const ChangingChain chain(problem,
                            settings_for(time_scale, until.value_or(HUGE_VAL), clock, request));
  Summary summary;
  const auto solve = [&](double step_tolerance) {
    ChainEvolution run(chain, clock, step_tolerance, request);
    if (!run.advance_to_end(request.tolerance / 100, until.value_or(HUGE_VAL))) {
      refuse(
          "the particle is still inside at t = {:.3g} with the probability {:.3g}; give --until T "
          "for "
          "the summary up to a time",
          run.now(), run.survival());
    }
    summary = {};
    if (!problem.is_ring()) {
      summary.left = fate_of(run, left_side);
      summary.right = fate_of(run, right_side);
    }
    const WallSummary decayed = fate_of(run, ChainEvolution::decay);
    if (problem.has_decay()) summary.decay = {decayed.probability, decayed.mean_time};
    const bool is_over = run.survival() < request.tolerance / 10;
    if (until) summary.unfinished = is_over ? 0 : run.survival();
    double total = 0;
    for (std::size_t layer = 0; layer < problem.layers.size(); ++layer)
      total += run.time_in_layer(layer);
    if (is_over) summary.mean_time = total;
    for (std::size_t layer = 0; layer < problem.layers.size() && total > 0; ++layer)
      summary.time_fraction.push_back(run.time_in_layer(layer) / total);
    std::vector<double> values{total};
    for (std::size_t fate = 0; fate < ChainEvolution::fates; ++fate) {
      const WallSummary found = fate_of(run, fate);
      values.insert(values.end(), {found.probability, found.mean_time.value_or(0),
                                   found.time_variance.value_or(0)});
    }
    return values;
  };
  const double error = refine_steps(solve, clock, 1, request.tolerance);
  summary.diagnostics = {.error_estimate = error, .method = stepping_name(clock)};
  return summary;
}

}  // namespace skewdiff
