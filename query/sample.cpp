#include <cmath>
#include <skewdiff/query/questions.hpp>

#include "query/capabilities.hpp"
#include "query/option_rules.hpp"
#include "query/stopwatch.hpp"
#include "query/time_axis.hpp"
#include "query/walkers.hpp"
#include "stochastic/estimators.hpp"

namespace skewdiff {

Diagnostics sample(const Problem& problem, const std::vector<double>& times, const Options& options,
                   const std::function<void(const Table&)>& sink) {
  const Stopwatch stopwatch;
  check_options(options, Question::sample);
  check_capabilities(problem, options, Question::sample);
  const std::vector<double> distinct = times.empty() ? times : TimeAxis(times).distinct();
  const Options with_seed = seeded(options);
  Ensemble ensemble =
      walkers_for(problem, with_seed, distinct.empty() ? HUGE_VAL : distinct.back());
  double seconds_in_sink = 0;
  draw_samples(ensemble, distinct, [&](const Table& rows) {
    const Stopwatch writing;
    sink(rows);
    seconds_in_sink += writing.seconds();
  });
  Diagnostics diagnostics = ensemble.diagnostics();
  diagnostics.seconds = stopwatch.seconds() - seconds_in_sink;
  return diagnostics;
}

Table sample(const Problem& problem, const std::vector<double>& times, const Options& options) {
  check_result_size(options.walkers.value_or(0),
                    times.empty() ? 3 + problem.layers.size() : 3 * times.size());
  Table table;
  table.diagnostics =
      sample(problem, times, options, [&](const Table& rows) { table.append(rows); });
  return table;
}

}  // namespace skewdiff
