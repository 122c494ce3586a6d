#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "stochastic/estimators.hpp"
#include "stochastic/lanes.hpp"

namespace skewdiff {
namespace {

/// Sums over walkers, apart for those that end on the left, nowhere, on the right and by decay.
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

  explicit Sums(std::size_t layers)
      : width_(powers + per_layer * layers), values_(fates * width_) {}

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
    double total = 0;
    for (std::size_t fate = 0; fate < fates; ++fate) total += values_[fate * width_ + k];
    return total;
  }
  double total(std::size_t layer, PerLayer what) const {
    return total_power(powers + per_layer * layer + what);
  }

 private:
  static constexpr std::size_t fates = 4;

  std::size_t group(double wall) const {
    return static_cast<std::size_t>(wall - exit_wall::left) * width_;
  }

  std::size_t width_;
  std::vector<double> values_;
};

/// Rounding may leave a variance just below 0. Unlike std::max this lets a NaN through.
double not_negative(double variance) { return variance < 0 ? 0 : variance; }

/// The standard error of a mean. A lone value is as uncertain as it is large.
double mean_error(double count, double sum, double squares) {
  return count < 2 ? sum
                   : std::sqrt(not_negative(squares - sum * sum / count) / (count * (count - 1)));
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
  const double second = not_negative(moment[2] - mean * mean);
  const double fourth =
      moment[4] - mean * (4 * moment[3] - mean * (6 * moment[2] - 3 * mean * mean));
  value.time_variance = second * count / (count - 1);
  error.time_variance =
      std::sqrt(not_negative(fourth - second * second * (count - 3) / (count - 1)) / count);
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
        count < 2 ? 1 : std::sqrt(not_negative(scatter) * count / (count - 1)) / total);
    value.mean_path_fraction.push_back(sums.total(layer, Sums::fraction) / count);
    error.mean_path_fraction.push_back(mean_error(count, sums.total(layer, Sums::fraction),
                                                  sums.total(layer, Sums::fraction_squared)));
  }
}

void describe_fates(const Sums& sums, const Problem& problem, const Plan& plan,
                    SummaryValues& value, SummaryValues& error) {
  const double walkers = sums.total_power(0);
  const int fates = static_cast<int>(problem.left_wall.is_open()) +
                    static_cast<int>(problem.right_wall.is_open()) +
                    static_cast<int>(problem.has_decay());
  const bool has_one_fate = fates == 1 && std::isinf(plan.limit);
  for (const std::size_t side : both_sides) {
    if (problem.is_closed() || problem.is_ring()) break;
    const double wall = side == left_side ? exit_wall::left : exit_wall::right;
    WallSummary& found = (side == left_side ? value.left : value.right).emplace();
    WallSummary& spread = (side == left_side ? error.left : error.right).emplace();
    const bool is_certain = !wall_at(problem, side).is_open() || has_one_fate;
    found.probability = sums.power(wall, 0) / walkers;
    spread.probability = is_certain ? 0 : share_error(sums.power(wall, 0), walkers);
    describe_wall(sums, wall, plan.layers, found, spread);
  }
  if (!problem.has_decay()) return;
  const double decayed = sums.power(exit_wall::decayed, 0);
  WallSummary found;
  WallSummary spread;
  describe_wall(sums, exit_wall::decayed, 0, found, spread);
  value.decay = {decayed / walkers, found.mean_time};
  error.decay = {has_one_fate ? 0 : share_error(decayed, walkers), spread.mean_time};
}

/// How fast the mean and the variance of the distance travelled round a ring grow between two
/// times. With the distances a and b at these, Var b − Var a is the covariance of b − a and b + a.
class RingSums {
 public:
  static constexpr std::size_t size = 5;

  static void add(double a, double b, std::span<double> sums) {
    const double u = b - a;
    const double v = b + a;
    std::ranges::transform(std::array{u, v, u * u, v * v, u * v}, sums, sums.begin(), std::plus());
  }

  /// The covariance has the standard error of normal numbers, which the distances are late on.
  static void describe(std::span<const double> sums, double count, double interval,
                       SummaryValues& value, SummaryValues& error) {
    if (count < 2 || interval == 0) return;
    const auto covariance = [&](std::size_t u, std::size_t v, std::size_t product) {
      return (sums[product] - sums[u] * sums[v] / count) / (count - 1);
    };
    const double growth = covariance(0, 1, 4);
    value.drift_velocity = sums[0] / count / interval;
    error.drift_velocity = mean_error(count, sums[0], sums[2]) / interval;
    value.effective_diffusivity = growth / (2 * interval);
    error.effective_diffusivity =
        std::sqrt((std::abs(covariance(0, 0, 2) * covariance(1, 1, 3)) + growth * growth) / count) /
        (2 * interval);
  }
};

}  // namespace

Summary measure_summary(Ensemble& ensemble) {
  const Problem& problem = ensemble.problem();
  Plan plan = ensemble.plan(std::numeric_limits<double>::infinity(), {}, true);
  // The first half of a run lets the walkers forget where they began.
  const bool circulates = problem.is_ring() && problem.is_closed() && !problem.changes_in_time();
  if (circulates) plan.times = {plan.limit / 2, plan.limit};
  Sums sums(plan.layers);
  std::array<double, RingSums::size> ring{};
  ensemble.stream(
      plan,
      [&](Batch& batch) {
        Sums part(plan.layers);
        std::array<double, RingSums::size> ring_part{};
        for (std::size_t i = 0; i < batch.size(); ++i) {
          const Record record = batch[i];
          part.add(record);
          if (!circulates) continue;
          RingSums::add(ensemble.travelled(record.places[0]), ensemble.travelled(record.places[1]),
                        ring_part);
        }
        std::vector<double> values = std::move(part).values();
        values.insert(values.end(), ring_part.begin(), ring_part.end());
        return values;
      },
      [&](const std::vector<double>& part) {
        sums.add(part);
        std::ranges::transform(std::span(part).last(ring.size()), ring, ring.begin(), std::plus());
      });

  Summary summary;
  summary.diagnostics = ensemble.diagnostics();
  SummaryValues& error = summary.standard_error.emplace();
  const double walkers = ensemble.walkers();
  const double unfinished = sums.power(exit_wall::none, 0);
  describe_fates(sums, problem, plan, summary, error);
  if (circulates) {
    const Schedule schedule(plan, ensemble.model().time_step());
    const double interval = (schedule.observations[1] - schedule.observations[0]) * schedule.tick;
    RingSums::describe(ring, walkers, interval, summary, error);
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
