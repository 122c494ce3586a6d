#include "query/time_axis.hpp"

#include <algorithm>
#include <functional>
#include <skewdiff/lattice/chain.hpp>
#include <skewdiff/model/grid.hpp>
#include <skewdiff/model/limits.hpp>

#include "model/refuse.hpp"

namespace skewdiff {

std::vector<double> times_up_to(double first, double last) {
  return log_grid(std::min(first, last / 100), last, 200);
}

TimeAxis::TimeAxis(const std::vector<double>& given, double time_step) : distinct_(given) {
  if (given.empty() || given.size() > limits::grid_points) {
    refuse("--times has {} values; allowed: 1 to {}", given.size(), limits::grid_points);
  }
  for (double& time : distinct_) {
    if (time != 0 && !(time >= limits::smallest_magnitude && time <= limits::largest_magnitude)) {
      refuse("--times {} is not allowed; a time must be 0, or from {} to {}", time,
             limits::smallest_magnitude, limits::largest_magnitude);
    }
    if (time_step > 0) time = step_at(time, time_step) * time_step;
  }
  if (std::ranges::adjacent_find(distinct_, std::greater_equal()) == distinct_.end()) return;
  const std::vector<double> times = distinct_;
  std::ranges::sort(distinct_);
  distinct_.erase(std::unique(distinct_.begin(), distinct_.end()), distinct_.end());
  for (const double time : times) {
    index_.push_back(
        static_cast<std::size_t>(std::ranges::lower_bound(distinct_, time) - distinct_.begin()));
  }
}

std::vector<double> TimeAxis::row(std::span<const double> table, std::size_t number) const {
  const auto values = table.subspan(number * distinct_.size(), distinct_.size());
  if (index_.empty()) return {values.begin(), values.end()};
  std::vector<double> ordered;
  ordered.reserve(index_.size());
  for (const std::size_t i : index_) ordered.push_back(values[i]);
  return ordered;
}

}  // namespace skewdiff
