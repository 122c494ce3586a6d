#pragma once

#include <skewdiff/model/options.hpp>
#include <skewdiff/model/problem.hpp>

#include "query/option_rules.hpp"

namespace skewdiff {

/// Validates the problem, and refuses one with a feature that the model lacks, with its walkers or
/// without as the options say. The message names the feature, and the models that have them all.
void check_capabilities(const Problem& problem, const Options& options, Question question);

}  // namespace skewdiff
