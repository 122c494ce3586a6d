#pragma once

#include <functional>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/results.hpp>
#include <span>
#include <vector>

namespace skewdiff {

/// Answers one point of a sweep, given a value for each axis. It must pass the options on.
using SweepPoint = std::function<Table(std::span<const double> values, const Options& options)>;

/// Answers every combination of the axes' values, the last axis fastest, and joins the tables
/// behind a leading column for each axis. Threads and a team share the points, or with walkers the
/// walkers of each point; all points then use one seed. A column that a point lacks holds NaN.
Table sweep(const std::vector<Column>& axes, const SweepPoint& answer, const Options& options = {});

}  // namespace skewdiff
