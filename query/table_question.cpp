#include "query/table_question.hpp"

#include <algorithm>
#include <chrono>
#include <skewdiff/query/questions.hpp>
#include <skewdiff/query/sweep.hpp>
#include <utility>

#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

/// A summary costs the same whichever columns are wanted, so they are chosen afterwards.
Table summary_row(const Problem& problem, Options options) {
  const std::vector<std::string> wanted = std::exchange(options.columns, {});
  Table all = to_table(summary(problem, options));
  if (wanted.empty()) return all;
  Table row{.diagnostics = all.diagnostics};
  for (const std::string& name : wanted) {
    if (!all.has(name)) {
      std::vector<std::string_view> names;
      names.reserve(all.columns.size());
      for (const Column& column : all.columns) names.emplace_back(column.name);
      refuse("--columns {} is not in this summary; {}", in_quotes(name), alternatives(name, names));
    }
    for (const std::string& column : {name, name + "_se"}) {
      if (all.has(column) && !row.has(column)) row.columns.push_back({column, all[column]});
    }
  }
  return row;
}

}  // namespace

Problem TableQuestion::first_problem() const {
  std::vector<double> values;
  values.reserve(axes.size());
  for (const Column& axis : axes) values.push_back(axis.values.front());
  return problem_at(values);
}

Table table_for(const TableQuestion& question, const Options& options) {
  const auto ask = [&](std::span<const double> values, const Options& own) {
    const Problem problem = question.problem_at(values);
    if (question.command == "curves") return curves(problem, question.times, own);
    if (question.command == "density") return density(problem, question.times, question.x, own);
    if (question.command == "sample") return sample(problem, question.times, own);
    return summary_row(problem, own);
  };
  return question.axes.empty() ? ask({}, options) : sweep(question.axes, ask, options);
}

std::optional<Table> exact_twin(const TableQuestion& question, const Options& options) {
  // A summary of walkers that were stopped is not that of the whole law.
  if (!options.walkers || (options.until && question.command == "summary")) return std::nullopt;
  constexpr double finer_than_a_pixel = 1e-4;
  constexpr std::chrono::seconds worth_waiting(20);
  const auto deadline = std::chrono::steady_clock::now() + worth_waiting;
  const auto within_time = [&](double share) {
    if (std::chrono::steady_clock::now() > deadline) throw AccuracyError("the time is up");
    if (options.progress) options.progress(share);
  };
  try {
    return table_for(question, {.model = options.model,
                                .clock = options.clock,
                                .tolerance = finer_than_a_pixel,
                                .columns = options.columns,
                                .threads = options.threads,
                                .progress = within_time});
  } catch (const InputError&) {
    return std::nullopt;
  } catch (const AccuracyError&) {
    return std::nullopt;
  }
}

}  // namespace skewdiff
