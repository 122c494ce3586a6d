#include <algorithm>
#include <skewdiff/query/questions.hpp>

#include "query/dispatch.hpp"
#include "query/option_rules.hpp"
#include "query/stopwatch.hpp"
#include "stochastic/estimators.hpp"

namespace skewdiff {
namespace {

Summary by_walkers(const Medium& medium, const Options& options) {
  Ensemble ensemble(medium, options);
  Summary result = measure_summary(ensemble);
  std::vector<double> values;
  for_each_value(result,
                 [&](std::string_view, std::size_t, double value) { values.push_back(value); });
  auto value = values.begin();
  double& worst = result.diagnostics.error_estimate;
  for_each_value(*result.standard_error, [&](std::string_view, std::size_t, double error) {
    if (const double size = *value++; size > 0) worst = std::max(worst, error / size);
  });
  return result;
}

}  // namespace

Summary summary(const Problem& problem, const Options& options) {
  const Stopwatch stopwatch;
  check_options(options, Question::summary);
  const Medium medium(problem);
  Summary result =
      options.walkers ? by_walkers(medium, seeded(options)) : summarise(medium, options);
  result.diagnostics.seconds = stopwatch.seconds();
  return result;
}

}  // namespace skewdiff
