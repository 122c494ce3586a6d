#include "solvers/chain/chain_algebra.hpp"

#include <algorithm>
#include <limits>
#include <vector>

#include "model/quantity.hpp"

namespace skewdiff {
namespace {

/// Visits the sites from the other end toward `side`, with each one's chance to reach the next
/// before it leaves at the other end.
template <class Visit>
void approach(const Chain& chain, std::size_t side, Visit visit) {
  long double escape = 1;  // the chance that a hop backward never returns
  for (std::size_t k = 0; k < chain.size(); ++k) {
    const std::size_t i = side == right_side ? k : chain.size() - 1 - k;
    const Chain::Site& site = chain.sites[i];
    const long double onward = side == right_side ? site.right_rate : site.left_rate;
    const long double lost = (side == right_side ? site.left_rate : site.right_rate) * escape;
    const long double inverse = onward > 0 ? 1 / (onward + lost) : 0;
    escape = lost * inverse;
    visit(i, onward * inverse);
  }
}

}  // namespace

bool is_closed(const Chain& chain) {
  return chain.sites.front().left_rate == 0 && chain.sites.back().right_rate == 0;
}

std::array<double, 2> exit_probabilities(const Chain& chain) {
  std::array<double, 2> probabilities{};
  for (const std::size_t side : both_sides) {
    long double carried = 0;
    approach(chain, side, [&](std::size_t i, long double chance) {
      carried = (carried + chain.sites[i].start) * chance;
    });
    probabilities[side] = static_cast<double>(carried) + chain.absorbed_at_start[side];
  }
  return probabilities;
}

Chain conditioned_on(const Chain& chain, std::size_t side) {
  Chain result = chain;
  std::vector<std::pair<std::size_t, long double>> chances;
  chances.reserve(chain.size());
  long double chance_behind = 0;
  approach(chain, side, [&](std::size_t i, long double chance) {
    Chain::Site& site = result.sites[i];
    double& onward = side == right_side ? site.right_rate : site.left_rate;
    double& backward = side == right_side ? site.left_rate : site.right_rate;
    onward = static_cast<double>(onward / chance);
    backward = static_cast<double>(backward * chance_behind);
    chances.emplace_back(i, chance_behind = chance);
  });
  // The start is weighted by each site's chance to reach the end, in logarithms for range.
  std::ranges::reverse(chances);
  long double log_reach = 0;
  long double largest = std::log(static_cast<long double>(chain.absorbed_at_start[side]));
  for (auto& [i, weight] : chances) {
    log_reach += std::log(weight);
    weight = log_reach + std::log(static_cast<long double>(chain.sites[i].start));
    largest = std::max(largest, weight);
  }
  const long double at_once =
      std::exp(std::log(static_cast<long double>(chain.absorbed_at_start[side])) - largest);
  long double total = at_once;
  for (auto& [i, weight] : chances) total += (weight = std::exp(weight - largest));
  for (const auto& [i, weight] : chances)
    result.sites[i].start = static_cast<double>(weight / total);
  result.absorbed_at_start = {};
  result.absorbed_at_start[side] = static_cast<double>(at_once / total);
  return result;
}

double slowest_rate(const Chain& chain, RatePrecision precision) {
  const std::size_t enough = is_closed(chain) ? 2 : 1;
  if (chain.size() < enough) return std::numeric_limits<double>::infinity();
  // Sturm's count: −Q − rate has as many negative pivots as there are slower modes.
  const auto is_past = [&](double rate) {
    std::size_t modes = 0;
    double escape = 1;
    for (const Chain::Site& site : chain.sites) {
      const double admittance = site.left_rate * escape - rate;
      double pivot = admittance + site.right_rate;
      if (pivot == 0) pivot = -std::numeric_limits<double>::epsilon() * rate;
      if (pivot < 0 && ++modes == enough) return true;
      escape = admittance / pivot;
    }
    return false;
  };
  double root_time = 0;
  for (const Chain::Site& site : chain.sites)
    root_time += 1 / std::sqrt(site.left_rate + site.right_rate);
  return threshold_rate(is_past, 1 / (root_time * root_time), precision);
}

double least_rest_probability(const Chain& chain) {
  double least = 1;
  for (const Chain::Site& site : chain.sites)
    least = std::min(least, rest_probability(chain, site));
  return least;
}

}  // namespace skewdiff
