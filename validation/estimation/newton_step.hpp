#pragma once

#include <functional>
#include <vector>

#include "validation/estimation/search.hpp"

/// The linear algebra of a search, for the model  deviance(x) ≈ deviance(0) + 2 gᵀx + xᵀHx.
/// Negative curvature counts as positive, so that a step always leads down.
namespace skewdiff {

/// gᵀH⁻¹g: by how much the deviance can fall.
double newton_decrement(const std::vector<double>& gradient, const SquareMatrix& hessian);

/// One step of Levenberg and Marquardt's method, at most `radius` long. It is shortened until
/// `change`, the true change of the deviance, is negative. The caller keeps what it likes.
void trust_region_step(const std::vector<double>& gradient, const SquareMatrix& hessian,
                       double radius,
                       const std::function<double(const std::vector<double>&)>& change);

}  // namespace skewdiff
