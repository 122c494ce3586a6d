#include "validation/statistics.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <numeric>

namespace skewdiff {
namespace {

/// The exact law is computed to better than this.
constexpr double law_error = 1e-6;

/// A normal number is under this 19 times in 20.
constexpr double power_quantile = 1.645;

double middle(Range range) { return (range.low + range.high) / 2; }

double excess(double value, Range range) {
  return value - std::clamp(value, range.low, range.high);
}

/// P(X ≥ hits) for a binomial X.
double upper_tail(double hits, double trials, double share) {
  return hits <= 0 ? 1 : boost::math::ibeta(hits, trials - hits + 1, share);
}

/// sup over θ of θ·shift − ln E[e^(θ·value)], for values with mean 0 and variance 1, and shift > 0.
double cramer_rate(const std::vector<double>& values, const std::vector<double>& weights,
                   double shift) {
  const auto objective = [&](double log_theta) {
    const double theta = std::exp(log_theta);
    double top = 0;
    for (std::size_t k = 0; k < values.size(); ++k)
      top = std::max(top, weights[k] > 0 ? theta * values[k] : 0);
    double sum = 0;
    for (std::size_t k = 0; k < values.size(); ++k)
      sum += weights[k] > 0 ? weights[k] * std::exp(theta * values[k] - top) : 0;
    return top + std::log(sum) - theta * shift;
  };
  return std::max(0.0, -boost::math::tools::brent_find_minima(objective, std::log(shift) - 14,
                                                              std::log(shift) + 4, 16)
                            .second);
}

}  // namespace

Range TestFamily::widened(Range share) const {
  return {std::clamp(share.low - allow_ - law_error, 0.0, 1.0),
          std::clamp(share.high + allow_ + law_error, 0.0, 1.0)};
}

void TestFamily::add_share(std::string name, double hits, double trials, Range share) {
  if (trials == 0) return;
  // An event that cannot happen needs no allowance for the error of the law.
  const Range allowed = share.high == 0 ? Range{0, allow_} : widened(share);
  const double tail = std::min(upper_tail(hits, trials, allowed.high),
                               upper_tail(trials - hits, trials, 1 - allowed.low));
  const double expected = middle(share);
  entries_.push_back({{.name = std::move(name),
                       .p_value = std::min(1.0, 2 * tail),
                       .samples = trials,
                       .observed = hits / trials,
                       .expected = expected},
                      std::sqrt((expected * (1 - expected) + 1 / trials) / trials),
                      allow_ + (share.high - share.low) / 2});
}

void TestFamily::add_distribution(const Comparison& comparison) {
  if (comparison.count == 0) return;
  CheckCurve curve{comparison.name, comparison.variable, comparison.edges, comparison.observed};
  std::size_t worst = 0;
  double departure = 0;
  double rounding = 0;
  for (std::size_t k = 0; k < comparison.edges.size(); ++k) {
    const Range exact = comparison.exact[k];
    curve.exact.push_back(
        std::clamp(comparison.observed[k], exact.low, std::max(exact.low, exact.high)));
    rounding = std::max(rounding, exact.high - exact.low);
    if (const double here = std::abs(comparison.observed[k] - curve.exact[k]); here > departure) {
      departure = here;
      worst = k;
    }
  }
  const double beyond = std::max(0.0, departure - allow_ - law_error);
  entries_.push_back(
      {{.name = comparison.name,
        .p_value = std::min(1.0, 2 * std::exp(-2 * comparison.count * beyond * beyond)),
        .samples = comparison.count,
        .observed = comparison.observed[worst],
        .expected = curve.exact[worst]},
       0.5 / std::sqrt(comparison.count),
       allow_ + rounding,
       std::move(curve),
       comparison.visible});
}

void TestFamily::add_mean(std::string name, const Comparison& comparison) {
  if (comparison.count == 0) return;
  const std::size_t edges = comparison.edges.size();
  std::vector<double> values;
  std::vector<double> weights;
  double below = 0;
  for (std::size_t k = 0; k <= edges; ++k) {
    const double from = k == 0 ? comparison.support.low : comparison.edges[k - 1];
    values.push_back((from + (k == edges ? comparison.support.high : comparison.edges[k])) / 2);
    const double up_to = k == edges ? 1 : std::clamp(middle(comparison.exact[k]), below, 1.0);
    weights.push_back(up_to - below);
    below = up_to;
  }
  double observed = values.front();
  Range allowed{observed, observed};
  for (std::size_t k = 0; k < edges; ++k) {
    const double gap = values[k + 1] - values[k];
    observed += gap * (1 - comparison.observed[k]);
    allowed.low += gap * (1 - widened(comparison.exact[k]).high);
    allowed.high += gap * (1 - widened(comparison.exact[k]).low);
  }
  const double mean = std::inner_product(values.begin(), values.end(), weights.begin(), 0.0);
  double variance = 0;
  for (std::size_t k = 0; k <= edges; ++k)
    variance += weights[k] * (values[k] - mean) * (values[k] - mean);
  if (!(variance > 0)) return;
  const double shift = excess(observed, allowed) / std::sqrt(variance);
  for (double& value : values) value = (value - mean) / std::copysign(std::sqrt(variance), shift);
  const double rate = shift == 0 ? 0 : cramer_rate(values, weights, std::abs(shift));
  entries_.push_back({{.name = std::move(name),
                       .p_value = std::min(1.0, 2 * std::exp(-comparison.count * rate)),
                       .samples = comparison.count,
                       .observed = observed,
                       .expected = mean},
                      std::sqrt(variance / comparison.count),
                      std::max(allowed.high - mean, mean - allowed.low)});
}

void TestFamily::conclude(CheckReport& report) const {
  const double threshold = significance_ / static_cast<double>(entries_.size());
  // Both bounds are 2 e^(−z²/2) for a departure of z spreads.
  const double critical = std::sqrt(2 * std::log(2 / threshold));
  report.passed = true;
  report.significance = significance_;
  report.detectable = 1;
  for (const Entry& entry : entries_) {
    CheckTest& test = report.tests.emplace_back(entry.test);
    test.passed = test.p_value > threshold;
    test.detectable = (critical + power_quantile) * entry.spread + entry.slack;
    report.passed = report.passed && test.passed;
    if (!entry.curve) continue;
    report.curves.emplace_back(*entry.curve).limit = critical * entry.spread + allow_;
    if (entry.visible > 0)
      report.detectable = std::min(report.detectable, test.detectable / entry.visible);
  }
}

double deviance(std::span<const double> counts, std::span<const double> probabilities) {
  const double total = std::accumulate(counts.begin(), counts.end(), 0.0);
  double sum = 0;
  for (std::size_t k = 0; k < counts.size(); ++k) {
    if (counts[k] > 0)
      sum += 2 * counts[k] * std::log(counts[k] / (total * std::max(probabilities[k], 1e-12)));
  }
  return sum;
}

}  // namespace skewdiff
