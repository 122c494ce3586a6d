#pragma once

#include <map>
#include <skewdiff/model/problem.hpp>
#include <string>

#include "io/key_tree.hpp"

namespace skewdiff {

/// The problem that the keys describe. `profiles` holds, by path, those that were given in code.
Problem build_problem(const KeyTree& keys, const std::map<std::string, Profile>& profiles);

}  // namespace skewdiff
