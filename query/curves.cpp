#include <algorithm>
#include <cmath>
#include <skewdiff/query/questions.hpp>

#include "model/refuse.hpp"
#include "query/capabilities.hpp"
#include "query/changing.hpp"
#include "query/dispatch.hpp"
#include "query/lattice_law.hpp"
#include "query/option_rules.hpp"
#include "query/stopwatch.hpp"
#include "query/time_axis.hpp"
#include "query/walkers.hpp"
#include "solvers/solvers.hpp"
#include "stochastic/estimators.hpp"

namespace skewdiff {
namespace {

std::vector<double> default_times(const Problem& problem, std::optional<double> until) {
  const Medium medium(problem);
  if (problem.changes_in_time()) return default_changing_times(medium, until);
  const auto [first, last] = time_span(medium);
  return times_up_to(first, std::min(last, until.value_or(last)));
}

/// The cost of walkers in a medium without walls grows with the last time, which is therefore
/// theirs to give.
std::vector<double> times_for(const Problem& problem, const Options& options) {
  if (!options.walkers || !problem.is_unbounded()) return default_times(problem, options.until);
  if (!options.until) refuse("walkers in an unbounded medium need --times or --until T");
  return times_up_to(*options.until, *options.until);
}

Table tabulate(const std::vector<double>& times, const TimeAxis& axis,
               const std::vector<Quantity>& quantities, const std::vector<double>& values) {
  Table table;
  table.columns.reserve(quantities.size() + 1);
  table.columns.push_back({"t", times});
  for (std::size_t q = 0; q < quantities.size(); ++q)
    table.columns.push_back({name_of(quantities[q]), axis.row(values, q)});
  return table;
}

template <class Solve>
Table solved(const std::vector<double>& times, double time_step,
             const std::vector<Quantity>& quantities, const Options& options, Solve solve) {
  check_result_size(times.size(), quantities.size() + 1);
  const TimeAxis axis(times, time_step);
  Request request = request_from(options);
  request.times = axis.distinct();
  request.quantities = quantities;
  Answer answer = solve(std::move(request));
  Table table = tabulate(times, axis, quantities, answer.values);
  // A solver marks an fpt that it leaves out, and says why in a warning.
  std::erase_if(table.columns, [](const Column& column) {
    return column.name.starts_with("fpt_") && std::isnan(column.values.front());
  });
  table.diagnostics = {.error_estimate = answer.error_estimate,
                       .method = std::move(answer.method),
                       .warnings = std::move(answer.warnings)};
  return table;
}

/// Why the walls' probabilities, which normalise `fpt`, cannot be known; empty if they can.
std::string_view fpt_obstacle(const Problem& problem, const Options& options) {
  if (!needs_all_fates(problem)) return {};
  if (problem.is_unbounded()) return "in an unbounded medium";
  return options.until ? "under --until" : "";
}

Table by_walkers(const Problem& problem, const std::vector<double>& times,
                 std::vector<Quantity> quantities, const Options& options) {
  const std::string_view obstacle = fpt_obstacle(problem, options);
  const bool drops_fpt = !obstacle.empty() && options.columns.empty();
  if (!drops_fpt && !obstacle.empty() && problem.is_unbounded() &&
      std::ranges::count(quantities, Quantity::Kind::fpt, &Quantity::kind) > 0) {
    refuse(
        "walkers in an unbounded medium cannot normalise fpt_left and fpt_right; ask for flux_left "
        "and flux_right, or drop --walkers");
  }
  if (drops_fpt)
    std::erase_if(quantities, [](const Quantity& q) { return q.kind == Quantity::Kind::fpt; });
  check_result_size(times.size(), 2 * quantities.size() + 1);
  const TimeAxis axis(times);
  Ensemble ensemble = walkers_for(problem, options, axis.distinct().back());
  const Measurement measured = measure_curves(ensemble, axis.distinct(), quantities);
  Table table = tabulate(times, axis, quantities, measured.values);
  table.diagnostics = ensemble.diagnostics();
  for (std::size_t q = 0; q < quantities.size(); ++q) {
    table.columns.push_back(
        {name_of(quantities[q]) + "_se", axis.row(measured.standard_errors, q)});
    table.diagnostics.error_estimate =
        std::max(table.diagnostics.error_estimate,
                 share_of_peak(table.columns.back().values, table.columns[q + 1].values));
  }
  std::vector<std::string>& warnings = table.diagnostics.warnings;
  warnings.insert(warnings.end(), measured.warnings.begin(), measured.warnings.end());
  if (drops_fpt) {
    warnings.push_back(fmt::format(
        "fpt_left and fpt_right are left out: {} the walls' probabilities are unknown", obstacle));
  }
  return table;
}

void check_chain(const Chain& chain) {
  if (chain.sites.empty()) refuse("the chain has no sites");
  if (!(chain.ring_length >= 0) || (chain.is_ring() && chain.size() < 3)) {
    refuse(
        "the chain's ring_length is {} with {} sites; it must be 0, or above 0 with 3 sites or "
        "more",
        chain.ring_length, chain.size());
  }
  double total = chain.absorbed_at_start[left_side] + chain.absorbed_at_start[right_side];
  for (std::size_t i = 0; i < chain.size(); ++i) {
    const Chain::Site& site = chain.sites[i];
    const double rate = site.leaving_rate();
    const auto is_allowed = [&](double hop, bool is_end) {
      return is_end && !chain.is_ring() ? hop >= 0 : hop > 0;
    };
    const bool is_joined =
        is_allowed(site.left_rate, i == 0) && is_allowed(site.right_rate, i + 1 == chain.size());
    if (!is_joined || !std::isfinite(rate) || !(site.start >= 0) || !(site.decay_rate >= 0) ||
        !(rate * chain.time_step <= 1 + 1e-12) ||
        site.layer + (site.next_layer_share > 0 && !chain.is_ring() ? 1U : 0U) >= chain.layers) {
      refuse(
          "site {} of the chain is not allowed: rates to neighbours must be above 0 and with its "
          "decay add up to at most 1/time_step, its start and its decay must be 0 or above, and "
          "its layer must be below {}",
          i, chain.layers);
    }
    total += site.start;
  }
  if (!(std::abs(total - 1) < 1e-9))
    refuse("the chain's start adds up to {}; it must add up to 1", total);
}

}  // namespace

Table curves(const Problem& problem, const std::vector<double>& times, const Options& options) {
  const Stopwatch stopwatch;
  check_options(options, Question::curves);
  check_capabilities(problem, options, Question::curves);
  const std::vector<double> grid = times.empty() ? times_for(problem, options) : times;
  const double last = TimeAxis(grid).distinct().back();
  const std::vector<Quantity> quantities = curve_quantities(problem, options);
  Table table;
  if (options.walkers) {
    table = by_walkers(problem, grid, quantities, seeded(options));
  } else if (is_lattice(options.model)) {
    const LatticeLaw law(problem, options, last);
    table = solved(grid, law.tick(), quantities, options,
                   [&](Request request) { return law.solve(std::move(request)); });
  } else {
    const Medium medium(problem, {last});
    table = solved(grid, 0, quantities, options, [&](Request request) {
      return solve_continuum(medium, std::move(request), options);
    });
  }
  table.diagnostics.seconds = stopwatch.seconds();
  return table;
}

Table curves(const Chain& chain, const std::vector<double>& times, const Options& options) {
  const Stopwatch stopwatch;
  check_chain(chain);
  Options adapted = options;
  adapted.model =
      std::ranges::any_of(chain.sites, &Chain::Site::on_interface) ? Model::mc1 : Model::mc2;
  adapted.clock = options.clock.value_or(chain.time_step > 0 ? Clock::discrete : Clock::continuous);
  if (options.walkers) refuse("walkers need a problem, not a chain");
  if (adapted.clock == Clock::discrete && !(chain.time_step > 0))
    refuse("a chain without a time step has no discrete clock");
  check_options(adapted, Question::curves);
  std::vector<Quantity> quantities = curve_quantities(chain.layers, adapted);
  const auto decays = [](const Chain::Site& site) { return site.decay_rate > 0; };
  if (options.columns.empty() && std::ranges::any_of(chain.sites, decays))
    quantities.push_back({Quantity::Kind::decayed});
  Table table =
      solved(times, adapted.clock == Clock::discrete ? chain.time_step : 0, quantities, adapted,
             [&](const Request& request) { return solve_lattice(chain, *adapted.clock, request); });
  table.diagnostics.seconds = stopwatch.seconds();
  return table;
}

std::vector<double> default_times(const Problem& problem) {
  validate(problem);
  return default_times(problem, std::nullopt);
}

}  // namespace skewdiff
