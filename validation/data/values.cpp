#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <numeric>

#include "model/refuse.hpp"
#include "validation/data/observations.hpp"
#include "validation/sorted_values.hpp"

// Curves and profiles: columns of values, with or without standard errors.

namespace skewdiff {
namespace {

struct Measured {
  std::string name;
  std::vector<double> values{};
  std::vector<double> errors{};  ///< empty if there are none, or all are 0
};

double peak_of(const std::vector<double>& values) {
  return std::abs(std::ranges::max(values, {}, [](double value) { return std::abs(value); }));
}

/// A standard error of 0 is that of a count of 0. The next row that has one gives the size of a
/// single count, which is the least error that such a row can have.
std::vector<double> without_zeros(std::vector<double> errors) {
  const std::vector<double> given = errors;
  std::vector<std::size_t> positive;
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (given[i] > 0) positive.push_back(i);
  }
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (given[i] > 0) continue;
    auto next = std::ranges::lower_bound(positive, i);
    if (next == positive.end() || (next != positive.begin() && i - next[-1] < *next - i)) --next;
    errors[i] = given[*next];
  }
  return errors;
}

/// The variance of an estimate if the law is right. The error of a count of rare events comes from
/// that count, and is too small when the count is low by chance: each missing event adds the square
/// of its size q, where error² = q · value. A share near 1 is a count of the rare others.
double variance_under_law(double value, double error, double exact, bool is_share) {
  const bool is_high = is_share && value > 0.5;
  const double count = std::max(is_high ? 1 - value : std::abs(value), error);
  const double missing = is_high ? value - exact : std::abs(exact) - std::abs(value);
  return error * error * (1 + std::max(missing, 0.0) / count);
}

/// The chance of so few runs of one sign, if each sign is the toss of a coin.
double few_runs_p_value(const std::vector<double>& residuals) {
  double runs = 0;
  for (std::size_t i = 0; i < residuals.size(); ++i) {
    runs += i == 0 || (residuals[i] > 0) != (residuals[i - 1] > 0) ? 1 : 0;
  }
  // Each sign differs from the one before it with the chance ½.
  const auto pairs = static_cast<double>(residuals.size()) - 1;
  return upper_tail(pairs - (runs - 1), pairs, 0.5);
}

