#pragma once

#include <optional>
#include <skewdiff/io/problem_file.hpp>
#include <skewdiff/model/options.hpp>

#include "cli/arguments.hpp"

namespace skewdiff::cli {

/// PROBLEM with --set applied, if the command takes one. With a team, standard input reaches all
/// its members, and they are refused unless all ask the same question.
std::optional<ProblemFile> agreed_problem(const Arguments& arguments, Team* team);

}  // namespace skewdiff::cli
