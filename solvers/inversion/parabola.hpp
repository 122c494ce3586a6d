#pragma once

#include <cstddef>
#include <span>

#include "solvers/estimates.hpp"
#include "solvers/inversion/transform.hpp"
#include "solvers/request.hpp"

namespace skewdiff {

/// Inverts some outputs at the times from `first` to before `end`, which span a factor of 2 at
/// most, and keeps each result that is better than the estimate.
///
/// Under a drift a transform holds delays e^(−sT), which grow to the left, and the poles of a ring
/// leave the real axis. Both stay inside the parabola Re s = −(D/v²)(Im s)², so a contour as flat
/// as that is safe where a hyperbola is not. Its nodes number about 20 √Pe.
void improve_on_parabola(Transform& transform, const Request& request, std::size_t first,
                         std::size_t end, std::span<const std::size_t> outputs,
                         Estimates& estimates);

}  // namespace skewdiff
