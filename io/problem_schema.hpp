#pragma once

#include <skewdiff/model/problem.hpp>

#include "io/key_tree.hpp"
#include "io/profile_reader.hpp"

namespace skewdiff {

/// The problem that the keys describe.
Problem build_problem(const KeyTree& keys, const ProfileSources& sources);

}  // namespace skewdiff
