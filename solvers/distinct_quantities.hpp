#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "solvers/request.hpp"

namespace skewdiff {

/// A request without repeats: a wall's flux and fpt differ by a factor, so one serves for both.
struct DistinctQuantities {
  /// Leaves out the moments of x, and the quantities of a wall that is not `kept`. `rate` is
  /// Kind::flux or Kind::fpt.
  DistinctQuantities(const Request& full, std::array<bool, 2> kept, Quantity::Kind rate)
      : request(full) {
    request.quantities.clear();
    std::array<std::optional<std::size_t>, 2> rate_row;
    for (const Quantity& quantity : full.quantities) {
      const bool is_rate =
          quantity.kind == Quantity::Kind::flux || quantity.kind == Quantity::Kind::fpt;
      if (quantity.is_moment() || (quantity.is_at_wall() && !kept[quantity.index])) {
        rows.emplace_back();
      } else if (is_rate && rate_row[quantity.index]) {
        rows.push_back(rate_row[quantity.index]);
      } else {
        rows.emplace_back(request.quantities.size());
        if (is_rate) rate_row[quantity.index] = rows.back();
        request.quantities.push_back(is_rate ? Quantity{rate, quantity.index} : quantity);
      }
    }
  }

  Request request;
  std::vector<std::optional<std::size_t>> rows;  ///< where each quantity of the full request is
};

}  // namespace skewdiff
