#include "cli/arguments.hpp"

#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <skewdiff/model/version.hpp>

#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff::cli {
namespace {

constexpr const char* exit_statuses =
    "\nExit status: 0 done, 1 a check or claim failed, 2 bad input,\n"
    "3 tolerance not reached or output not written.";

std::vector<Command> all_commands() {
  std::vector<Command> commands = question_commands();
  for (Command& command : data_commands()) commands.push_back(std::move(command));
  commands.push_back(reproduce_command());
  return commands;
}

void add_flag(CLI::App& parser, const Flag& flag, Arguments& arguments) {
  const std::string dashed = std::string("--") + flag.name;
  const auto keep = [&arguments, name = flag.name](const std::vector<std::string>& values) {
    arguments.flags[name] = values;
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

void add_command(CLI::App& app, const Command& command, Arguments& arguments) {
  CLI::App& parser = *app.add_subcommand(command.name, command.help);
  parser.footer(std::string("Examples:\n") + command.examples + exit_statuses);
  if (command.takes_problem) {
    parser.add_option("PROBLEM", arguments.problem, "A problem (TOML) or a result (JSON)")
        ->type_name("");
  }
  if (command.data_help)
    parser.add_option("DATA", arguments.data, command.data_help)->type_name("");
  for (const Flag& flag : command.flags) add_flag(parser, flag, arguments);
  add_flag(parser, {"no-mpi", "", "Under mpirun or srun, let each process work alone"}, arguments);
}

[[noreturn]] void refuse_unknown(std::string_view kind, std::string_view given,
                                 const std::vector<std::string>& names) {
  refuse("the {} {} is unknown; {}", kind, in_quotes(given),
         alternatives(given, std::vector<std::string_view>(names.begin(), names.end())));
}

[[noreturn]] void refuse_extra(const std::vector<Command>& commands, std::string_view chosen,
                               const std::string& word) {
  const std::string given = word.substr(0, word.find('='));
  std::vector<std::string> names;
  if (chosen.empty()) {
    for (const Command& command : commands) names.emplace_back(command.name);
    refuse_unknown("command", given, names);
  }
  if (!word.starts_with("--"))
    refuse("{0} does not take the argument {1}; see skewdiff {0} --help", chosen, in_quotes(word));
  std::vector<std::string_view> takers;
  for (const Command& command : commands) {
    for (const Flag& flag : command.flags) {
      const std::string dashed = std::string("--") + flag.name;
      if (command.name == chosen) names.push_back(dashed);
      if (dashed == given) takers.emplace_back(command.name);
    }
  }
  if (!takers.empty())
    refuse("{} does not apply to {}; it is for: {}", given, chosen, fmt::join(takers, " "));
  refuse_unknown("flag", given, names);
}

}  // namespace

Arguments parse_arguments(int count, const char* const* words) {
  Arguments arguments;
  CLI::App app("Diffusion through media whose diffusivity jumps or varies, in any calculus.",
               "skewdiff");
  app.allow_extras()->require_subcommand(0, 1);
  app.set_version_flag("--version", fmt::format("skewdiff {}", version()));
  const std::vector<Command> commands = all_commands();
  std::string examples = "Examples:\n";
  // To register every command's flags would take half the instructions of a short run.
  const auto named =
      std::ranges::find(commands, std::string_view(count > 1 ? words[1] : ""), &Command::name);
  for (const Command& command : commands) {
    if (named == commands.end() || &*named == &command) add_command(app, command, arguments);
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
  // CLI11 obeys a "--", but also lists it among the words that are left over.
  for (const std::string& extra : app.remaining(true)) {
    if (extra != "--") refuse_extra(commands, arguments.command, extra);
  }
  if (arguments.command.empty()) refuse("a command is missing\n\n{}", app.help());
  const Command& chosen = *std::ranges::find(commands, arguments.command, &Command::name);
  if (chosen.takes_problem && arguments.problem.empty())
    refuse("{0} needs a problem file; see skewdiff {0} --help", arguments.command);
  arguments.takes_data = chosen.data_help != nullptr;
  arguments.run = chosen.run;
  return arguments;
}

}  // namespace skewdiff::cli
