#pragma once

#include <skewdiff/io/samples_file.hpp>
#include <skewdiff/validation/check.hpp>

namespace skewdiff {

/// What the command line and Python do with one or more data sets: with `spacings` measure their
/// order, and else join them. They are tested as steps if they were read as trajectories.
CheckReport check_data_sets(const ProblemFile& problem, std::vector<Table> sets,
                            const std::vector<double>& spacings, const CheckOptions& options);

}  // namespace skewdiff
