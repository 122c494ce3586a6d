#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/command.hpp"

namespace skewdiff::cli {

/// The command line as text.
struct Arguments {
  std::string command;
  ExitStatus (*run)(Invocation&) = nullptr;
  std::string problem;
  std::vector<std::string> data;  ///< the files after the problem
  bool takes_data = false;
  std::map<std::string, std::vector<std::string>> flags;  ///< by name, without the dashes

  /// What to print instead of running, for --help and --version.
  std::optional<std::string> reply;

  bool has(const std::string& flag) const { return flags.contains(flag); }
  std::optional<std::string> text(const std::string& flag) const {
    return has(flag) ? std::optional(flags.at(flag).back()) : std::nullopt;
  }
  std::vector<std::string> list(const std::string& flag) const {
    return has(flag) ? flags.at(flag) : std::vector<std::string>{};
  }
};

/// Throws InputError for a command line that is not understood.
Arguments parse_arguments(int count, const char* const* words);

}  // namespace skewdiff::cli
