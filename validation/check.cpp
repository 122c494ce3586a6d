#include <algorithm>
#include <cmath>
#include <map>
#include <skewdiff/validation/check.hpp>

#include "model/refuse.hpp"
#include "validation/data_sets.hpp"
#include "validation/diagnosis.hpp"
#include "validation/experiment.hpp"

namespace skewdiff {
namespace {

CheckReport judged(const Experiment& experiment) {
  const TestFamily tests = experiment.tests(experiment.stated());
  CheckReport report = experiment.conclude(tests);
  if (report.passed && !tests.has_power()) {
    refuse("these {} {} are too few or too coarse to show any fault, so they cannot pass{}{}",
           report.samples, report.kind, report.warnings.empty() ? "" : "; ",
           fmt::join(report.warnings, "; "));
  }
  report.least_allowance = tests.least_allowance();
  diagnose(experiment, report);
  return report;
}

/// The largest error of any column, as a share of that column's peak.
double largest_error(const CheckReport& report) {
  std::map<std::string, std::array<double, 2>> columns;  // the error and the peak
  for (const CheckCurve& curve : report.curves) {
    auto& [error, peak] = columns[curve.quantity];
    for (std::size_t k = 0; k < curve.at.size(); ++k) {
      error = std::max(error, std::abs(curve.observed[k] - curve.exact[k]));
      peak = std::max(peak, std::abs(curve.exact[k]));
    }
  }
  double largest = 0;
  for (const auto& [name, sizes] : columns)
    largest = std::max(largest, sizes[1] > 0 ? sizes[0] / sizes[1] : 0);
  return largest;
}

}  // namespace

CheckReport check(const Problem& problem, const Table& samples, const CheckOptions& options) {
  return judged({problem, nullptr, samples, kind_of(samples, options, false), options, false});
}

CheckReport check(const ProblemFile& problem, const Table& samples, const CheckOptions& options) {
  return judged(
      {problem.problem(), &problem, samples, kind_of(samples, options, false), options, false});
}

CheckReport check_steps(const ProblemFile& problem, const Table& trajectories,
                        const CheckOptions& options) {
  if (kind_of(trajectories, options, true) != DataKind::steps)
    refuse("trajectories need the columns walker, t and x, at more than one time");
  return judged({problem.problem(), &problem, trajectories, DataKind::steps, options, false});
}

CheckReport check_convergence(const ProblemFile& problem, const std::vector<Table>& levels,
                              const std::vector<double>& spacings, const CheckOptions& options) {
  if (levels.size() < 2 || spacings.size() != levels.size()) {
    refuse("--spacings has {} value(s) for {} data set(s); give one for each, and at least two",
           spacings.size(), levels.size());
  }
  if (!(spacings.back() > 0) || !std::isfinite(spacings.front()) ||
      std::ranges::adjacent_find(spacings, std::not_fn(std::greater())) != spacings.end()) {
    refuse("--spacings {} must fall from coarse to fine, and stay above 0",
           fmt::join(spacings, ","));
  }
  std::vector<double> errors;
  double floor = 0;
  for (const Table& level : levels) {
    if (kind_of(level, options, false) != DataKind::values)
      refuse("--spacings is for the curves or the profiles of a solver, not for samples");
    const Experiment experiment(problem.problem(), &problem, level, DataKind::values, options,
                                false);
    errors.push_back(largest_error(experiment.tests(experiment.stated()).conclude()));
    floor = ExactLaw(experiment.stated().problems.front(), experiment.stated().settings).error();
  }
  CheckReport report = check(problem, levels.back(), options);
  const std::size_t fine = levels.size() - 1;
  if (std::min(errors[fine], errors[fine - 1]) > floor) {
    report.order =
        std::log(errors[fine - 1] / errors[fine]) / std::log(spacings[fine - 1] / spacings[fine]);
  } else {
    report.warnings.emplace_back(
        "no order is given: the errors are as small as the exact law's own");
  }
  report.errors = std::move(errors);
  return report;
}

CheckReport check_data_sets(const ProblemFile& problem, std::vector<Table> sets,
                            const std::vector<double>& spacings, const CheckOptions& options) {
  if (!spacings.empty()) return check_convergence(problem, sets, spacings, options);
  const Table data = join_data(std::move(sets));
  return data.has("walker") ? check_steps(problem, data, options) : check(problem, data, options);
}

Table exit_samples(std::vector<double> times, std::vector<double> walls) {
  Table samples;
  samples.columns.push_back({"time", std::move(times)});
  samples.columns.push_back({"wall", std::move(walls)});
  return samples;
}

Table position_samples(std::vector<double> times, std::vector<double> positions) {
  Table samples;
  samples.columns.push_back({"t", std::move(times)});
  samples.columns.push_back({"x", std::move(positions)});
  return samples;
}

}  // namespace skewdiff
