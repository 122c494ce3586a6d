#include <cmath>
#include <skewdiff/model/version.hpp>

#include "cli/invocation.hpp"
#include "io/result_json.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"
#include "validation/check_output.hpp"
#include "validation/data_sets.hpp"

// `check` and `fit`, which read the same data through the same flags.

namespace skewdiff::cli {
namespace {

ColumnMap pairs_from(const Arguments& arguments, const std::string& flag,
                     std::string_view example) {
  ColumnMap pairs;
  for (const std::string& list : arguments.list(flag)) {
    for (const std::string_view item : split(list, ',')) {
      const auto [key, column] = key_and_value(flag, item, example);
      pairs[lower_case(key)] = column;
    }
  }
  return pairs;
}

std::vector<double> list_from(const Arguments& arguments, const std::string& flag) {
  std::vector<double> numbers;
  if (!arguments.has(flag)) return numbers;
  const std::string text = *arguments.text(flag);
  for (const std::string_view item : split(text, ',')) {
    const auto number = parse_number(item);
    if (!number || !std::isfinite(*number)) {
      refuse("--{} {} is not allowed; it must be numbers with commas between", flag,
             in_quotes(text));
    }
    numbers.push_back(*number);
  }
  return numbers;
}

/// The flags of a command, and the data that they describe.
struct DataInput {
  DataInput(Invocation& call, const Problem& problem) {
    const Arguments& arguments = call.arguments();
    const bool is_fit = arguments.command == "fit";
    reading = {.map = pairs_from(arguments, "map", "time=2,wall=side"),
               .at = number_from(arguments, "at"),
               .until = number_from(arguments, "until"),
               .wide = arguments.has("wide"),
               .where = arguments.text("where").value_or(""),
               .axis = arguments.text("axis").value_or(""),
               .by = pairs_from(arguments, "by", "parameters.dose=dose"),
               .takes_steps = arguments.has("time-scale"),
               .follows_walkers = is_fit || arguments.has("steps")};
    if (const std::vector<double> center = list_from(arguments, "center"); !center.empty()) {
      if (center.size() != 3) refuse("--center has {} value(s); give X,Y,Z", center.size());
      reading.center = {center[0], center[1], center[2]};
    }
    options = {.model = call.options().model,
               .clock = call.options().clock,
               .progress = call.options().progress};
    options.significance = number_from(arguments, "significance").value_or(options.significance);
    if (const auto allow = number_from(arguments, "allow"))
      options.allow = options.solver_allow = *allow;
    options.time_scale = number_from(arguments, "time-scale").value_or(1);
    options.time_offset = number_from(arguments, "time-offset").value_or(0);
    for (const auto& [key, column] : reading.by) options.by.push_back(key);

    if (arguments.data.empty() && input_is_terminal())
      refuse("{} needs a file of samples, or - for standard input", arguments.command);
    for (const std::string& path :
         arguments.data.empty() ? std::vector<std::string>{"-"} : arguments.data) {
      sets.push_back(load_data(path, problem, reading, &accounts.emplace_back()));
      if (arguments.has("steps") && !sets.back().has("walker"))
        refuse("--steps needs trajectories; name their labels with --map walker=COLUMN");
    }
  }

  JsonObject described() const { return describe(options).merge(describe(reading)); }

