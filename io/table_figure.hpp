#pragma once

#include <cstddef>
#include <skewdiff/model/results.hpp>

#include "io/figure.hpp"

namespace skewdiff {

/// A figure for the table of `curves`, `density` or a swept `summary`. Its first `axes` columns are
/// those of a sweep.
Figure figure_of(const Table& table, std::size_t axes);

}  // namespace skewdiff