class Values final : public Observations {
 public:
  Values(const Table& data, bool is_noisy) : is_noisy_(is_noisy) {
    const bool is_profile = data.has("x");
    const std::vector<double>& times = times_of(data);
    std::vector<std::size_t> order(times.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&](std::size_t i) {
      return std::pair{times[i], is_profile ? data["x"][i] : 0};
    });
    // At t = 0 a profile is the user's own input, and may be a δ function.
    if (is_profile) std::erase_if(order, [&](std::size_t i) { return times[i] == 0; });
    if (order.empty() || times[order.back()] == 0)
      refuse("all values are at t = 0; give some at a later time");
    const auto ordered = [&](const std::string& name) {
      const std::vector<double>& column = data[name];
      std::vector<double> values;
      for (const std::size_t i : order) {
        if (!std::isfinite(column[i]) || (name.ends_with("_se") && column[i] < 0))
          refuse("row {} has {} = {}, which is not allowed", i + 1, name, column[i]);
        values.push_back(column[i]);
      }
      return values;
    };
    times_ = ordered(data.has("t") ? "t" : "time");
    if (is_profile) places_ = ordered("x");
    for (const Column& column : data.columns) {
      const std::string& name = column.name;
      if (is_profile ? name != "density" && name != "concentration"
                     : name == "t" || name == "time" || name.ends_with("_se"))
        continue;
      Measured& measured = columns_.emplace_back(Measured{name, ordered(name)});
      if (data.has(name + "_se")) measured.errors = ordered(name + "_se");
      if (!measured.errors.empty() && peak_of(measured.errors) == 0) measured.errors.clear();
      measured.errors = without_zeros(std::move(measured.errors));
    }
    if (columns_.empty()) refuse("the data have times only; exits need a wall, and positions x");
  }

  DataTraits traits() const override {
    return {.count = static_cast<double>(times_.size() * columns_.size()),
            .typical_time = std::max(times_[times_.size() / 2], times_.back() / 100)};
  }

  void test(const ExactLaw& law, TestFamily& family) const override {
    const std::vector<std::vector<double>> exact = exact_values(law);
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      // Each time of a profile is drawn and tested apart, against the peak of the whole column.
      double peak = peak_of(exact[c]);
      if (peak == 0) peak = peak_of(columns_[c].values);
      for (const auto& [first, last] : stretches())
        test_stretch(columns_[c], exact[c], {first, last}, peak, law, family);
    }
  }

  Misfit coarse_misfit(const ExactLaw& law) const override {
    Misfit result = misfit(law);
    for (const Misfit::Unweighted& column : result.unweighted) {
      // A solver's error is taken as a thousandth of the peak, in all rows at once.
      const double weight = 1 / (static_cast<double>(column.count) *
                                 std::pow(1e-3 * (column.peak > 0 ? column.peak : 1), 2));
      for (std::size_t i = column.first; i < column.first + column.count; ++i) {
        result.weights[i] = weight;
        result.deviance += weight * result.terms[i] * result.terms[i];
      }
    }
    return result;
  }

  Misfit misfit(const ExactLaw& law) const override {
    const std::vector<std::vector<double>> exact = exact_values(law);
    Misfit result;
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      const Measured& column = columns_[c];
      if (column.errors.empty()) {
        result.unweighted.push_back(
            {column.name, result.terms.size(), times_.size(), peak_of(column.values)});
      }
      for (std::size_t i = 0; i < times_.size(); ++i) {
        result.add_residual(column.values[i] - exact[c][i],
                            column.errors.empty() ? 0 : std::pow(column.errors[i], -2));
      }
    }
    return result;
  }

 private:
  using Stretch = std::pair<std::size_t, std::size_t>;

  /// The rows of each time of a profile, or all those of a curve.
  std::vector<Stretch> stretches() const {
    if (places_.empty()) return {{0, times_.size()}};
    std::vector<Stretch> result;
    for (std::size_t first = 0; first < times_.size(); first = result.back().second)
      result.emplace_back(first, std::ranges::upper_bound(times_, times_[first]) - times_.begin());
    return result;
  }

  static std::vector<double> part(const std::vector<double>& values, Stretch rows) {
    const auto own = std::span(values).subspan(rows.first, rows.second - rows.first);
    return {own.begin(), own.end()};
  }

  std::vector<std::vector<double>> exact_values(const ExactLaw& law) const {
    std::vector<std::vector<double>> exact(columns_.size());
    if (places_.empty()) {
      std::vector<std::string> names(columns_.size());
      std::ranges::transform(columns_, names.begin(), &Measured::name);
      std::ranges::transform(law.columns(names, times_), exact.begin(), &Column::values);
      return exact;
    }
    const std::vector<Stretch> all = stretches();
    for (std::size_t k = 0; k < all.size();) {
      // Times that share their places share one question.
      const std::vector<double> places = part(places_, all[k]);
      std::vector<double> times;
      const auto has_same_places = [&](Stretch rows) {
        return std::ranges::equal(std::span(places_).subspan(rows.first, rows.second - rows.first),
                                  places);
      };
      for (; k < all.size() && has_same_places(all[k]); ++k) times.push_back(times_[all[k].first]);
      for (std::size_t c = 0; c < columns_.size(); ++c) {
        std::vector<double> values = law.profile(columns_[c].name, times, places);
        take_nearer_limits(columns_[c], law, times, places, exact[c].size(), values);
        exact[c].insert(exact[c].end(), values.begin(), values.end());
      }
    }
    return exact;
  }

  /// On an interface a profile has two limits, and a solver may report either, or a value between.
  static void take_nearer_limits(const Measured& column, const ExactLaw& law,
                                 const std::vector<double>& times,
                                 const std::vector<double>& places, std::size_t first_row,
                                 std::vector<double>& values) {
    const Problem& problem = law.problem();
    std::vector<double> jumps;
    for (std::size_t i = 1; i < problem.layers.size(); ++i) jumps.push_back(problem.layers[i].left);
    for (const Membrane& membrane : problem.membranes) jumps.push_back(membrane.x);
    const double near = 1e-10 * std::max(std::abs(places.front()), std::abs(places.back()));
    std::vector<std::size_t> on_jump;
    std::vector<double> sides;
    for (const double jump : law.chain() ? std::vector<double>{} : sorted_distinct(jumps)) {
      for (std::size_t i = index_in(places, jump - near);
           i < places.size() && places[i] <= jump + near; ++i) {
        on_jump.push_back(i);
        sides.insert(sides.end(), {jump - near, jump});
      }
    }
    if (on_jump.empty()) return;
    const std::vector<double> limits = law.profile(column.name, times, sides);
    for (std::size_t k = 0; 2 * k < limits.size(); ++k) {
      const std::size_t row = k / on_jump.size() * places.size() + on_jump[k % on_jump.size()];
      const auto [low, high] = std::minmax(limits[2 * k], limits[2 * k + 1]);
      values[row] = std::clamp(column.values[first_row + row], low, high);
    }
  }

  void test_stretch(const Measured& column, const std::vector<double>& exact, Stretch rows,
                    double peak, const ExactLaw& law, TestFamily& family) const {
    const bool is_profile = !places_.empty();
    CheckCurve curve{.name = is_profile
                                 ? fmt::format("{} at t = {:g}", column.name, times_[rows.first])
                                 : column.name,
                     .variable = is_profile ? "x" : "t",
                     .at = part(is_profile ? places_ : times_, rows),
                     .observed = part(column.values, rows),
                     .exact = part(exact, rows),
                     .quantity = column.name};
    const bool is_share = law.problem().is_particle_problem() &&
                          (column.name == "survival" || column.name == "decayed" ||
                           column.name.starts_with("absorbed") || column.name.starts_with("mass"));
    const double scale = peak > 0 ? peak : 1;
    std::vector<double> residuals;  // and their errors, as shares of the peak
    std::vector<double> errors;
    if (!column.errors.empty()) curve.errors = part(column.errors, rows);
    for (std::size_t i = 0; i < curve.at.size(); ++i) {
      residuals.push_back((curve.observed[i] - curve.exact[i]) / scale);
      if (column.errors.empty()) continue;
      curve.limits.push_back(std::sqrt(
          variance_under_law(curve.observed[i], curve.errors[i], curve.exact[i], is_share)));
      errors.push_back(curve.limits.back() / scale);
    }
    const auto score = [residuals, errors, error = law.error()](std::size_t i, double allow) {
      const double beyond = std::abs(residuals[i]) - allow - error;
      return errors.empty() ? beyond : beyond / errors[i];
    };
    const auto worst = [score, count = residuals.size()](double allow) {
      std::pair<double, std::size_t> most{-HUGE_VAL, 0};
      for (std::size_t i = 0; i < count; ++i) most = std::max(most, {score(i, allow), i});
      return most;
    };
    const CheckOptions& options = family.options();
    const std::size_t row = worst(options.allow).second;
    const auto count = static_cast<double>(residuals.size());
    TestFamily::Entry entry{.test = {.name = curve.name,
                                     .samples = count,
                                     .observed = curve.observed[row],
                                     .expected = curve.exact[row]},
                            .p_value = {},
                            .visible = peak > 0 ? 1.0 : 0.0,
                            .curve_scale = scale};
    if (errors.empty()) {
      const double as_noise = is_noisy_ ? few_runs_p_value(residuals) : 0;
      entry.p_value = [=](double allow) { return worst(allow).first > 0 ? as_noise : 1; };
      entry.own_allow = options.allow > 0 ? options.allow : options.solver_allow;
      if (is_noisy_ && worst(*entry.own_allow).first > 0) {
        entry.spread = std::sqrt(
            std::inner_product(residuals.begin(), residuals.end(), residuals.begin(), 0.0) / count);
        family.add_caveat("Without standard errors, only the signs of the residuals were tested.");
      }
    } else {
      // The largest of the rows' scores, with Bonferroni's factor, holds however they are
      // correlated.
      entry.p_value = [=](double allow) {
        return count * std::erfc(std::max(worst(allow).first, 0.0) / std::numbers::sqrt2);
      };
      std::ranges::nth_element(errors, errors.begin() + std::ssize(errors) / 2);
      entry.spread = errors[errors.size() / 2];
    }
    entry.curve = std::move(curve);
    family.add(std::move(entry));
  }

  bool is_noisy_;
  std::vector<double> times_;
  std::vector<double> places_;  ///< empty for a curve
  std::vector<Measured> columns_;
};

}  // namespace

std::unique_ptr<Observations> observe_values(const Table& data, bool is_noisy) {
  return std::make_unique<Values>(data, is_noisy);
}

}  // namespace skewdiff
