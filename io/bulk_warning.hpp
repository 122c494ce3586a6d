#pragma once

#include <skewdiff/io/problem_file.hpp>
#include <skewdiff/model/results.hpp>
#include <span>

namespace skewdiff {

/// The permeability is that from a bath at U = 0, but a free energy in a file has an arbitrary
/// zero. Warns if the first such potential has no `offset`, and begins with a step from the bath or
/// from the layer before it. `axes` are a sweep's.
void warn_of_bulk_potential(const ProblemFile& file, std::span<const Column> axes,
                            Diagnostics& diagnostics);

}  // namespace skewdiff
