#include <skewdiff/query/questions.hpp>

#include "query/option_rules.hpp"
#include "query/stopwatch.hpp"
#include "query/time_axis.hpp"
#include "stochastic/estimators.hpp"

namespace skewdiff {

Diagnostics sample(const Problem& problem, const std::vector<double>& times, const Options& options,
                   const std::function<void(const Table&)>& sink) {
  const Stopwatch stopwatch;
  check_options(options, Question::sample);
  const Medium medium(problem);
  const Options with_seed = seeded(options);
  Ensemble ensemble(medium, with_seed);
  double seconds_in_sink = 0;
  draw_samples(ensemble, times.empty() ? times : TimeAxis(times).distinct(),
               [&](const Table& rows) {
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
