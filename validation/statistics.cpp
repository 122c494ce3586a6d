#include "validation/statistics.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/tools/minima.hpp>
#include <cmath>
#include <numeric>

#include "validation/misfit.hpp"

namespace skewdiff {
namespace {

/// A normal number is under this 19 times in 20.
constexpr double power_quantile = 1.645;

double middle(Bracket range) { return (range.low + range.high) / 2; }

double excess(double value, Bracket range) {
  return value - std::clamp(value, range.low, std::max(range.low, range.high));
}

Bracket widened(Bracket share, double by) {
  return {std::clamp(share.low - by, 0.0, 1.0), std::clamp(share.high + by, 0.0, 1.0)};
}

/// The Kullback–Leibler divergence of two coins.
double divergence(double observed, double share) {
  const auto term = [](double own, double other) {
    return own > 0 ? own * std::log(own / other) : 0;
  };
  return term(observed, share) + term(1 - observed, 1 - share);
}

void append_once(std::string& text, const std::string& sentence) {
  if (text.find(sentence) == std::string::npos) text += (text.empty() ? "" : " ") + sentence;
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

/// The mean of the bins' `values` is the first, plus each gap times the share beyond it.
Bracket allowed_means(const std::vector<double>& values, const std::vector<Bracket>& cumulative,
                      double slack) {
  Bracket allowed{values.front(), values.front()};
  for (std::size_t k = 0; k < cumulative.size(); ++k) {
    const double gap = values[k + 1] - values[k];
    allowed.low += gap * (1 - widened(cumulative[k], slack).high);
    allowed.high += gap * (1 - widened(cumulative[k], slack).low);
  }
  return allowed;
}

}  // namespace

double upper_tail(double hits, double trials, double share) {
  return hits <= 0 ? 1 : boost::math::ibeta(hits, trials - hits + 1, share);
}

double deviance(std::span<const double> counts, std::span<const double> probabilities) {
  Misfit misfit;
  misfit.add_counts(counts, probabilities);
  return misfit.deviance;
}

TestFamily::TestFamily(CheckOptions options, double copies, bool wants_verdict_only)
    : options_(std::move(options)), copies_(copies), wants_verdict_only_(wants_verdict_only) {}

void TestFamily::begin(std::string suffix, double law_error) {
  suffix_ = std::move(suffix);
  law_error_ = law_error;
}

TestFamily::Entry& TestFamily::add(Entry entry) {
  if (wants_verdict_only_ && !is_decided_) {
    is_decided_ =
        entry.p_value(entry.own_allow.value_or(options_.allow)) < 1e-7 * options_.significance;
  }
  entry.test.name += suffix_;
  if (entry.curve) entry.curve->name += suffix_;
  return entries_.emplace_back(std::move(entry));
}

void TestFamily::add_caveat(const std::string& sentence) { append_once(caveat_, sentence); }
void TestFamily::add_hint(const std::string& sentence) { append_once(hints_, sentence); }

TestFamily::Entry& TestFamily::add_share(std::string name, double hits, double trials,
                                         Bracket share) {
  hits /= copies_;
  trials /= copies_;
  const auto p_value = [=, error = law_error_](double allow) {
    // An event that cannot happen needs no allowance for the error of the law.
    const Bracket allowed = share.high == 0 ? Bracket{0, allow} : widened(share, allow + error);
    return 2 * std::min(upper_tail(hits, trials, allowed.high),
                        upper_tail(trials - hits, trials, 1 - allowed.low));
  };
  const double expected = std::clamp(middle(share), 0.0, 1.0);
  return add({.test = {.name = std::move(name),
                       .samples = trials,
                       .observed = hits / trials,
                       .expected = expected},
              .p_value = p_value,
              .spread = std::sqrt((expected * (1 - expected) + 1 / trials) / trials),
              .rounding = (share.high - share.low) / 2});
}

void TestFamily::add_distribution(const Comparison& comparison) {
  if (comparison.count == 0 || comparison.edges.empty()) return;
  const double count = comparison.count / copies_;
  CheckCurve curve{comparison.name, comparison.variable, comparison.edges, comparison.observed};
  std::size_t worst = 0;
  double departure = 0;
  double rounding = 0;
  for (std::size_t k = 0; k < comparison.edges.size(); ++k) {
    const double here = excess(comparison.observed[k], comparison.exact[k]);
    curve.exact.push_back(comparison.observed[k] - here);
    rounding = std::max(rounding, comparison.exact[k].high - comparison.exact[k].low);
    if (std::abs(here) > departure) {
      departure = std::abs(here);
      worst = k;
    }
  }
  const double expected = curve.exact[worst];
  add({.test = {.name = comparison.name,
                .samples = count,
                .observed = comparison.observed[worst],
                .expected = expected},
       .p_value =
           [count, beyond = departure - law_error_](double allow) {
             return 2 * std::exp(-2 * count * std::pow(std::max(0.0, beyond - allow), 2));
           },
       .spread = 0.5 / std::sqrt(count),
       .rounding = rounding,
       .visible = comparison.visible,
       .curve = std::move(curve)});
}

void TestFamily::add_tails(std::string name, const Comparison& comparison) {
  if (comparison.count == 0 || comparison.edges.empty()) return;
  const double count = comparison.count / copies_;
  const auto worst = [observed = comparison.observed, exact = comparison.exact,
                      error = law_error_](double allow) {
    std::pair<double, std::size_t> most{0, observed.size() / 2};
    for (std::size_t k = 0; k < observed.size(); ++k) {
      const double nearest = observed[k] - excess(observed[k], widened(exact[k], allow + error));
      if (const double own = divergence(observed[k], nearest); own > most.first) most = {own, k};
    }
    return most;
  };
  const std::size_t k = worst(options_.allow).second;
  // The smaller side is the tail.
  const bool is_upper = middle(comparison.exact[k]) > 0.5;
  const auto tail = [&](double share) { return is_upper ? 1 - share : share; };
  const double expected = std::max(0.0, tail(middle(comparison.exact[k])));
  add({.test = {.name = std::move(name),
                .samples = count,
                .observed = tail(comparison.observed[k]),
                .expected = expected},
       .p_value = [worst, count, edges = static_cast<double>(comparison.edges.size())](
                      double allow) { return 2 * edges * std::exp(-count * worst(allow).first); },
       .spread = std::sqrt((expected + 1 / count) / count)});
}

CheckTest* TestFamily::add_mean(std::string name, const Comparison& comparison) {
  if (comparison.count == 0) return nullptr;
  const double count = comparison.count / copies_;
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
  for (std::size_t k = 0; k < edges; ++k)
    observed += (values[k + 1] - values[k]) * (1 - comparison.observed[k]);
  const double mean = std::inner_product(values.begin(), values.end(), weights.begin(), 0.0);
  double variance = 0;
  for (std::size_t k = 0; k <= edges; ++k)
    variance += weights[k] * (values[k] - mean) * (values[k] - mean);
  if (!(variance > 0)) return nullptr;

  const auto p_value = [=, exact = comparison.exact, error = law_error_](double allow) {
    const double shift =
        excess(observed, allowed_means(values, exact, allow + error)) / std::sqrt(variance);
    if (shift == 0) return 1.0;
    std::vector<double> scores = values;
    for (double& score : scores) score = (score - mean) / std::copysign(std::sqrt(variance), shift);
    return 2 * std::exp(-count * cramer_rate(scores, weights, std::abs(shift)));
  };
  const Bracket allowed = allowed_means(values, comparison.exact, options_.allow + law_error_);
  return &add({.test = {.name = std::move(name),
                        .samples = count,
                        .observed = observed,
                        .expected = mean},
               .p_value = p_value,
               .spread = std::sqrt(variance / count),
               .rounding = std::max(allowed.high - mean, mean - allowed.low),
               .per_allow = 0})
              .test;
}

double TestFamily::threshold() const {
  return options_.significance / static_cast<double>(std::max<std::size_t>(entries_.size(), 1));
}

/// The bounds are 2 e^(−z²/2) for a departure of z spreads.
double TestFamily::critical() const { return std::sqrt(2 * std::log(2 / threshold())); }

bool TestFamily::passes() const {
  return std::ranges::all_of(entries_, [&](const Entry& entry) {
    return entry.p_value(entry.own_allow.value_or(options_.allow)) > threshold();
  });
}

bool TestFamily::has_power() const {
  return std::ranges::any_of(entries_, [&](const Entry& entry) {
    return (critical() + power_quantile) * entry.spread + entry.rounding < entry.visible;
  });
}

std::optional<double> TestFamily::least_allowance() const {
  // No p-value falls as the allowance grows, so each test that still fails raises it by bisection.
  double least = 0;
  for (const Entry& entry : entries_) {
    if (entry.p_value(least) > threshold()) continue;
    double enough = 0.999;
    if (!(entry.p_value(enough) > threshold())) return std::nullopt;
    while (enough - least > 1e-4 * enough) {
      const double trial = (least + enough) / 2;
      (entry.p_value(trial) > threshold() ? enough : least) = trial;
    }
    least = enough;
  }
  if (least == 0) return 0;
  // Rounded up to three digits, so that it passes as it is printed.
  const double per_unit = std::pow(10, 2 - std::floor(std::log10(least)));
  return std::ceil(least * per_unit) / per_unit;
}

CheckReport TestFamily::conclude() const {
  CheckReport report{.passed = true,
                     .significance = options_.significance,
                     .detectable = 1,
                     .caveat = caveat_,
                     .diagnosis = hints_};
  for (const Entry& entry : entries_) {
    const double allow = entry.own_allow.value_or(options_.allow);
    CheckTest& test = report.tests.emplace_back(entry.test);
    test.p_value = std::min(entry.p_value(allow), 1.0);
    test.passed = test.p_value > threshold();
    test.detectable =
        (critical() + power_quantile) * entry.spread + entry.rounding + allow * entry.per_allow;
    report.passed = report.passed && test.passed;
    if (entry.visible > 0)
      report.detectable = std::min(report.detectable, test.detectable / entry.visible);
    if (!entry.curve) continue;
    CheckCurve& curve = report.curves.emplace_back(*entry.curve);
    curve.p_value = test.p_value;
    curve.limit = (critical() * entry.spread + allow) * entry.curve_scale;
    for (double& limit : curve.limits) limit = critical() * limit + allow * entry.curve_scale;
  }
  return report;
}

}  // namespace skewdiff
