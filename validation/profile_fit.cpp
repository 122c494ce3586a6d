#include "validation/profile_fit.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <boost/math/tools/toms748_solve.hpp>
#include <cmath>

namespace skewdiff {
namespace {

constexpr double rise_at_95_percent = 3.841;

}  // namespace

ProfileFit fit_parameter(const std::function<double(double)>& misfit,
                         const std::vector<double>& candidates, double preferred,
                         bool is_discrete) {
  std::vector<double> values(candidates.size());
  std::ranges::transform(candidates, values.begin(), misfit);
  const auto [least, most] = std::ranges::minmax(values);
  if (most - least < 1e-3) return {{preferred, candidates.front(), candidates.back()}, least};

  const auto best = static_cast<std::size_t>(std::ranges::min_element(values) - values.begin());
  ProfileFit result{{candidates[best], candidates[best], candidates[best]}, least};
  if (is_discrete) return result;
  const double from = candidates[std::max<std::size_t>(best, 1) - 1];
  const double to = candidates[std::min(best + 1, candidates.size() - 1)];
  // Brent's tolerance is absolute near 0, so the search runs over a share of the bracket.
  std::uintmax_t evaluations = 20;
  const auto [share, minimum] = boost::math::tools::brent_find_minima(
      [&](double u) { return misfit(std::lerp(from, to, u)); }, 0.0, 1.0, 14, evaluations);
  if (minimum < least) result = {{std::lerp(from, to, share)}, minimum};

  // The root of the rise is nearly linear in the parameter, so few steps find the limit.
  const auto beyond = [&](double value) {
    return std::sqrt(std::max(0.0, value - result.misfit)) - std::sqrt(rise_at_95_percent);
  };
  const auto limit = [&](int direction) {
    for (auto i = static_cast<std::ptrdiff_t>(best); i >= 0 && i < std::ssize(candidates);
         i += direction) {
      const double distance =
          (candidates[static_cast<std::size_t>(i)] - result.fit.value) * direction;
      const double there = beyond(values[static_cast<std::size_t>(i)]);
      if (distance <= 0 || there <= 0) continue;
      std::uintmax_t steps = 8;
      const auto bracket = boost::math::tools::toms748_solve(
          [&](double away) { return beyond(misfit(result.fit.value + direction * away)); }, 0.0,
          distance, beyond(result.misfit), there, boost::math::tools::eps_tolerance<double>(6),
          steps);
      return result.fit.value + direction * bracket.second;
    }
    return direction < 0 ? candidates.front() : candidates.back();
  };
  result.fit.low = limit(-1);
  result.fit.high = limit(1);
  return result;
}

}  // namespace skewdiff
