#include "cli/arguments.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <array>
#include <skewdiff/model/version.hpp>

#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff::cli {
namespace {

struct Flag {
  const char* name;
  const char* value;     ///< empty for a switch
  const char* commands;  ///< that take it
  const char* help;
  bool repeats = false;
};

constexpr const char* questions = "curves density summary";
constexpr const char* walks = "curves density summary sample";
constexpr const char* with_problem = "curves density summary sample check";

constexpr auto flags = std::to_array<Flag>({
    {"times", "GRID", "curves density sample", "100,1500,3e4 or lin:A:B:N or log:A:B:N"},
    {"x", "GRID", "density", "Positions; by default a grid with both limits at each interface"},
    {"columns", "A,B", "curves", "Compute only these, such as flux_left,survival", true},
    {"model", "NAME", walks, "continuum (default), mc1, mc2; with --walkers also bd, ld"},
    {"model", "NAME", "check", "Whose exact law: continuum (default), mc1, mc2"},
    {"method", "NAME", questions, "For the continuum: auto, laplace, volumes"},
    {"integrator", "NAME", questions, "For a chain: auto, contour, spectral, cvode"},
    {"clock", "NAME", with_problem, "For a lattice: discrete (default), continuous, mean"},
    {"tol", "X", questions, "Largest error as a share of a column's peak (1e-8; with cvode 1e-6)"},
    {"no-tails", "", questions, "Do not keep 8 digits down to 1e-30 of the peak in laplace"},
    {"cells", "N", questions, "One mesh of N equal cells in each layer, without error control"},
    {"walkers", "N", walks, "Estimate by Monte Carlo; 1e6 is a valid count"},
    {"waits", "NAME", walks, "How lattice walkers rest: auto, step, geometric"},
    {"until", "T", walks, "Stop the walkers at this time"},
    {"seed", "N", "curves density summary sample reproduce",
     "One seed gives the same bytes at any thread count"},
    {"threads", "N", "curves density summary sample check reproduce", "By default all cores"},
    {"set", "KEY=VALUE", with_problem,
     "Override the file, as in layer.2.viscosity=2000; repeatable", true},
    {"vary", "KEY=GRID", questions, "Sweep a key; repeatable; each adds a leading column", true},
    {"significance", "P", "check", "The chance that right samples fail (0.001)"},
    {"allow", "EPS", "check", "Accept this bias in the cumulative distributions"},
    {"map", "time=COL,wall=COL", "check", "Columns by name or number; t and x for positions", true},
    {"quick", "", "reproduce", "Use fewer walkers than the paper"},
    {"out", "PATH", "curves density summary sample check reproduce",
     "Write here, not to standard output"},
    {"format", "csv|json", with_problem, "JSON also holds the problem and the options"},
    {"plot", "FILE", "curves density summary check", "Draw to .svg, .png or .pdf with gnuplot"},
});

struct Command {
  const char* name;
  const char* help;
  const char* examples;
};

constexpr auto commands = std::to_array<Command>({
    {"curves", "Fluxes, first-passage densities, absorbed shares and masses against time",
     "  skewdiff curves interface.toml --times log:100:1e5:200 --columns flux_left\n"
     "  skewdiff curves interface.toml --model mc1 --walkers 1e5 --seed 1 --plot curves.svg\n"},
    {"density", "The density against position at given times",
     "  skewdiff density interface.toml --times 100,1500 --x lin:-25:25:101\n"},
    {"summary", "Probabilities, moments, times per layer and the stationary state",
     "  skewdiff summary interface.toml --vary layer.2.viscosity=log:1:100:21\n"},
    {"sample", "Raw walkers: their exits, or with --times their positions",
     "  skewdiff sample interface.toml --walkers 1e5 --seed 1 --out exits.csv\n"},
    {"check", "Compare a simulator's samples with the exact law",
     "  skewdiff check interface.toml exits.csv\n"
     "  my-engine | skewdiff check interface.toml - --map time=1,wall=2 --allow 0.01\n"},
    {"reproduce", "Redraw the paper's figures and test its claims",
     "  skewdiff reproduce --out report --quick\n"},
});

constexpr const char* exit_statuses =
    "\nExit status: 0 done, 1 a check or claim failed, 2 bad input,\n"
    "3 tolerance not reached or output not written.";

bool takes(std::string_view command, const Flag& flag) {
  return std::ranges::count(split(flag.commands, ' '), command) > 0;
}

void add_command(CLI::App& app, const Command& command, Arguments& arguments) {
  CLI::App& parser = *app.add_subcommand(command.name, command.help);
  parser.footer(std::string("Examples:\n") + command.examples + exit_statuses);
  const std::string_view name = command.name;
  if (name != "reproduce")
    parser.add_option("PROBLEM", arguments.problem, "A problem file (TOML)")->type_name("");
  if (name == "check") {
    parser.add_option("SAMPLES", arguments.samples, "Exits or positions; - is standard input")
        ->type_name("");
  }
  for (const Flag& flag : flags) {
    if (!takes(name, flag)) continue;
    const std::string dashed = std::string("--") + flag.name;
    const auto keep = [&arguments, &flag](const std::vector<std::string>& values) {
      arguments.flags[flag.name] = values;
      return true;
    };
    if (*flag.value == '\0') {
      parser.add_flag_callback(
          dashed, [keep] { keep({""}); }, flag.help);
    } else {
      parser.add_option(dashed, CLI::callback_t(keep), flag.help)
          ->type_name(flag.value)
          ->multi_option_policy(flag.repeats ? CLI::MultiOptionPolicy::TakeAll
                                             : CLI::MultiOptionPolicy::TakeLast);
    }
  }
}

[[noreturn]] void refuse_extra(std::string_view command, const std::string& word) {
  std::vector<std::string> names;
  if (command.empty()) {
    for (const Command& known : commands) names.emplace_back(known.name);
  } else if (!word.starts_with("--")) {
    refuse("{} does not take the argument {}; see skewdiff {} --help", command, in_quotes(word),
           command);
  }
  const std::string given = word.substr(0, word.find('='));
  for (const Flag& flag : flags) {
    const std::string dashed = std::string("--") + flag.name;
    if (takes(command, flag)) names.push_back(dashed);
    if (!command.empty() && dashed == given)
      refuse("{} does not apply to {}; it is for: {}", given, command, flag.commands);
  }
  refuse("the {} {} is unknown; {}", command.empty() ? "command" : "flag", in_quotes(given),
         alternatives(given, std::vector<std::string_view>(names.begin(), names.end())));
}

}  // namespace

