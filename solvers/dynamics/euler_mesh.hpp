#pragma once

#include <vector>

#include "solvers/dynamics/euler_rule.hpp"

namespace skewdiff {

/// The edges of elements on which the law of the walk is close to a polynomial from step
/// `first_step` on. The law is smooth on the scale of one step's spread σ everywhere, and varies
/// that fast only beside walls, jumps and the start. So elements are 2σ wide there, and double in
/// width from one to the next. Each `refinement` halves those that are wider than σ.
std::vector<double> euler_mesh(EulerRule& rule, double first_step, double tolerance,
                               int refinement);

}  // namespace skewdiff
