#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <map>
#include <skewdiff/validation/fit.hpp>

#include "model/refuse.hpp"
#include "model/text.hpp"
#include "query/stopwatch.hpp"
#include "validation/estimation/multistart.hpp"
#include "validation/estimation/search.hpp"
#include "validation/problem_keys.hpp"

namespace skewdiff {
namespace {

constexpr std::size_t most_free_keys = 30;

/// The search ends when the deviance can fall by less than this, and then takes one more step.
constexpr double deviance_tolerance = 1e-3;
constexpr double survey_tolerance = 1;
constexpr int most_fresh_starts = 4;
/// Of a coordinate from its first guess: a factor of 4.5 in a logarithmic one.
constexpr double long_way = 1.5;

/// Far from the optimum the data lie deep in the law's tails, whose digits cost up to a thousand
/// times as much as the rest. The way there is found without them.
enum class Digits { few, all };

bool is_clock_key(std::string_view key) { return key == "time_scale" || key == "time_offset"; }

/// The noise of the columns that have no standard errors, pooled over the conditions.
struct Noise {
  double count = 0;
  double squares = 0;
  double degrees = 0;  ///< of freedom
};

/// With its noise at the best value, a column adds ν ln(Σ r²) to the deviance. Taking for ν its
/// degrees of freedom gives the usual standard errors.
std::map<std::string, Noise> estimate_noise(Misfit& misfit, std::size_t free_keys) {
  std::map<std::string, Noise> noise;
  for (const Misfit::Unweighted& rows : misfit.unweighted) {
    Noise& own = noise[rows.column];
    own.count += static_cast<double>(rows.count);
    // Noise under the law's own error cannot be seen.
    for (const double residual : std::span(misfit.terms).subspan(rows.first, rows.count))
      own.squares += residual * residual + std::pow(1e-7 * rows.peak, 2) + 1e-300;
  }
  for (auto& [column, own] : noise) {
    own.degrees =
        own.count * (1 - static_cast<double>(free_keys) / static_cast<double>(misfit.terms.size()));
    misfit.deviance += own.degrees * std::log(own.squares);
  }
  for (const Misfit::Unweighted& rows : misfit.unweighted) {
    const Noise& own = noise[rows.column];
    std::ranges::fill(std::span(misfit.weights).subspan(rows.first, rows.count),
                      own.degrees / own.squares);
  }
  return noise;
}

class Fitter {
 public:
  Fitter(const Experiment& experiment, const std::vector<FreeKey>& free)
      : experiment_(experiment), free_(free) {
    for (const FreeKey& own : free) add_key(own);
    if (experiment.traits().count <= static_cast<double>(free.size())) {
      refuse("{} data cannot determine {} free keys", experiment.traits().count, free.size());
    }
  }

  FitReport run() {
    Search survey = search_with(Digits::few);
    const Minimum rough = locate(survey);
    Search search = search_with(Digits::all);
    Minimum minimum = search.resume(rough, deviance_tolerance);
    FitReport report{*experiment_.file()};
    // A stall may end at a fresh start, and a profile may come upon a deeper minimum.
    for (int attempt = 0;; ++attempt) {
      if (minimum.has_converged) {
        estimate(search, minimum, report);
        if (search.best_deviance() > minimum.misfit.deviance - negligible_deviance) break;
      }
      if (attempt == most_fresh_starts) give_up(search);
      minimum = search.descend(search.scan(search.best_place()), deviance_tolerance);
    }
    judge(search.values_at(minimum.place), report);
    conclude(search.values_at(minimum.place), report);
    report.evaluations = survey.evaluations() + search.evaluations();
    return report;
  }

 private:
  void add_key(const FreeKey& own) {
    const std::string key = lower_case(trim(own.key));
    if (std::ranges::count(keys_, key) > 0) refuse("--free {} is given twice", key);
    if (std::ranges::count(experiment_.options().by, key, lower_case) > 0)
      refuse("{} cannot be both --free and --by", key);
    if (key == "time_offset" && experiment_.kind() == DataKind::steps)
      refuse("--free time_offset does not apply to trajectories, whose steps do not depend on it");
    double guess = first_guess(key, experiment_);
    const Coordinate coordinate = coordinate_for(key, guess, experiment_).within(own.low, own.high);
    if (!(own.low < own.high && coordinate.low() < coordinate.high())) {
      const Coordinate widest = coordinate_for(key, guess, experiment_);
      refuse("--free {}={}:{} leaves no room; the key lies between {} and {}", key, own.low,
             own.high, widest.low(), widest.high());
    }
    keys_.push_back(key);
    guesses_.push_back(std::clamp(guess, coordinate.low(), coordinate.high()));
    coordinates_.push_back(coordinate);
    if (!is_clock_key(key)) axes_.push_back({key, {}});
  }

