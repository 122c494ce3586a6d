#include <skewdiff/io/samples_file.hpp>
#include <skewdiff/model/version.hpp>

#include "cli/invocation.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"
#include "validation/check_output.hpp"

namespace skewdiff::cli {
namespace {

ColumnMap column_map_from(const Arguments& arguments) {
  ColumnMap columns;
  for (const std::string& list : arguments.list("map")) {
    for (const std::string_view item : split(list, ',')) {
      const auto [role, column] = key_and_value("map", item, "time=2,wall=side");
      columns[lower_case(role)] = column;
    }
  }
  return columns;
}

ExitStatus check_samples(Invocation& call) {
  const Arguments& arguments = call.arguments();
  if (!call.writes()) return done;
  const ProblemFile file = call.problem_file();
  const Problem problem = file.problem();
  CheckOptions options{.model = call.options().model, .clock = call.options().clock};
  options.significance = number_from(arguments, "significance").value_or(options.significance);
  options.allow = number_from(arguments, "allow").value_or(0);
  if (arguments.data.empty() && input_is_terminal())
    refuse("check needs a file of samples, or - for standard input");
  if (arguments.data.size() > 1) refuse("check takes one file of samples");
  const Table samples = load_samples(arguments.data.empty() ? "-" : arguments.data.front(),
                                     column_map_from(arguments));
  call.open_output(file);
  const CheckReport report = check(problem, samples, options);
  JsonObject json;
  json.text("version", version())
      .raw("problem", call.problem_json(file))
      .object("options", describe(options))
      .merge(describe(report));
  call.finish(!call.format() ? to_string(report)
                             : (call.format() == Format::json ? json.str() + "\n" : to_csv(report)),
              {});
  if (call.plots()) call.plot(figure_of(report));
  return report.passed ? done : failed;
}

}  // namespace

std::vector<Command> data_commands() {
  return {{
      .name = "check",
      .help = "Compare a simulator's samples with the exact law",
      .examples =
          "  skewdiff check interface.toml exits.csv\n"
          "  my-engine | skewdiff check interface.toml - --map time=1,wall=2 --allow 0.01\n",
      .flags = flags_of(
          {
              {"model", "NAME", "Whose exact law: continuum (default), mc1, mc2"},
              {"significance", "P", "The chance that right samples fail (0.001)"},
              {"allow", "EPS", "Accept this bias in the cumulative distributions"},
              {"map", "time=COL,wall=COL", "Columns by name or number; t and x for positions",
               true},
          },
          {"clock", "threads", "set", "out", "format", "plot"}),
      .run = check_samples,
      .data_help = "Exits or positions; - is standard input",
  }};
}

}  // namespace skewdiff::cli
