#include "validation/experiment.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

constexpr std::size_t most_conditions = 10'000;

void check_ranges(const CheckOptions& options) {
  if (!(options.significance > 0 && options.significance < 1)) {
    refuse("--significance {} is not allowed; it must lie strictly between 0 and 1",
           options.significance);
  }
  for (const double allow : {options.allow, options.solver_allow}) {
    if (!(allow >= 0 && allow < 1))
      refuse("--allow {} is not allowed; it must be at least 0 and below 1", allow);
  }
  if (!(options.time_scale > 0) || std::isinf(options.time_scale))
    refuse("--time-scale {} is not allowed; it must be finite and above 0", options.time_scale);
  if (!std::isfinite(options.time_offset))
    refuse("--time-offset {} is not allowed; it must be finite", options.time_offset);
}

void check_rows(const Table& data) {
  const std::vector<double>& times = times_of(data);
  if (times.empty()) refuse("there are no samples");
  for (const Column& column : data.columns) {
    if (column.values.size() != times.size()) {
      refuse("the samples have {} times but {} values of {}", times.size(), column.values.size(),
             in_quotes(column.name));
    }
    const bool is_label = column.name == "walker";
    if (is_label && std::ranges::any_of(column.values, [](double v) { return std::isnan(v); }))
      refuse("the column walker has a NaN");
  }
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (!(times[i] >= 0) || std::isinf(times[i]))
      refuse("sample {} has the time {}; it must be finite, and 0 or above", i + 1, times[i]);
  }
}

/// The rows of each combination of values in the columns `keys`, without these columns.
std::map<std::vector<double>, Table> split_by(const Table& data,
                                              const std::vector<std::string>& keys) {
  Table empty;
  std::vector<const Column*> kept;
  for (const Column& column : data.columns) {
    if (std::ranges::count(keys, column.name) > 0) continue;
    empty.columns.push_back({column.name, {}});
    kept.push_back(&column);
  }
  std::map<std::vector<double>, Table> parts;
  std::vector<double> values(keys.size());
  for (std::size_t i = 0; i < data.rows(); ++i) {
    for (std::size_t k = 0; k < keys.size(); ++k) {
      values[k] = data[keys[k]][i];
      if (!std::isfinite(values[k])) refuse("row {} has {} = {}", i + 1, keys[k], values[k]);
    }
    Table& part = parts.try_emplace(values, empty).first->second;
    if (parts.size() > most_conditions)
      refuse("--by gives more than {} conditions; round the values", most_conditions);
    for (std::size_t c = 0; c < kept.size(); ++c)
      part.columns[c].values.push_back(kept[c]->values[i]);
  }
  return parts;
}

}  // namespace

const std::vector<double>& times_of(const Table& data) {
  return data[data.has("time") || (data.has("wall") && !data.has("t")) ? "time" : "t"];
}

DataKind kind_of(const Table& data, const CheckOptions& options, bool wants_steps) {
  if (data.has("wall")) return DataKind::exits;
  if (data.has("count")) return DataKind::histogram;
  if (data.has("density") || data.has("concentration")) return DataKind::values;
  if (data.has("x")) {
    if (!wants_steps || !data.has("walker")) return DataKind::positions;
    // One snapshot has no steps, whatever names its walkers have.
    const std::vector<double>& times = times_of(data);
    const bool is_snapshot = std::ranges::adjacent_find(times, std::not_equal_to()) == times.end();
    return is_snapshot ? DataKind::positions : DataKind::steps;
  }
  if (!data.has("t") || data.columns.size() < 2 + options.by.size())
    refuse("samples need the columns time and wall, or t and x, or t and a column of curves");
  return DataKind::values;
}

Experiment::Experiment(const Problem& problem, const ProblemFile* file, const Table& data,
                       DataKind kind, const CheckOptions& options, bool is_for_fit)
    : file_(file),
      kind_(kind),
      options_(options),
      warnings_(data.diagnostics.warnings),
      stated_{{},
              {.model = options.model,
               .clock = options.clock,
               .time_scale = options.time_scale,
               .time_offset = options.time_offset,
               .is_precise = is_for_fit || kind == DataKind::values,
               .progress = options.progress}} {
  check_ranges(options);
  validate(problem);
  check_rows(data);
  if (kind != DataKind::values && !problem.is_particle_problem()) {
    refuse(
        "a concentration problem has no walkers; give a curve or a profile, or a problem with a "
        "start");
  }
  if (options.by.empty()) {
    add({}, data, problem, is_for_fit);
    return;
  }
  if (file == nullptr) refuse("`by` sets keys, so it needs a ProblemFile and not a Problem");
  for (const auto& [values, part] : split_by(data, options.by))
    add(values, part, problem_with({values}, {}, {}), is_for_fit);
}

