#pragma once

#include "solvers/estimates.hpp"
#include "solvers/inversion/transform.hpp"
#include "solvers/request.hpp"

namespace skewdiff {

/// Inverts every transform at every time on a few hyperbolas, each shared by a window of times.
/// The errors are absolute: near `accuracy` times the size of the function over the window.
Estimates invert_on_fixed_contours(Transform& transform, const Request& request, double accuracy);

}  // namespace skewdiff
