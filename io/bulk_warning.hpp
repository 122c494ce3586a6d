#pragma once

#include <skewdiff/io/problem_file.hpp>
#include <skewdiff/model/results.hpp>
#include <span>

namespace skewdiff {

/// The permeability is that from a bath at U = 0, but a free energy in a file has an arbitrary
/// zero. Warns if such a potential is not 0 at the left wall and has no `offset`. `axes` are a
/// sweep's.
void warn_of_bulk_potential(const ProblemFile& file, std::span<const Column> axes,
                            Diagnostics& diagnostics);

}  // namespace skewdiff
