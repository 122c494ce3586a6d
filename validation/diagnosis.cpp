#include "validation/diagnosis.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <skewdiff/model/errors.hpp>

#include "query/stopwatch.hpp"
#include "validation/changes.hpp"
#include "validation/check_output.hpp"
#include "validation/estimation/search.hpp"

namespace skewdiff {
namespace {

/// Where one law takes long, the search ends after this many seconds, and says so.
constexpr double search_seconds = 20;
constexpr std::size_t most_described = 6;

struct OutOfTime : std::exception {};

/// A change at its best value.
struct Trial {
  Cause cause{};
  double deviance = HUGE_VAL;
  bool passes = false;
};

class Diagnosis {
 public:
  Diagnosis(const Experiment& experiment, bool has_failed)
      : experiment_(experiment), has_failed_(has_failed) {}

  /// The interval costs as much as the fit, so unless it is `wanted`, only a cause gets one.
  Trial attempt(const Change& change, bool wants_interval) {
    Trial trial{{change.key, {NAN, NAN, NAN}, change.is_factor}};
    try {
      if (change.coordinate) {
        search(change, wants_interval, trial);
      } else {
        choose(change, trial);
      }
      if (trial.passes) trial.cause.description = change.describe(trial.cause.fit);
    } catch (const OutOfTime&) {
      trial.passes = false;
      untried_.push_back(change.key);
    }
    return trial;
  }

  /// Only the first that passes is named, unless a later one is clearly better.
  Trial attempt_variants(const std::vector<Change>& variants, bool stops_at_first) {
    Trial best;
    for (const Change& change : variants) {
      const Trial trial = attempt(change, !stops_at_first);
      if (trial.passes != best.passes ? trial.passes : trial.deviance < best.deviance - 5)
        best = trial;
      if (best.passes && stops_at_first) break;
    }
    return best;
  }

  const std::vector<std::string>& untried() const { return untried_; }

 private:
  Hypothesis changed(const Change& change, double value) const {
    Hypothesis hypothesis = experiment_.stated();
    hypothesis.settings.progress = [this](double /*share*/) {
      if (experiment_.options().progress) experiment_.options().progress(NAN);
      if (stopwatch_.seconds() > search_seconds) throw OutOfTime();
    };
    hypothesis.settings.progress(0);
    change.apply(hypothesis, value);
    return hypothesis;
  }

  /// A variant that cannot be built or solved is no cause.
  template <class Work, class Result>
  static Result unless_refused(Work work, Result otherwise) {
    try {
      return work();
    } catch (const InputError&) {
      return otherwise;
    } catch (const AccuracyError&) {
      return otherwise;
    }
  }

  bool passes(const Change& change, double value) const {
    return has_failed_ && unless_refused(
                              [&] {
                                const TestFamily tests =
                                    experiment_.tests(changed(change, value), true);
                                return tests.passes() && tests.has_power();
                              },
                              false);
  }

  void choose(const Change& change, Trial& trial) const {
    for (const double value : change.choices) {
      const double deviance = unless_refused(
          [&] {
            const Hypothesis hypothesis = changed(change, value);
            return experiment_.coarse_misfit(hypothesis).deviance / hypothesis.copies;
          },
          HUGE_VAL);
      if (!(deviance < trial.deviance)) continue;
      trial.deviance = deviance;
      trial.cause.fit = {value, value, value};
    }
    trial.passes = std::isfinite(trial.deviance) && passes(change, trial.cause.fit.value);
  }

  void search(const Change& change, bool wants_interval, Trial& trial) const {
    Search search(
        [&](const std::vector<double>& values) {
          return experiment_.coarse_misfit(changed(change, values.front()));
        },
        {*change.coordinate}, {change.guess}, change.reach);
    Minimum minimum{has_failed_ ? search.scan(search.guess()) : search.guess()};
    // A change that leaves a vast misfit needs no precise value.
    for (double before = HUGE_VAL; search.best_deviance() < before / 2 || std::isinf(before);) {
      before = std::min(search.best_deviance(), 1e300);
      const double tolerance = wants_interval || before < 1000 ? 0.05 : before / 100;
      minimum = search.descend(minimum.place, tolerance);
      if (tolerance == 0.05) break;
    }
    // A value at which the search gave up is no measurement.
    if (std::isinf(minimum.misfit.deviance) || search.is_at_reach(minimum.place, 0)) return;
    if (!search.can_vary(minimum, 0)) return;
    const double value = search.values_at(minimum.place).front();
    trial.deviance = minimum.misfit.deviance;
    trial.passes = passes(change, value);
    if (!trial.passes && !wants_interval) return;
    const auto [low, high] = search.interval(minimum, 0, rise_at_95_percent);
    trial.cause.fit = {value, low, high};
  }

