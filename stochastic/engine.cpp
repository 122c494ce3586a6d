#include "stochastic/engine.hpp"

#include <algorithm>

namespace skewdiff {

Batch::Batch(const Plan& plan, std::uint64_t first, std::size_t count)
    : first_(first), layers_(plan.layers), width_(width(plan)), values_(count * width_) {
  for (std::size_t i = 0; i < count; ++i) {
    std::ranges::fill((*this)[i].places, std::numeric_limits<double>::quiet_NaN());
  }
}

}  // namespace skewdiff
