#pragma once

#include <functional>
#include <skewdiff/model/profile.hpp>
#include <vector>

namespace skewdiff {

/// A profile as it enters an integral, scaled so that a change of 1 is a large one.
struct Integrand {
  std::function<double(double)> value;
  const Profile* source;
};

/// Points from `left` to `right` between which every integrand is close to a polynomial and
/// changes by less than about 1. They include the rows of tables, and close in on any kink or
/// jump in a formula. A formula is probed at `probes` even points, so that narrow peaks are seen.
std::vector<double> smooth_pieces(const std::vector<Integrand>& integrands, double left,
                                  double right, std::size_t probes);

}  // namespace skewdiff
