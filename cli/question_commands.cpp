#include <skewdiff/io/csv.hpp>
#include <skewdiff/query/questions.hpp>
#include <skewdiff/query/sweep.hpp>
#include <utility>

#include "cli/invocation.hpp"
#include "io/result_json.hpp"
#include "io/table_figure.hpp"
#include "model/refuse.hpp"

namespace skewdiff::cli {
namespace {

ExitStatus answer(Invocation& call) {
  const Arguments& arguments = call.arguments();
  const ProblemFile file = call.problem_file();
  const std::vector<Column> axes = axes_from(arguments);
  const bool is_lone_summary = arguments.command == "summary" && axes.empty();
  if (is_lone_summary && arguments.has("plot"))
    refuse("--plot needs --vary on summary: one summary has no curve");
  const std::optional<Problem> problem =
      axes.empty() ? std::optional(file.problem()) : std::nullopt;
  const std::vector<double> times = grid_from(arguments, "times");
  const std::vector<double> x = grid_from(arguments, "x");
  const auto ask = [&](const Problem& asked, const Options& options) {
    if (arguments.command == "curves") return curves(asked, times, options);
    return arguments.command == "density" ? density(asked, times, x, options)
                                          : to_table(summary(asked, options));
  };
  const auto ask_at = [&](std::span<const double> values, const Options& options) {
    return ask(file.problem_at(axes, values), options);
  };

  call.open_output(file);
  if (is_lone_summary && call.format() != Format::csv) {
    const Summary result = summary(*problem, call.options());
    call.finish(call.json(file, result.diagnostics, describe(result)), result.diagnostics);
    return done;
  }
  const Table table = problem ? ask(*problem, call.options()) : sweep(axes, ask_at, call.options());
  call.finish(call.format() == Format::json ? call.json(file, table.diagnostics, describe(table))
                                            : to_csv(table),
              table.diagnostics);
  if (call.plots()) call.plot(figure_of(table, axes.size()));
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