  Hypothesis hypothesis_at(const std::vector<double>& values) const {
    Hypothesis hypothesis{{}, experiment_.stated().settings};
    std::vector<double> own;
    for (std::size_t i = 0; i < keys_.size(); ++i) {
      if (keys_[i] == "time_scale") hypothesis.settings.time_scale = values[i];
      if (keys_[i] == "time_offset") hypothesis.settings.time_offset = values[i];
      if (!is_clock_key(keys_[i])) own.push_back(values[i]);
    }
    // Differences in the clock's keys come back to problems that were just built.
    if (built_.size() > 4 * keys_.size() + 4) built_.clear();
    auto found = built_.find(own);
    if (found == built_.end())
      found = built_.emplace(own, experiment_.problems_with(axes_, own)).first;
    hypothesis.problems = found->second;
    // A question's own progress would send the bar to and fro.
    if (const auto& progress = experiment_.options().progress)
      hypothesis.settings.progress = [this, &progress](double /*own*/) { progress(done_); };
    return hypothesis;
  }

  Misfit misfit(const std::vector<double>& values, Digits digits) {
    if (experiment_.options().progress) experiment_.options().progress(done_);
    Hypothesis hypothesis = hypothesis_at(values);
    hypothesis.settings.is_precise = digits == Digits::all;
    Misfit result = experiment_.misfit(hypothesis);
    noise_ = estimate_noise(result, keys_.size());
    return result;
  }

  Search search_with(Digits digits) {
    return {[this, digits](const std::vector<double>& values) { return misfit(values, digits); },
            coordinates_, guesses_};
  }

  /// Finds the valley of the optimum.
  Minimum locate(Search& survey) {
    // Faults that no choice of values would mend show here, under their own names.
    try {
      misfit(guesses_, Digits::few);
    } catch (const AccuracyError& error) {
      out_of_reach_ = error.what();
    }
    const auto passes = [&](const Place& place) {
      FitReport report{*experiment_.file()};
      judge(survey.values_at(place), report);
      return report.verdict && report.verdict->passed;
    };
    Minimum first = survey.descend(survey.scan(survey.guess()), survey_tolerance);
    if (!may_be_astray(survey, first)) return first;
    // Data may pass on a plateau, although a minimum elsewhere is deeper.
    if (is_sound(first) && passes(first.place)) return first;
    return multistart(survey, std::move(first), survey_tolerance, passes);
  }

  /// A poor fit may be a poor model. But if the search went far, or ended on a plateau or a bound,
  /// it may also have missed the optimum. A delay always ends near the earliest time.
  bool may_be_astray(const Search& search, const Minimum& minimum) const {
    if (!is_sound(minimum)) return true;
    for (std::size_t i = 0; i < keys_.size(); ++i) {
      const bool went_far =
          keys_[i] != "time_offset" && std::abs(minimum.place[i] - search.guess()[i]) > long_way;
      if (went_far || search.is_on_bound(minimum.place, i)) return true;
    }
    return false;
  }

  [[noreturn]] void give_up(const Search& search) const {
    if (std::isinf(search.best_deviance()))
      throw AccuracyError("the fit could not begin: " + out_of_reach_);
    const std::vector<double> values = search.values_at(search.best_place());
    std::string last;
    for (std::size_t i = 0; i < values.size(); ++i)
      last += fmt::format("{}{} = {:.6g}", i == 0 ? "" : ", ", free_[i].key, values[i]);
    throw AccuracyError(
        fmt::format("the fit did not converge, and stopped at {}; try another first guess with "
                    "--set, bounds with --free KEY=LOW:HIGH, or fewer free keys",
                    last));
  }

  /// χ²₁(95 %); with estimated noise, the rise that Student's t gives.
  double rise_of_interval() const {
    double degrees = 0;
    for (const auto& [column, own] : noise_) degrees += own.degrees;
    if (degrees == 0) return rise_at_95_percent;
    const double t = boost::math::quantile(boost::math::students_t(std::max(degrees, 1.0)), 0.975);
    return degrees * std::log1p(t * t / degrees);
  }

  void estimate(Search& search, const Minimum& minimum, FitReport& report) {
    const Covariance covariance = covariance_at(minimum);
    const std::vector<double> values = search.values_at(minimum.place);
    const std::size_t count = values.size();
    std::vector<double> errors(count);  // in the coordinates, with the sign of the map
    for (std::size_t i = 0; i < count; ++i) {
      errors[i] = std::copysign(std::sqrt(covariance.matrix[i][i]),
                                coordinates_[i].slope_at(minimum.place[i]));
    }
    report.parameters.clear();
    report.correlation = covariance.matrix;
    for (std::size_t i = 0; i < count; ++i) {
      done_ = static_cast<double>(count + i) / static_cast<double>(2 * count);
      const auto [low, high] = search.interval(minimum, i, rise_of_interval());
      const bool is_identified =
          covariance.is_identified[i] && !search.is_at_reach(minimum.place, i);
      report.parameters.push_back(
          {.key = free_[i].key,
           .value = values[i],
           .standard_error =
               is_identified ? errors[i] * coordinates_[i].slope_at(minimum.place[i]) : HUGE_VAL,
           .low = low,
           .high = high,
           .is_on_bound = search.is_on_bound(minimum.place, i),
           .is_identified = is_identified});
      for (std::size_t j = 0; j < count; ++j)
        report.correlation[i][j] = i == j ? 1 : covariance.matrix[i][j] / (errors[i] * errors[j]);
    }
  }

