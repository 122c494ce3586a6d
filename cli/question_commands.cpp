#include <skewdiff/io/csv.hpp>
#include <skewdiff/query/questions.hpp>
#include <utility>

#include "cli/invocation.hpp"
#include "io/bulk_warning.hpp"
#include "io/result_json.hpp"
#include "io/table_figure.hpp"
#include "model/refuse.hpp"
#include "query/table_question.hpp"

namespace skewdiff::cli {
namespace {

ExitStatus answer(Invocation& call) {
  const Arguments& arguments = call.arguments();
  const Options& options = call.options();
  const ProblemFile file = call.problem_file();
  const std::vector<Column> axes = axes_from(arguments);
  const bool is_lone_summary = arguments.command == "summary" && axes.empty();
  if (is_lone_summary && arguments.has("plot"))
    refuse("--plot needs --vary on summary: one summary has no curve");
  const std::optional<Problem> problem =
      axes.empty() ? std::optional(file.problem()) : std::nullopt;
  const TableQuestion question{arguments.command,
                               [&](std::span<const double> values) {
                                 return problem ? *problem : file.problem_at(axes, values);
                               },
                               grid_from(arguments, "times"), grid_from(arguments, "x"), axes};

  const auto json = [&](const Diagnostics& diagnostics, const JsonObject& body) {
    return call.json(file, diagnostics, body, question.first_problem().changes_in_time());
  };

  call.open_output(file);
  if (is_lone_summary && call.format() != Format::csv && options.columns.empty()) {
    Summary result = summary(question.first_problem(), options);
    if (result.permeability) warn_of_bulk_potential(file, {}, result.diagnostics);
    call.finish(json(result.diagnostics, describe(result)), result.diagnostics);
    return done;
  }
  Table table = table_for(question, options);
  if (table.has("permeability")) warn_of_bulk_potential(file, axes, table.diagnostics);
  call.finish(
      call.format() == Format::json ? json(table.diagnostics, describe(table)) : to_csv(table),
      table.diagnostics);
  if (call.plots()) {
    call.plot(figure_of(
        table, {axes.size(), options.columns, !question.first_problem().is_particle_problem(),
                exact_twin(question, options)}));
  }
  return done;
}

ExitStatus draw_samples(Invocation& call) {
  const Arguments& arguments = call.arguments();
  const ProblemFile file = call.problem_file();
  const Problem problem = file.problem();
  const std::vector<double> times = grid_from(arguments, "times");
  call.open_output(file);
  if (call.format() == Format::json) {
    const Table table = sample(problem, times, call.options());
    call.finish(call.json(file, table.diagnostics, describe(table)), table.diagnostics);
    return done;
  }
  bool is_first = true;
  const Diagnostics diagnostics = sample(problem, times, call.options(), [&](const Table& rows) {
    if (call.writes()) call.write(to_csv(rows, std::exchange(is_first, false)));
  });
  call.finish("", diagnostics);
  return done;
}

std::vector<Flag> question_flags(std::initializer_list<std::string_view> grids) {
  return flags_of(flags_of({}, grids), {"columns", "model", "method", "integrator", "clock", "tol",
                                        "no-tails", "cells", "walkers", "waits", "until", "seed",
                                        "threads", "set", "vary", "out", "format", "plot"});
}

}  // namespace

std::vector<Command> question_commands() {
  return {
      {"curves", "Fluxes, first-passage densities, absorbed shares and masses against time",
       "  skewdiff curves interface.toml --times log:100:1e5:200 --columns flux_left\n"
       "  skewdiff curves interface.toml --model mc1 --walkers 1e5 --seed 1 --plot curves.svg\n",
       question_flags({"times"}), answer},
      {"density", "The density against position at given times",
       "  skewdiff density interface.toml --times 100,1500 --x lin:-25:25:101\n",
       question_flags({"times", "x"}), answer},
      {"summary", "Probabilities, moments, times per layer and the stationary state",
       "  skewdiff summary interface.toml --vary layer.2.viscosity=log:1:100:21\n",
       question_flags({}), answer},
      {"sample", "Raw walkers: their exits, or with --times their positions",
       "  skewdiff sample interface.toml --walkers 1e5 --seed 1 --out exits.csv\n",
       flags_of({}, {"times", "model", "clock", "walkers", "waits", "until", "seed", "threads",
                     "set", "out", "format"}),
       draw_samples},
  };
}

}  // namespace skewdiff::cli
