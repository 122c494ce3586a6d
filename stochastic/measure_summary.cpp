#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "stochastic/estimators.hpp"

namespace skewdiff {
namespace {

/// Sums over walkers, apart for those that end on the left, nowhere and on the right.
class Sums {
 public:
  /// Σ T^power, for powers from 0 to 4, then these for each layer.
  enum PerLayer : std::size_t {
    time,
    time_squared,
    time_by_total,
    fraction,
    fraction_squared,
    per_layer
  };
  static constexpr std::size_t powers = 5;

  explicit Sums(std::size_t layers) : width_(powers + per_layer * layers), values_(3 * width_) {}

  void add(const Record& record) {
    double* sums = &values_[group(record.wall)];
    double power = 1;
    for (std::size_t k = 0; k < powers; ++k, power *= record.time) *sums++ += power;
    const double inverse_total = record.time > 0 ? 1 / record.time : 0;
    for (const double in_layer : record.time_in_layer) {
      const double share = in_layer * inverse_total;
      for (const double term :
           {in_layer, in_layer * in_layer, in_layer * record.time, share, share * share})
        *sums++ += term;
    }
  }

  void add(const std::vector<double>& more) {
    for (std::size_t i = 0; i < values_.size(); ++i) values_[i] += more[i];
  }

  std::vector<double> values() && { return std::move(values_); }

  double power(double wall, std::size_t k) const { return values_[group(wall) + k]; }
  double of_layer(double wall, std::size_t layer, PerLayer what) const {
    return power(wall, powers + per_layer * layer + what);
  }

  double total_power(std::size_t k) const {
    return values_[k] + values_[width_ + k] + values_[2 * width_ + k];
  }
  double total(std::size_t layer, PerLayer what) const {
    return total_power(powers + per_layer * layer + what);
  }

 private:
  std::size_t group(double wall) const {
    return static_cast<std::size_t>(wall - exit_wall::left) * width_;
  }

  std::size_t width_;
  std::vector<double> values_;
};

/// The standard error of a mean. A lone value is as uncertain as it is large.
double mean_error(double count, double sum, double squares) {
  return count < 2 ? sum
                   : std::sqrt(std::max(0.0, squares - sum * sum / count) / (count * (count - 1)));
}

void describe_wall(const Sums& sums, double wall, std::size_t layers, WallSummary& value,
                   WallSummary& error) {
  const double count = sums.power(wall, 0);
  if (count == 0) return;
  std::array<double, Sums::powers> moment{};
  for (std::size_t k = 0; k < moment.size(); ++k) moment[k] = sums.power(wall, k) / count;
  const double mean = moment[1];
  value.mean_time = mean;
  error.mean_time = mean_error(count, sums.power(wall, 1), sums.power(wall, 2));
  for (std::size_t layer = 0; layer < layers; ++layer) {
    const double sum = sums.of_layer(wall, layer, Sums::time);
    value.time_in_layer.push_back(sum / count);
    error.time_in_layer.push_back(
        mean_error(count, sum, sums.of_layer(wall, layer, Sums::time_squared)));
  }
  if (count < 2) return;
  const double second = std::max(0.0, moment[2] - mean * mean);
  const double fourth =
      moment[4] - mean * (4 * moment[3] - mean * (6 * moment[2] - 3 * mean * mean));
  value.time_variance = second * count / (count - 1);
  error.time_variance =
      std::sqrt(std::max(0.0, fourth - second * second * (count - 3) / (count - 1)) / count);
}

void describe_fractions(const Sums& sums, std::size_t layers, SummaryValues& value,
                        SummaryValues& error) {
  const double count = sums.total_power(0);
  const double total = sums.total_power(1);
  for (std::size_t layer = 0; layer < layers && total > 0; ++layer) {
    // f is a ratio of sums, whose error is that of Σ (T_i − f T).
    const double f = sums.total(layer, Sums::time) / total;
    const double scatter =
        sums.total(layer, Sums::time_squared) -
        f * (2 * sums.total(layer, Sums::time_by_total) - f * sums.total_power(2));
    value.time_fraction.push_back(f);
    error.time_fraction.push_back(
        count < 2 ? 1 : std::sqrt(std::max(0.0, scatter) * count / (count - 1)) / total);
    value.mean_path_fraction.push_back(sums.total(layer, Sums::fraction) / count);
    error.mean_path_fraction.push_back(mean_error(count, sums.total(layer, Sums::fraction),
                                                  sums.total(layer, Sums::fraction_squared)));
  }
}

}  // namespace

Summary measure_summary(Ensemble& ensemble) {
  const Problem& problem = ensemble.medium().problem();
  const Plan plan = ensemble.plan(std::numeric_limits<double>::infinity(), {}, true);
  Sums sums(plan.layers);
  ensemble.stream(
      plan,
      [&](Batch& batch) {
        Sums part(plan.layers);
        for (std::size_t i = 0; i < batch.size(); ++i) part.add(batch[i]);
        return std::move(part).values();
      },
      [&](const std::vector<double>& part) { sums.add(part); });

  Summary summary;
  summary.diagnostics = ensemble.diagnostics();
  SummaryValues& error = summary.standard_error.emplace();
  const double walkers = ensemble.walkers();
  const double unfinished = sums.power(exit_wall::none, 0);
  for (const std::size_t side : both_sides) {
    if (problem.is_closed()) break;
    const double wall = side == left_side ? exit_wall::left : exit_wall::right;
    WallSummary& value = (side == left_side ? summary.left : summary.right).emplace();
    WallSummary& spread = (side == left_side ? error.left : error.right).emplace();
    const bool is_certain = wall_at(problem, side).is_reflecting() ||
                            (wall_at(problem, 1 - side).is_reflecting() && std::isinf(plan.limit));
    value.probability = sums.power(wall, 0) / walkers;
    spread.probability = is_certain ? 0 : share_error(sums.power(wall, 0), walkers);
    describe_wall(sums, wall, plan.layers, value, spread);
  }
  describe_fractions(sums, plan.layers, summary, error);
  if (std::isfinite(plan.limit)) {
    summary.unfinished = unfinished / walkers;
    error.unfinished = problem.is_closed() ? 0 : share_error(unfinished, walkers);
  }
  if (unfinished == 0) {
    summary.mean_time = sums.total_power(1) / walkers;
    error.mean_time = mean_error(walkers, sums.total_power(1), sums.total_power(2));
  } else if (!problem.is_closed()) {
    summary.diagnostics.warnings.push_back(
        fmt::format("--until stopped {} walkers, so the summary is of the time up to {} only, and "
                    "has no mean_time",
                    unfinished, plan.limit));
  }
  return summary;
}

}  // namespace skewdiff