void Experiment::add(std::vector<double> values, const Table& data, const Problem& problem,
                     bool is_for_fit) {
  const ExactLaw law(problem, stated_.settings);
  stated_.problems.push_back(law.problem());
  const auto observe = [&] {
    switch (kind_) {
      case DataKind::exits:
        return observe_exits(data);
      case DataKind::positions:
        return observe_positions(data, law);
      case DataKind::steps:
        return observe_steps(data, law);
      case DataKind::histogram:
        return observe_histogram(data, law);
      default:
        return observe_values(data, is_for_fit);
    }
  };
  conditions_.push_back({std::move(values), observe()});
  const DataTraits own = conditions_.back().data->traits();
  traits_.count += own.count;
  traits_.typical_time +=
      (own.typical_time - traits_.typical_time) * own.count / std::max(traits_.count, 1.0);
  traits_.earliest_time = std::min(traits_.earliest_time, own.earliest_time);
  traits_.time_step =
      conditions_.size() == 1 ? own.time_step : std::min(traits_.time_step, own.time_step);
  traits_.copies = std::max(traits_.copies, own.copies);
  traits_.loses_none = traits_.loses_none || own.loses_none;
  traits_.extent = {std::min(traits_.extent.low, own.extent.low),
                    std::max(traits_.extent.high, own.extent.high)};
}

Problem Experiment::problem_with(const Condition& condition, std::span<const Column> keys,
                                 std::span<const double> values) const {
  std::vector<Column> all_keys(keys.begin(), keys.end());
  std::vector<double> all_values(values.begin(), values.end());
  for (const std::string& key : options_.by) all_keys.push_back({key, {}});
  all_values.insert(all_values.end(), condition.values.begin(), condition.values.end());
  return file_->problem_at(all_keys, all_values);
}

std::vector<Problem> Experiment::problems_with(std::span<const Column> keys,
                                               std::span<const double> values) const {
  std::vector<Problem> problems;
  problems.reserve(conditions_.size());
  for (const Condition& condition : conditions_)
    problems.push_back(problem_with(condition, keys, values));
  return problems;
}

Misfit Experiment::misfit(const Hypothesis& hypothesis) const {
  Misfit sum;
  for (std::size_t i = 0; i < conditions_.size(); ++i)
    sum.append(conditions_[i].data->misfit({hypothesis.problems[i], hypothesis.settings}));
  return sum;
}

Misfit Experiment::coarse_misfit(const Hypothesis& hypothesis) const {
  Misfit sum;
  for (std::size_t i = 0; i < conditions_.size(); ++i)
    sum.append(conditions_[i].data->coarse_misfit({hypothesis.problems[i], hypothesis.settings}));
  return sum;
}

TestFamily Experiment::tests(const Hypothesis& hypothesis, bool wants_verdict_only) const {
  TestFamily family(options_, hypothesis.copies, wants_verdict_only);
  for (std::size_t i = 0; i < conditions_.size() && !family.is_decided(); ++i) {
    std::string suffix;
    for (std::size_t k = 0; k < options_.by.size(); ++k) {
      const std::string& key = options_.by[k];
      suffix += fmt::format(" {} {} = {:g}", k == 0 ? "for" : "and",
                            key.starts_with("parameters.") ? key.substr(key.find('.') + 1) : key,
                            conditions_[i].values[k]);
    }
    LawSettings settings = hypothesis.settings;
    settings.is_precise = kind_ == DataKind::values;
    const ExactLaw law(hypothesis.problems[i], std::move(settings));
    family.begin(std::move(suffix), law.error());
    conditions_[i].data->test(law, family);
  }
  return family;
}

CheckReport Experiment::conclude(const TestFamily& tests) const {
  CheckReport report = tests.conclude();
  report.samples = static_cast<std::size_t>(traits_.count);
  if (kind_ == DataKind::steps) report.kind = "steps";
  if (kind_ == DataKind::values) report.kind = "values";
  report.warnings = warnings_;
  return report;
}

}  // namespace skewdiff
