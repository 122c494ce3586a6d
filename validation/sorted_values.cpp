#include "validation/sorted_values.hpp"

#include <algorithm>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <cmath>

namespace skewdiff {

SortedValues::SortedValues(std::vector<double> values) : values_(std::move(values)) {
  if (!std::ranges::is_sorted(values_)) boost::sort::pdqsort(values_.begin(), values_.end());
  // Fewer distinct values than this are a law of their own, such as that of a few hops.
  constexpr int least_levels = 10;
  int levels = 0;
  for (auto at = values_.begin(); at != values_.end() && levels < least_levels;
       at = std::upper_bound(at, values_.end(), *at))
    ++levels;
  has_levels_ = levels == least_levels;
}

double SortedValues::count_up_to(double edge) const {
  return static_cast<double>(std::ranges::upper_bound(values_, edge) - values_.begin());
}

std::vector<double> SortedValues::quantiles(std::size_t most) const {
  std::vector<double> cuts;
  for (std::size_t k = 1; k <= most && !values_.empty(); ++k)
    cuts.push_back(values_[k * values_.size() / (most + 1)]);
  cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());
  return cuts;
}

std::vector<double> SortedValues::quantiles_with_tails(std::size_t most, std::size_t fewest) const {
  std::vector<double> cuts = quantiles(most);
  for (std::size_t beyond = values_.size() / (most + 1) / 2; beyond >= fewest; beyond /= 2)
    cuts.insert(cuts.end(), {values_[beyond - 1], values_[values_.size() - beyond]});
  return sorted_distinct(std::move(cuts));
}

double SortedValues::common_step(double origin) const {
  if (values_.empty()) return 0;
  // Sums of one step differ in their last digits, so closer values than this are one.
  const double blur = 1e-7 * (values_[values_.size() / 2] - origin);
  double step = HUGE_VAL;
  for (std::size_t i = 1; i <= values_.size() / 2; ++i) {
    if (values_[i] - values_[i - 1] > blur) step = std::min(step, values_[i] - values_[i - 1]);
  }
  if (std::isinf(step) || step < 10 * blur) return 0;
  // Each further value makes the step more precise, and so fit to judge the next.
  for (const double value : quantiles_with_tails(100, 1)) {
    const double steps = std::round((value - origin) / step);
    if (std::abs(value - origin - steps * step) > 0.1 * step) return 0;
    if (steps > 0) step = (value - origin) / steps;
  }
  return step;
}

Bracket SortedValues::unrounded(double edge) const {
  if (!has_levels_) return {edge, edge};

  const auto next = [&](double value) {
    const auto found = std::ranges::upper_bound(values_, value);
    return found == values_.end() ? HUGE_VAL : *found;
  };
  const auto previous = [&](double value) {
    const auto found = std::ranges::lower_bound(values_, value);
    return found == values_.begin() ? -HUGE_VAL : found[-1];
  };
  const auto is_tied = [&](double value) {
    return std::ranges::equal_range(values_, value).size() > 1;
  };
  const double above = next(edge);
  const double below = previous(above);
  if (!is_tied(below) && !is_tied(above)) return {edge, edge};
  // A gap that is much wider than its neighbours is no step of the rounding, but missing samples.
  const double beside = std::min(std::isinf(below) ? HUGE_VAL : below - previous(below),
                                 std::isinf(above) ? HUGE_VAL : next(above) - above);
  const double step = above - below <= 10.5 * beside ? above - below : beside;
  return {std::max(below, edge - step), std::min(above, edge + step)};
}

std::vector<double> sorted_distinct(std::vector<double> values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

std::vector<double> distinct_ends(const std::vector<Bracket>& ranges) {
  std::vector<double> ends;
  for (const Bracket& range : ranges) ends.insert(ends.end(), {range.low, range.high});
  return sorted_distinct(std::move(ends));
}

std::size_t index_in(const std::vector<double>& rising, double value) {
  return static_cast<std::size_t>(std::ranges::lower_bound(rising, value) - rising.begin());
}

}  // namespace skewdiff
