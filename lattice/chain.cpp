#include <algorithm>
#include <cmath>
#include <limits>
#include <skewdiff/lattice/chain.hpp>

#include "model/refuse.hpp"

namespace skewdiff {

Tridiagonal generator(const Chain& chain) {
  Tridiagonal matrix;
  for (std::size_t i = 0; i < chain.size(); ++i) {
    const Chain::Site& site = chain.sites[i];
    matrix.diagonal.push_back(-site.leaving_rate());
    if (i > 0) matrix.upper.push_back(site.left_rate);
    if (i + 1 < chain.size()) matrix.lower.push_back(site.right_rate);
  }
  if (chain.is_ring()) {
    matrix.first_row_end = chain.sites.back().right_rate;
    matrix.last_row_start = chain.sites.front().left_rate;
  }
  return matrix;
}

Tridiagonal transition_matrix(const Chain& chain) {
  if (!(chain.time_step > 0)) refuse("a chain without a time step has no transition matrix");
  Tridiagonal matrix = generator(chain);
  for (double& entry : matrix.lower) entry *= chain.time_step;
  for (double& entry : matrix.upper) entry *= chain.time_step;
  matrix.first_row_end *= chain.time_step;
  matrix.last_row_start *= chain.time_step;
  for (std::size_t i = 0; i < chain.size(); ++i)
    matrix.diagonal[i] = rest_probability(chain, chain.sites[i]);
  return matrix;
}

double rest_probability(const Chain& chain, const Chain::Site& site) {
  const double rest = 1 - site.leaving_rate() * chain.time_step;
  return rest < 1e-14 ? 0 : rest;
}

double step_at(double time, double time_step) {
  const double steps = time / time_step;
  const double nearest = std::round(steps);
  // Covers a τ typed to 12 digits, but never more than a sliver of a step unless t is that coarse.
  const double rounding =
      std::max(std::min(1e-11 * steps, 1e-4), 4 * std::numeric_limits<double>::epsilon() * steps);
  return nearest - steps <= rounding ? nearest : std::floor(steps);
}

}  // namespace skewdiff
