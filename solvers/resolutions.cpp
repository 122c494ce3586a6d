#include "solvers/resolutions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <skewdiff/model/errors.hpp>
#include <utility>

namespace skewdiff {

Estimates compare_resolutions(const std::vector<double>& coarse, std::vector<double> fine,
                              const Request& request) {
  Estimates estimates(request.quantities.size(), request.times.size());
  for (std::size_t i = 0; i < fine.size(); ++i) {
    estimates.errors[i] = std::abs(fine[i] - coarse[i]) +
                          16 * std::numeric_limits<double>::epsilon() * std::abs(fine[i]);
  }
  estimates.values = std::move(fine);
  return estimates;
}

double relative_difference(SummaryValues coarse, SummaryValues fine) {
  const auto numbers_of = [](SummaryValues& summary) {
    std::vector<double> numbers;
    for_each_value(summary, [&](std::string_view, std::size_t, double x) { numbers.push_back(x); });
    return numbers;
  };
  const std::vector<double> a = numbers_of(coarse);
  const std::vector<double> b = numbers_of(fine);
  if (a.size() != b.size()) return HUGE_VAL;
  double worst = 16 * std::numeric_limits<double>::epsilon();
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (!std::isfinite(a[i] + b[i])) return HUGE_VAL;
    if (a[i] != b[i]) worst = std::max(worst, std::abs((a[i] - b[i]) / b[i]));
  }
  return worst;
}

Summary accept_summary(SummaryValues values, double error, std::string method,
                       const Request& request) {
  if (!(error <= request.tolerance)) {
    throw AccuracyError(fmt::format(
        "--tol {:g} is out of reach: {} reached {}; ask for a larger one", request.tolerance,
        method, error < 1 ? fmt::format("a relative error of {:.2g}", error) : "no digit"));
  }
  Summary summary;
  static_cast<SummaryValues&>(summary) = std::move(values);
  summary.diagnostics = {.error_estimate = error, .method = std::move(method)};
  return summary;
}

}  // namespace skewdiff