  DataOptions reading;
  CheckOptions options;
  std::vector<Table> sets;
  std::vector<FileAccount> accounts;
};

template <class Report>
void deliver(Invocation& call, const Report& report, const JsonObject& json,
             const Diagnostics& diagnostics) {
  if (!call.format()) {
    call.finish(to_string(report), diagnostics);
  } else {
    call.finish(call.format() == Format::json ? json.str() + "\n" : to_csv(report), diagnostics);
  }
  if (call.plots()) call.plot(figure_of(report));
}

ExitStatus check_data(Invocation& call) {
  if (!call.writes()) return done;
  const ProblemFile file = call.problem_file();
  DataInput input(call, file.problem());
  call.open_output(file);
  const std::vector<double> spacings = list_from(call.arguments(), "spacings");
  input.options.progress = {};
  const CheckReport report = check_data_sets(file, std::move(input.sets), spacings, input.options);
  JsonObject options = input.described();
  if (!spacings.empty()) options.numbers("spacings", spacings);
  JsonObject json;
  json.text("version", version())
      .merge(call.sources(file, input.accounts))
      .object("options", options)
      .merge(describe(report));
  // The text and the JSON hold the warnings themselves.
  Diagnostics diagnostics;
  if (call.format() == Format::csv) diagnostics.warnings = report.warnings;
  deliver(call, report, json, diagnostics);
  return report.passed ? done : failed;
}

ExitStatus fit_data(Invocation& call) {
  if (!call.writes()) return done;
  const ProblemFile file = call.problem_file();
  std::vector<FreeKey> free;
  for (const std::string& list : call.arguments().list("free")) {
    for (const std::string_view item : split(list, ',')) free.push_back(parse_free_key(item));
  }
  if (free.empty()) refuse("fit needs a key to fit, as in --free layer.1.diffusivity");
  DataInput input(call, file.problem());
  call.open_output(file);
  const FitReport report = fit(file, join_data(std::move(input.sets)), free, input.options);
  JsonObject options;
  options.text("command", "fit")
      .texts("free", call.arguments().list("free"))
      .merge(input.described());
  deliver(call, report,
          provenance(call.sources(report.problem, input.accounts), options, report.diagnostics)
              .merge(describe(report)),
          report.diagnostics);
  return done;
}

std::vector<Flag> data_flags(std::vector<Flag> own) {
  own.insert(
      own.end(),
      {{"model", "NAME", "Whose exact law: continuum (default), mc1, mc2, bd, ld"},
       {"significance", "P", "The chance that right data fail (0.001)"},
       {"allow", "EPS",
        "Accept this bias in cumulative distributions, or this share of a curve's peak"},
       {"map", "ROLE=COL",
        "Columns by name or number, and labels: time=rt,wall=2,left=0,right=1,none=-999", true},
       {"at", "T", "The time of a snapshot that has no time column"},
       {"until", "T", "The time at which walkers were stopped"},
       {"time-scale", "S", "The problem's time is S × (the file's − T); for steps, their length"},
       {"time-offset", "T", "The file's time at the release"},
       {"wide", "", "The time comes first, and then one column for each walker"},
       {"axis", "x|y|z", "The normal of a slab (x), or the axis of a cylinder (z)"},
       {"center", "X,Y,Z", "The origin of the problem in the file's coordinates"},
       {"where", "FORMULA", "Keep the rows for which this is true, as in \"type==1 && rt>0.1\""},
       {"by", "KEY=COL", "Each row has its own value of this key; repeatable", true}});
  return flags_of(std::move(own), {"clock", "threads", "set", "out", "format", "plot"});
}

}  // namespace

std::vector<Command> data_commands() {
  return {
      {.name = "check",
       .help = "Compare a simulator's output with the exact law",
       .examples =
           "  skewdiff check interface.toml exits.csv\n"
           "  my-engine | skewdiff check interface.toml - --model bd --set bd.time_step=0.01\n",
       .flags = data_flags(
           {{"spacings", "H1,H2", "Of a solver's files, from coarse to fine: measures the order"},
            {"steps", "", "Test each step of trajectories, wherever they began"}}),
       .run = check_data,
       .data_help = "Exits, positions, a histogram, a curve or a profile; - is standard input"},
      {.name = "fit",
       .help = "Estimate keys of the problem from data",
       .examples =
           "  skewdiff fit interface.toml exits.csv --free calculus --free layer.2.viscosity\n",
       .flags = data_flags({{"free", "KEY[=LOW:HIGH]",
                             "A numeric key, time_offset or time_scale; repeatable", true}}),
       .run = fit_data,
       .data_help = "As for check, or trajectories; - is standard input"}};
}

}  // namespace skewdiff::cli
