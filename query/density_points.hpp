#pragma once

#include <skewdiff/model/problem.hpp>
#include <vector>

#include "model/quantity.hpp"

/// The places at which `density` reports, off a lattice.
namespace skewdiff {

/// About 200 even points with both ends of every segment, and more around a release that is still
/// too narrow for those. In a medium without a wall they span only where the matter is.
std::vector<Point> default_points(const Problem& problem, const std::vector<double>& times);

/// Refuses a place that is outside the medium, or where the density is infinite.
std::vector<Point> points_at(const Problem& problem, const std::vector<double>& x);

}  // namespace skewdiff
