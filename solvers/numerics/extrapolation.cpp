#include "solvers/numerics/extrapolation.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace skewdiff {
namespace {

/// Coarser meshes than these lie outside the range where the series holds.
constexpr std::size_t most_levels = 7;

/// Two limits can agree by chance while both are wrong, so a change counts as no less than this
/// share of the one before.
constexpr double fastest_convergence = 0.25;

/// The error per unit of the last change. The first meshes may be too coarse for the series to
/// hold, and the first change has no earlier one to expose a chance agreement.
double caution(std::size_t parts) {
  if (parts == 2) return 1000;
  return parts == 3 ? 8 : 2;
}

}  // namespace

std::size_t Extrapolation::next_parts() const {
  if (levels_.empty()) return 1;
  const std::size_t last = levels_.back().parts;
  return last == 1 ? 2 : (std::has_single_bit(last) ? last * 3 / 2 : last * 4 / 3);
}

void Extrapolation::add(Estimates level) {
  const std::size_t parts = next_parts();
  if (levels_.size() == most_levels) levels_.pop_front();
  Estimates limit(level.values.size() / level.times, level.times);
  levels_.push_back({parts, std::move(level)});
  for (const Level& one : levels_) {
    // The Lagrange weight at 0.
    double weight = 1;
    for (const Level& other : levels_) {
      const double ratio = static_cast<double>(other.parts) / static_cast<double>(one.parts);
      if (&other != &one) weight /= 1 - ratio * ratio;
    }
    for (std::size_t i = 0; i < limit.values.size(); ++i) {
      limit.values[i] += weight * one.estimates.values[i];
      limit.errors[i] += std::abs(weight) * one.estimates.errors[i];
    }
  }
  last_change_.resize(limit_.values.size());
  for (std::size_t i = 0; i < limit_.values.size(); ++i) {
    const double change = std::abs(limit.values[i] - limit_.values[i]);
    limit.errors[i] += std::max(caution(parts) * change, fastest_convergence * last_change_[i]);
    last_change_[i] = change;
  }
  for (const Level& one : levels_) limit.leave_undefined(one.estimates.undefined);
  limit_ = std::move(limit);
}

void add_mesh_error(Estimates& estimates, const Estimates& halved) {
  for (std::size_t i = 0; i < estimates.values.size(); ++i) {
    estimates.errors[i] += 4.0 / 3 * std::abs(halved.values[i] - estimates.values[i]);
  }
  estimates.leave_undefined(std::vector(estimates.undefined));
  estimates.leave_undefined(halved.undefined);
}

}  // namespace skewdiff
