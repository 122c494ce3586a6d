#pragma once

#include <cstddef>
#include <optional>
#include <skewdiff/model/results.hpp>
#include <string>
#include <vector>

#include "io/figure.hpp"

namespace skewdiff {

struct Drawing {
  std::size_t axes = 0;                ///< the table's first columns that are those of a sweep
  std::vector<std::string> columns{};  ///< all of these are drawn; without any, the usual ones
  bool has_amounts = false;            ///< of a concentration problem, not probabilities
  std::optional<Table> exact{};        ///< the law that the table's walkers estimate
};

/// A figure for the table of `curves`, `density` or a swept `summary`.
Figure figure_of(const Table& table, const Drawing& drawing);

}  // namespace skewdiff
