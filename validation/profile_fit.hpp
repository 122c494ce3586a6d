#pragma once

#include <functional>
#include <skewdiff/validation/check.hpp>
#include <vector>

namespace skewdiff {

struct ProfileFit {
  Fit fit;
  double misfit;
};

/// Minimises a deviance over one parameter, and finds where it has risen by χ²₁(95 %). The rising
/// `candidates` are tried first and bound the search; with `is_discrete` they are all there is.
/// Of equally good values the `preferred` one is taken.
ProfileFit fit_parameter(const std::function<double(double)>& misfit,
                         const std::vector<double>& candidates, double preferred,
                         bool is_discrete = false);

}  // namespace skewdiff
