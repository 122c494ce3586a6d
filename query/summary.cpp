#include <algorithm>
#include <cmath>
#include <skewdiff/query/questions.hpp>

#include "query/capabilities.hpp"
#include "query/dispatch.hpp"
#include "query/lattice_law.hpp"
#include "query/option_rules.hpp"
#include "query/stopwatch.hpp"
#include "query/walkers.hpp"
#include "stochastic/estimators.hpp"

namespace skewdiff {
namespace {

Summary by_walkers(const Problem& problem, const Options& options) {
  Ensemble ensemble = walkers_for(problem, options, HUGE_VAL);
  Summary result = measure_summary(ensemble);
  std::vector<double> values;
  for_each_value(result,
                 [&](std::string_view, std::size_t, double value) { values.push_back(value); });
  auto value = values.begin();
  double& worst = result.diagnostics.error_estimate;
  for_each_value(*result.standard_error, [&](std::string_view, std::size_t, double error) {
    if (const double size = std::abs(*value++); size > 0) worst = std::max(worst, error / size);
  });
  return result;
}

}  // namespace

Summary summary(const Problem& problem, const Options& options) {
  const Stopwatch stopwatch;
  check_options(options, Question::summary);
  check_capabilities(problem, options, Question::summary);
  Summary result;
  if (options.walkers) {
    result = by_walkers(problem, seeded(options));
  } else if (is_lattice(options.model)) {
    result = LatticeLaw(problem, options, options.until.value_or(HUGE_VAL)).summarise();
  } else {
    result = summarise(Medium(problem), options);
  }
  result.diagnostics.seconds = stopwatch.seconds();
  return result;
}

}  // namespace skewdiff
