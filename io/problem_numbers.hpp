#pragma once

#include <map>
#include <skewdiff/io/problem_file.hpp>
#include <string>

namespace skewdiff {

/// The keys that are written as plain numbers, by their paths in lower case: "parameters.k",
/// "layer.1.x.2". The rows of tables are left out.
std::map<std::string, double> numbers_of(const ProblemFile& file);

}  // namespace skewdiff
