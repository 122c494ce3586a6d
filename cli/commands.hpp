#pragma once

#include <skewdiff/model/options.hpp>

#include "cli/arguments.hpp"

namespace skewdiff::cli {

enum ExitStatus { done = 0, failed = 1, bad_input = 2, not_delivered = 3 };

/// `team` may be null. Only its first member writes.
ExitStatus run(const Arguments& arguments, Team* team);

}  // namespace skewdiff::cli
