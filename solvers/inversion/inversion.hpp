#pragma once

#include "solvers/estimates.hpp"
#include "solvers/inversion/transform.hpp"
#include "solvers/request.hpp"

namespace skewdiff {

/// The request's quantities from their transforms, which must come in the same order. Fixed
/// contours give most values, or under a strong drift parabolas. Those that miss the tolerance, or
/// 8 digits in a tail, get a contour through their saddle point and, if the transform offers them,
/// more digits.
///
/// A missed tolerance shows in the errors.
Estimates invert(Transform& transform, const Request& request, TypicalSizes& sizes);

}  // namespace skewdiff
