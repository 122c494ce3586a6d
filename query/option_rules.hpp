#pragma once

#include <skewdiff/model/options.hpp>

namespace skewdiff {

enum class Question { curves, density, summary, sample };

/// Refuses options that are out of range, contradict each other or mean nothing for the question.
void check_options(const Options& options, Question question);

/// The options with a seed, if they have walkers. A team agrees on it.
Options seeded(Options options);

}  // namespace skewdiff
