#include <algorithm>
#include <cmath>
#include <skewdiff/validation/check.hpp>

#include "model/refuse.hpp"
#include "validation/evidence.hpp"

namespace skewdiff {
namespace {

void check_rows(const std::vector<double>& times, const std::vector<double>& outcomes,
                bool are_exits) {
  if (times.empty()) refuse("there are no samples");
  if (times.size() != outcomes.size()) {
    refuse("the samples have {} times but {} {}", times.size(), outcomes.size(),
           are_exits ? "walls" : "positions");
  }
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (!(times[i] >= 0) || std::isinf(times[i]))
      refuse("sample {} has the time {}; it must be finite, and 0 or above", i + 1, times[i]);
    if (are_exits && outcomes[i] != exit_wall::left && outcomes[i] != exit_wall::right &&
        outcomes[i] != exit_wall::none) {
      refuse("sample {} has the wall {}; allowed: -1 for left, 1 for right, 0 for none", i + 1,
             outcomes[i]);
    }
    if (std::isinf(outcomes[i])) {
      refuse("sample {} has x = {}; it must be finite, or NaN for a walker that has left", i + 1,
             outcomes[i]);
    }
  }
}

}  // namespace

CheckReport check(const Problem& problem, const Table& samples, const CheckOptions& options) {
  if (!(options.significance > 0 && options.significance < 1)) {
    refuse("--significance {} is not allowed; it must lie strictly between 0 and 1",
           options.significance);
  }
  if (!(options.allow >= 0 && options.allow < 1))
    refuse("--allow {} is not allowed; it must be at least 0 and below 1", options.allow);
  const bool are_exits = samples.has("wall");
  if (!are_exits && !samples.has("x")) refuse("samples need the columns time and wall, or t and x");
  const std::vector<double>& times =
      samples[samples.has("time") || (are_exits && !samples.has("t")) ? "time" : "t"];
  const std::vector<double>& outcomes = samples[are_exits ? "wall" : "x"];
  check_rows(times, outcomes, are_exits);

  const ExactLaw law(problem, options);
  TestFamily family(options);
  const Evidence evidence = (are_exits ? test_exits : test_positions)(law, times, outcomes, family);
  CheckReport report{.samples = times.size(), .caveat = evidence.caveat};
  family.conclude(report);
  diagnose(law, evidence, options, report);
  return report;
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
