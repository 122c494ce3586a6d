#pragma once

#include <initializer_list>
#include <string_view>
#include <vector>

/// What the program knows of each of its commands: the help, the flags and the work.
namespace skewdiff::cli {

enum ExitStatus { done = 0, failed = 1, bad_input = 2, not_delivered = 3 };

struct Flag {
  const char* name;   ///< without the dashes
  const char* value;  ///< its name in the help; empty for a switch
  const char* help;
  bool repeats = false;  ///< otherwise the last one counts
};

class Invocation;

struct Command {
  const char* name;
  const char* help;
  const char* examples;
  std::vector<Flag> flags;
  ExitStatus (*run)(Invocation&);
  bool takes_problem = true;
  const char* data_help = nullptr;  ///< for a command that takes DATA files after PROBLEM
};

/// A command's `own` flags, followed by those among the flags of the questions that are `shared`.
std::vector<Flag> flags_of(std::vector<Flag> own, std::initializer_list<std::string_view> shared);

/// curves, density, summary and sample.
std::vector<Command> question_commands();
/// Those that read a simulator's or an experiment's data.
std::vector<Command> data_commands();
Command reproduce_command();

}  // namespace skewdiff::cli