  void conclude(const std::vector<double>& values, FitReport& report) {
    for (std::size_t i = 0; i < keys_.size(); ++i) {
      if (!is_clock_key(keys_[i])) report.problem.set(keys_[i], values[i]);
      if (keys_[i] != "calculus") continue;
      report.excluded_calculi.emplace();
      for (const auto& [name, alpha] :
           {std::pair{"ito", 0.0}, {"stratonovich", 0.5}, {"isothermal", 1.0}}) {
        if (alpha < report.parameters[i].low || alpha > report.parameters[i].high)
          report.excluded_calculi->emplace_back(name);
      }
    }
    const Misfit best = misfit(values, Digits::all);
    if (best.is_squares) {
      report.chi_square = 0;
      for (std::size_t k = 0; k < best.terms.size(); ++k)
        *report.chi_square += best.weights[k] * best.terms[k] * best.terms[k];
    } else {
      report.log_likelihood = -best.deviance / 2;
    }
    for (const auto& [column, own] : noise_)
      report.noise.emplace_back(column, std::sqrt(own.squares / own.degrees));
    report.samples = static_cast<std::size_t>(experiment_.traits().count);

    std::vector<std::string>& warnings = report.diagnostics.warnings;
    if (best.extrapolated >= 0.5) {
      warnings.push_back(fmt::format(
          "{:.0f} of the data lie so far out in a tail that their likelihood is extrapolated, and "
          "they may rule the fit",
          best.extrapolated));
    }
    if (experiment_.traits().copies > 1)
      warnings.emplace_back("walkers are repeated, so the errors are too small");
  }

  void judge(const std::vector<double>& values, FitReport& report) const {
    try {
      const TestFamily tests = experiment_.tests(hypothesis_at(values));
      if (!tests.passes() || tests.has_power()) report.verdict = experiment_.conclude(tests);
    } catch (const InputError& error) {
      report.diagnostics.warnings.push_back(fmt::format("there is no verdict: {}", error.what()));
    } catch (const AccuracyError& error) {
      report.diagnostics.warnings.push_back(fmt::format("there is no verdict: {}", error.what()));
    }
  }

  const Experiment& experiment_;
  const std::vector<FreeKey>& free_;
  std::vector<std::string> keys_;  ///< in lower case
  std::vector<Column> axes_;       ///< those of them that are the problem's
  std::vector<Coordinate> coordinates_;
  std::vector<double> guesses_;

  std::map<std::string, Noise> noise_;  ///< at the latest values
  mutable std::map<std::vector<double>, std::vector<Problem>> built_;
  double done_ = NAN;
  std::string out_of_reach_;
};

}  // namespace

FreeKey parse_free_key(std::string_view text) {
  const std::vector<std::string_view> sides = split(text, '=');
  FreeKey free{std::string(sides.front())};
  if (sides.size() == 1) return free;
  const std::vector<std::string_view> bounds = split(sides.back(), ':');
  const auto bound = [&](std::size_t i, double otherwise) {
    const auto number =
        bounds.size() == 2 && bounds[i].empty() ? otherwise : parse_number(bounds[i]);
    if (sides.size() != 2 || bounds.size() != 2 || !number)
      refuse("--free {} is not allowed; write KEY, or KEY=LOW:HIGH", in_quotes(text));
    return *number;
  };
  free.low = bound(0, free.low);
  free.high = bound(1, free.high);
  return free;
}

const FittedParameter& FitReport::operator[](std::string_view key) const {
  for (const FittedParameter& parameter : parameters) {
    if (lower_case(parameter.key) == lower_case(key)) return parameter;
  }
  refuse("the key {} was not free", in_quotes(key));
}

FitReport fit(const ProblemFile& problem, const Table& data, const std::vector<FreeKey>& free,
              const CheckOptions& options) {
  const Stopwatch stopwatch;
  if (free.empty() || free.size() > most_free_keys) {
    refuse("fit needs from 1 to {} free keys, as in --free layer.1.diffusivity; it has {}",
           most_free_keys, free.size());
  }
  const Experiment experiment(problem.problem(), &problem, data, kind_of(data, options, true),
                              options, true);
  FitReport report = Fitter(experiment, free).run();
  std::vector<std::string>& warnings = report.diagnostics.warnings;
  warnings.insert(warnings.begin(), data.diagnostics.warnings.begin(),
                  data.diagnostics.warnings.end());
  const bool has_snapshots =
      experiment.kind() == DataKind::positions || experiment.kind() == DataKind::histogram;
  if (has_snapshots && std::ranges::min(times_of(data)) < std::ranges::max(times_of(data))) {
    warnings.emplace_back(
        "the snapshots are taken as independent; if they are of the same walkers, the errors are "
        "too small, and a column walker makes them trajectories");
  }
  report.diagnostics.method = report.chi_square ? "least squares" : "maximum likelihood";
  report.diagnostics.error_estimate =
      ExactLaw(experiment.stated().problems.front(), experiment.stated().settings).error();
  report.diagnostics.seconds = stopwatch.seconds();
  return report;
}

}  // namespace skewdiff