  const Experiment& experiment_;
  bool has_failed_;
  Stopwatch stopwatch_;
  std::vector<std::string> untried_;
};

std::string where_it_lies(const CheckReport& report) {
  const CheckTest& worst = worst_test(report);
  std::string text = fmt::format("The misfit is clearest in {}: {:.4g} where {:.4g} is expected.",
                                 worst.name, worst.observed, worst.expected);
  const CheckCurve* widest = nullptr;
  std::size_t row = 0;
  double most = 1;
  for (const CheckCurve& curve : report.curves) {
    for (std::size_t k = 0; k < curve.at.size(); ++k) {
      const double limit = curve.limits.empty() ? curve.limit : curve.limits[k];
      const double ratio = std::abs(curve.observed[k] - curve.exact[k]) / std::max(limit, 1e-300);
      if (ratio <= most) continue;
      std::tie(widest, row, most) = std::tuple{&curve, k, ratio};
    }
  }
  if (widest == nullptr) return text;
  return text + fmt::format(" In {} it is largest at {} = {:.4g}, with {:.4g} against {:.4g}.",
                            widest->name, widest->variable, widest->at[row], widest->observed[row],
                            widest->exact[row]);
}

std::string explanation(const CheckReport& report) {
  if (report.causes.empty())
    return "No single change makes these data pass. " + where_it_lies(report);
  std::string text = fmt::format("The likeliest cause: {}.", report.causes.front().description);
  for (std::size_t i = 1; i < std::min(report.causes.size(), most_described); ++i) {
    text += fmt::format("\nThese samples cannot tell that apart from another cause: {}.",
                        report.causes[i].description);
  }
  if (report.causes.size() > most_described) {
    text += fmt::format("\n{} more changes would do as well. More samples would narrow the list.",
                        report.causes.size() - most_described);
  }
  return text;
}

}  // namespace

void diagnose(const Experiment& experiment, CheckReport& report) {
  Diagnosis diagnosis(experiment, !report.passed);
  std::vector<Trial> trials{diagnosis.attempt(calculus_change(experiment), true),
                            diagnosis.attempt(time_scale_change(experiment), true)};
  if (!report.passed && !trials[1].passes) {
    if (const std::optional<Change> unit = time_unit_change(experiment)) {
      if (Trial trial = diagnosis.attempt(*unit, false); trial.passes) trials[1] = std::move(trial);
    }
  }
  report.alpha = trials[0].cause.fit;
  const Fit& scale = trials[1].cause.fit;
  const double stated = experiment.options().time_scale;
  report.time_scale = {stated / scale.value, stated / scale.high, stated / scale.low};
  if (report.passed) {
    report.diagnosis.clear();
    return;
  }

  const ChangeList others = other_changes(experiment);
  for (const Change& change : others.changes) trials.push_back(diagnosis.attempt(change, false));
  trials.push_back(diagnosis.attempt_variants(wall_changes(experiment), false));
  if (std::isfinite(trials.back().deviance)) report.wall_offset = trials.back().cause.fit;
  // The law of a step is dear. So a step is tried only if moving the walls does about what it
  // would, or if nothing else has helped.
  const bool walls_help = trials.back().passes && report.wall_offset->value > 0;
  // In exits the walls must then still come near: a right law has a deviance of about 100.
  const bool is_open =
      std::ranges::none_of(trials, &Trial::passes) &&
      (experiment.kind() != DataKind::exits || !report.wall_offset ||
       trials.back().deviance < 200 + experiment.coarse_misfit(experiment.stated()).deviance / 2);
  const double offset = report.wall_offset ? report.wall_offset->value : 0;
  trials.push_back(diagnosis.attempt_variants(
      time_step_changes(experiment, offset, walls_help || is_open), true));
  // A step that the times themselves show has no free value, and so counts for more.
  if (trials.back().cause.fit.low == trials.back().cause.fit.high) trials.back().deviance -= 10;

  // Where a step in the potential does just what α does, α comes first.
  trials.front().deviance -= 0.5;
  std::ranges::stable_sort(trials, {}, &Trial::deviance);
  for (const Trial& trial : trials) {
    if (trial.passes) report.causes.push_back(trial.cause);
  }
  std::string text = explanation(report);
  const auto add_line = [&](const std::string& line) { text += line.empty() ? "" : "\n" + line; };
  add_line(report.diagnosis);
  add_line(others.omitted);
  if (!diagnosis.untried().empty()) {
    add_line(fmt::format("The search ended after {:g} s, before {} and {} more changes were tried.",
                         search_seconds, diagnosis.untried().front(),
                         diagnosis.untried().size() - 1));
  }
  const double step = stated * experiment.traits().time_step;
  if (step > 0 && experiment.options().model == Model::continuum) {
    add_line(
        fmt::format("The times come in steps of {0:.6g}. To test against the law of Euler's method "
                    "at that step, add: --model bd --set bd.time_step={0:.6g}",
                    step));
  }
  report.diagnosis = std::move(text);
}

}  // namespace skewdiff
