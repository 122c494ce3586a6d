#pragma once

#include <cstddef>
#include <optional>
#include <skewdiff/model/results.hpp>
#include <string>
#include <vector>

#include "io/figure.hpp"

namespace skewdiff {

/// A figure for the table of `curves`, `density` or a swept `summary`. Its first `axes` columns are
/// those of a sweep. All `chosen` columns are drawn; without any, the usual ones are. The estimates
/// of walkers are drawn over their `exact` twin.
Figure figure_of(const Table& table, std::size_t axes, const std::vector<std::string>& chosen = {},
                 const std::optional<Table>& exact = {});

}  // namespace skewdiff
