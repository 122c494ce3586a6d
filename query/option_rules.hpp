#pragma once

#include <skewdiff/model/options.hpp>
#include <string_view>

namespace skewdiff {

enum class Question { curves, density, summary, sample };

/// Refuses options that are out of range, contradict each other or mean nothing for the question.
void check_options(const Options& options, Question question);

/// The options with a seed, if they have walkers. A team agrees on it.
Options seeded(Options options);

/// Refuses --method, --integrator and --cells, for a subject that has only one solver.
void refuse_solver_choices(const Options& options, std::string_view subject);

}  // namespace skewdiff
