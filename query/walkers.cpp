#include "query/walkers.hpp"

#include <fmt/format.h>

#include <cmath>
#include <skewdiff/model/errors.hpp>
#include <skewdiff/query/questions.hpp>

#include "stochastic/cost.hpp"
#include "stochastic/work_sharing.hpp"

namespace skewdiff {
namespace {

constexpr double seconds_per_hour = 3600;

/// The exact mean duration of a walk: infinite if it never ends, and NaN if it is not known. BD and
/// LD are near enough to the continuum.
double exact_mean_time(const Problem& problem, const Options& options) {
  if (problem.is_closed()) return HUGE_VAL;
  if (problem.is_unbounded() || problem.changes_in_time()) return std::nan("");
  const Options exact{.model = is_lattice(options.model) ? options.model : Model::continuum,
                      .tolerance = 1e-2};
  try {
    return summary(problem, exact).mean_time.value_or(std::nan(""));
  } catch (const InputError&) {
    return std::nan("");
  } catch (const AccuracyError&) {
    return std::nan("");
  }
}

std::string duration_in_words(double seconds) {
  const double hours = seconds / seconds_per_hour;
  const double years = hours / (24 * 365);
  if (hours < 48) return fmt::format("{:.1f} hours", hours);
  if (years < 2) return fmt::format("{:.0f} days", hours / 24);
  return years < 1e4 ? fmt::format("{:.0f} years", years) : fmt::format("{:.0e} years", years);
}

void give_notice_if_long(const Problem& problem, const Options& options, const WalkerModel& model,
                         const Engine& engine, const Plan& plan) {
  // There a pilot's time would go into the rates, which the whole run finds only once.
  if (model.chain() && problem.changes_in_time()) return;
  double mean_time = std::nan("");
  const double workers = thread_count(options) * (options.team ? options.team->size() : 1);
  const double seconds =
      estimate_seconds(model, engine, plan, *options.walkers,
                       [&] { return mean_time = exact_mean_time(problem, options); }) /
      workers;
  if (!(seconds >= seconds_per_hour)) return;
  const bool is_lasting = std::isfinite(mean_time) && mean_time < plan.limit;
  options.notice(
      fmt::format("these walkers will take about {}{}; use fewer, stop them {}with --until T, or "
                  "drop --walkers",
                  duration_in_words(seconds),
                  is_lasting ? fmt::format(", for the exact mean time is {:.3g}", mean_time) : "",
                  std::isfinite(plan.limit) ? "sooner " : ""));
}

}  // namespace

Ensemble walkers_for(const Problem& problem, const Options& options, double last) {
  const auto preview = [&problem, &options](const WalkerModel& model, const Engine& engine,
                                            const Plan& plan) {
    if (options.notice) give_notice_if_long(problem, options, model, engine, plan);
  };
  return {problem, options, last, preview};
}

}  // namespace skewdiff
