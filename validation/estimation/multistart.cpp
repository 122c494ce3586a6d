#include "validation/estimation/multistart.hpp"

#include <algorithm>
#include <boost/random/sobol.hpp>
#include <cmath>
#include <map>

namespace skewdiff {
namespace {

/// To each side of the guess: a factor of 55 in a logarithmic coordinate.
constexpr double box_radius = 4;
constexpr std::size_t points_per_coordinate = 24;
constexpr std::size_t descents_per_coordinate = 4;
constexpr std::size_t most_descents = 12;

/// The points by their deviance.
std::multimap<double, Place> sobol_starts(Search& search) {
  const std::size_t size = search.guess().size();
  boost::random::sobol sobol(size);
  std::multimap<double, Place> starts;
  for (std::size_t k = 0; k < points_per_coordinate * size; ++k) {
    Place place = search.guess();
    for (std::size_t i = 0; i < size; ++i) {
      const auto [low, high] = search.range(i);
      place[i] = std::lerp(
          std::max(low, place[i] - box_radius), std::min(high, place[i] + box_radius),
          static_cast<double>(sobol()) / static_cast<double>(boost::random::sobol::max()));
    }
    if (const double deviance = search.deviance_at(place); std::isfinite(deviance))
      starts.emplace(deviance, std::move(place));
  }
  return starts;
}

}  // namespace

bool is_sound(const Minimum& minimum) {
  if (!minimum.has_converged) return false;
  const SquareMatrix covariance = covariance_at(minimum).matrix;
  for (std::size_t i = 0; i < covariance.size(); ++i) {
    if (covariance[i][i] > 1) return false;
  }
  return true;
}

Minimum multistart(Search& search, Minimum best, double tolerance,
                   const std::function<bool(const Place&)>& is_enough) {
  std::size_t descents = std::min(descents_per_coordinate * search.guess().size(), most_descents);
  int times_found = 1;
  for (const auto& [deviance, start] : sobol_starts(search)) {
    Minimum other = search.descend(start, tolerance);
    const double gain = best.misfit.deviance - other.misfit.deviance;
    if (gain > tolerance) {
      best = std::move(other);
      times_found = 1;
      if (is_enough(best.place)) break;
    } else if (gain > -tolerance && ++times_found >= 3 && is_sound(best)) {
      break;
    }
    if (--descents == 0) break;
  }
  return best;
}

}  // namespace skewdiff