Arguments parse_arguments(int count, const char* const* words) {
  Arguments arguments;
  CLI::App app("Diffusion through media whose diffusivity jumps or varies, in any calculus.",
               "skewdiff");
  app.allow_extras()->require_subcommand(0, 1);
  app.set_version_flag("--version", fmt::format("skewdiff {}", version()));
  std::string examples = "Examples:\n";
  for (const Command& command : commands) {
    add_command(app, command, arguments);
    examples += command.examples;
  }
  app.footer(examples + "\nFor a command's flags: skewdiff COMMAND --help" + exit_statuses);
  try {
    app.parse(count, words);
  } catch (const CLI::CallForHelp&) {
    arguments.reply = app.help();
  } catch (const CLI::CallForVersion& call) {
    arguments.reply = call.what() + std::string("\n");
  } catch (const CLI::ParseError& error) {
    refuse("{}", error.what());
  }
  if (arguments.reply) return arguments;
  if (!app.get_subcommands().empty()) arguments.command = app.get_subcommands().front()->get_name();
  if (const auto extras = app.remaining(true); !extras.empty())
    refuse_extra(arguments.command, extras.front());
  if (arguments.command.empty()) refuse("a command is missing\n\n{}", app.help());
  if (arguments.command != "reproduce" && arguments.problem.empty()) {
    refuse("{0} needs a problem file; see skewdiff {0} --help", arguments.command);
  }
  return arguments;
}

}  // namespace skewdiff::cli
