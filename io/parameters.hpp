#pragma once

#include <skewdiff/model/profile.hpp>

#include "io/key.hpp"

namespace skewdiff {

/// The values of a `[parameters]` table, whose entries may be formulas of each other in any order.
/// Refuses a cycle and an unknown name.
Parameters read_parameters(const Key& table);

}  // namespace skewdiff
