#include "solvers/changing/radau_step.hpp"

#include <algorithm>
#include <cmath>

namespace skewdiff {

RadauStep::RadauStep(SpectralElements& system)
    : system_(system),
      amounts_(system.size()),
      concentrations_(system.size()),
      rates_(system.size()),
      pairs_(system.size()) {}

// Here and below, a call for each small operation on the stages would cost more than the operation.
SKEWDIFF_FLATTEN void RadauStep::factor(const Skyline<double>& matrix, double pace) {
  if (factors_.size() == 0) factors_ = Skyline<StagePairs>(matrix.first());
  std::ranges::transform(matrix.entries(), factors_.entries().begin(), [&](double entry) {
    return StagePairs{StagePairs::Part::Constant(pace * entry)};
  });
  factors_.factor_resolvent(RadauRule::get().eigenvalue);
  factored_pace_ = pace;
}

SKEWDIFF_FLATTEN double RadauStep::correct(std::span<const double> initial, const Stages& pace) {
  const RadauRule& rule = RadauRule::get();
  system_.rates(concentrations_, rates_);
  for (std::size_t n = 0; n < amounts_.size(); ++n) {
    const Stages residual = pace * rates_[n] - rule.slope * Stages(amounts_[n] - initial[n]);
    const Stages parted = rule.to_pairs * residual;
    pairs_[n] = {parted.head<stage_count / 2>(), parted.tail<stage_count / 2>()};
  }
  factors_.solve(pairs_);
  Stages changes = Stages::Zero();
  for (std::size_t n = 0; n < amounts_.size(); ++n) {
    Stages parted;
    parted << pairs_[n].real, pairs_[n].imaginary;
    const Stages correction = rule.from_pairs * parted;
    amounts_[n] += correction;
    changes = changes.max((correction * system_.dilution(n)).abs());
  }
  system_.concentrations(amounts_, concentrations_);
  return changes.maxCoeff();
}

double RadauStep::solve(std::span<const double> initial, const StepTimes& times, double accuracy,
                        double least_size) {
  constexpr int most_iterations = 30;
  const double pace = (RadauRule::get().weight * times.pace).sum();
  if (system_.set_times(times) || pace != factored_pace_) factor(system_.mean_matrix(), pace);
  // A start need not be smooth, and is then a poor guess.
  for (std::size_t n = 0; n < amounts_.size(); ++n) amounts_[n] = times.begin > 0 ? initial[n] : 0;
  system_.concentrations(amounts_, concentrations_);

  double first_change = 0;
  double last_change = 0;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const double change = correct(initial, times.pace);
    Stages sizes = Stages::Zero();
    double sum = 0;  // a maximum would hide a NaN
    for (const Stages& c : concentrations_) {
      sizes = sizes.max(c.abs());
      sum += c[0];
    }
    if (!std::isfinite(sum + sizes.sum())) return HUGE_VAL;
    size_ = sizes.maxCoeff();

    if (change == 0) return 0;
    if (iteration == 0) {
      first_change = last_change = change;
      continue;
    }
    // What is left is a geometric series. The first changes may rise before they fall.
    const double ratio = std::min(change / std::exchange(last_change, change), 0.5);
    const double mean_ratio = std::pow(change / first_change, 1.0 / iteration);
    const double left = change * std::min(1.0, 4 * ratio);
    // Changes that were small from the first are rounding, and their ratio means nothing.
    if (left <= accuracy * std::max(size_, least_size)) return iteration <= 2 ? 0 : mean_ratio;
    if (iteration >= 4 && mean_ratio > 0.6) break;
  }
  return HUGE_VAL;
}

double RadauStep::highest_term() const {
  const Stages& weights = RadauRule::get().highest_term;
  double largest = 0;
  for (const Stages& c : concentrations_)
    largest = std::max(largest, std::abs((weights * c).sum()));
  return largest;
}

}  // namespace skewdiff
