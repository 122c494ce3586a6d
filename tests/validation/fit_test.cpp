#include <numbers>
#include <random>

#include "support/compare.hpp"
#include "validation_data.hpp"

namespace skewdiff::testing {
namespace {

/// Within five standard errors, which must be small enough to mean something.
void check_estimate(const FittedParameter& estimate, double truth, double largest_error) {
  CAPTURE(estimate.key, estimate.value, estimate.standard_error);
  CHECK(std::abs(estimate.value - truth) < 5 * estimate.standard_error);
  CHECK(estimate.standard_error < largest_error);
  CHECK_THAT(estimate.high - estimate.low, WithinRel(2 * 1.96 * estimate.standard_error, 0.15));
}

ProblemFile one_fluid(std::string_view edges, std::string_view walls) {
  ProblemFile file = ProblemFile::parse("calculus = 0\nstart = 0\nlayer = [{ diffusivity = 1 }]");
  file.set("layer.1.x", edges);
  file.set("walls", walls);
  return file;
}

TEST_CASE("free steps give the textbook's estimate, error and likelihood") {
  const ProblemFile file =
      one_fluid("[-1e5, 1e5]", "{ left = 'reflecting', right = 'reflecting' }");
  const bool is_regular = GENERATE(true, false);
  std::mt19937_64 random(1);
  Table tracks{.columns = {{"walker", {}}, {"t", {}}, {"x", {}}}};
  double scaled_squares = 0;
  double log_durations = 0;
  double count = 0;
  for (int walker = 0; walker < 20; ++walker) {
    double time = 0;
    double x = 300.0 * walker;
    for (int row = 0; row <= 100; ++row) {
      tracks.append({.columns = {{"walker", {1.0 * walker}}, {"t", {time}}, {"x", {x}}}});
      if (row == 100) break;
      const double duration = is_regular ? 0.1 : std::uniform_real_distribution(0.05, 0.3)(random);
      const double step = std::normal_distribution(0.0, std::sqrt(2 * 17 * duration))(random);
      time += duration;
      x += step;
      scaled_squares += step * step / (2 * duration);
      log_durations += std::log(duration);
      ++count;
    }
  }
  const FitReport report = fit(file, tracks, {{"layer.1.diffusivity"}});
  const double best = scaled_squares / count;
  CHECK_THAT(report.parameters[0].value, WithinRel(best, 1e-4));
  CHECK_THAT(report.parameters[0].standard_error, WithinRel(best * std::sqrt(2 / count), 1e-2));
  CHECK_THAT(
      *report.log_likelihood,
      WithinAbs(-(count * (std::log(4 * std::numbers::pi * best) + 1) + log_durations) / 2, 0.05));
  CHECK(report.verdict.value());
}

TEST_CASE("exits at a lone wall give Lévy's estimate and likelihood") {
  // The time to go a distance of 1 is 1/(2D z²) for a normal z.
  const ProblemFile file = one_fluid("[-1, 1e7]", "{ left = 'absorbing', right = 'reflecting' }");
  std::mt19937_64 random(1);
  std::vector<double> times(3000);
  for (double& time : times)
    time = 1 / (2 * 0.04 * std::pow(std::normal_distribution()(random), 2));
  const auto count = static_cast<double>(times.size());
  double rates = 0;
  double logs = 0;
  for (const double time : times) {
    rates += 1 / time;
    logs += std::log(time);
  }
  const double best = rates / (2 * count);
  const FitReport report =
      fit(file, exit_samples(times, std::vector(times.size(), -1.0)), {{"layer.1.diffusivity"}});
  CHECK_THAT(report.parameters[0].value, WithinRel(best, 1e-4));
  CHECK_THAT(
      *report.log_likelihood,
      WithinAbs(-(count * (std::log(4 * std::numbers::pi * best) + 1) + 3 * logs) / 2, 0.01));
}

TEST_CASE("every kind of data gives the truth from a guess that is 30 times off") {
  const double factor = GENERATE(30.0, 1 / 30.0);
  const int kind = GENERATE(range(0, 6));
  CAPTURE(factor, kind);
  const ProblemFile file = kind < 2 ? two_fluids() : closed_fluids();
  const Problem problem = file.problem();
  const Options walkers{.walkers = 10'000, .seed = 2, .threads = 1};
  Table data;
  if (kind == 0) data = exits_of(problem, 10'000);
  if (kind == 1)
    data = sample(problem, {}, {.walkers = 10'000, .seed = 2, .until = 1, .threads = 1});
  if (kind == 2) data = sample(problem, {0.3}, walkers);
  if (kind == 3) data = histogram_of(sample(problem, {0.3}, walkers), 0.3);
  if (kind == 4) data = tracks_of(problem, 200);
  if (kind == 5) {
    data = curves(problem, log_grid(0.02, 10, 60), {.columns = {"mass_2"}});
    std::mt19937_64 random(1);
    for (double& value : data.columns[1].values)
      value += std::normal_distribution(0.0, 2e-3)(random);
  }
  const FitReport report =
      fit(changed(changed(file, "calculus", 0.9), "layer.1.diffusivity", 0.7 * factor), data,
          {{"calculus"}, {"layer.1.diffusivity"}});
  check_estimate(report["calculus"], 0.5, 0.06);
  check_estimate(report["layer.1.diffusivity"], 0.7, 0.05);
  CHECK(report.verdict.value());
  CHECK(report.problem.problem().alpha == report["calculus"].value);
  CHECK(std::ranges::count(report.excluded_calculi.value(), "ito") == 1);
}

TEST_CASE("a guess in the wrong valley still leads to the optimum") {
  const ProblemFile file = ProblemFile::parse(R"(
      calculus = 0.45
      start = 0.78
      walls = { left = "absorbing", right = { reactivity = 1.2 } }
      layer = [{ x = [-0.48, 0.68], diffusivity = 0.84, drift = -1.2 },
               { x = [0.68, 1.42], diffusivity = 0.3, drift = -0.28 }]
      membrane = [{ x = 0.68, permeability = 1.26 }])");
  Table data = curves(file.problem(), log_grid(0.05, 20, 30),
                      {.columns = {"absorbed_left", "absorbed_right"}});
  for (const char* name : {"absorbed_left_se", "absorbed_right_se"})
    data.columns.push_back({name, std::vector(30, 2e-3)});
  // The descent from here ends with a drift of the other sign, and a D that is 180 times too large.
  const FitReport report =
      fit(changed(changed(file, "layer.1.drift", -0.04), "layer.2.diffusivity", 9), data,
          {{"layer.1.drift"}, {"layer.2.diffusivity"}});
  CHECK_THAT(report["layer.1.drift"].value, WithinRel(-1.2, 1e-3));
  CHECK_THAT(report["layer.2.diffusivity"].value, WithinRel(0.3, 1e-3));
}

TEST_CASE("a line through a noisy curve has the textbook's interval") {
  // With reflecting walls far away the mean is the drift times t, so this is a regression.
  const ProblemFile file =
      one_fluid("[-1e3, 1e3]", "{ left = 'reflecting', right = 'reflecting' }");

  const std::vector times{1.0, 2.0, 3.0, 4.0, 5.0};
  const std::vector means{0.6, 0.9, 1.6, 1.9, 2.6};
  const FitReport report =
      fit(file, {.columns = {{"t", times}, {"mean_x", means}}}, {{"layer.1.drift"}});
  const double slope = 27.8 / 55;
  const double error = std::sqrt((14.1 - slope * 27.8) / 4 / 55);
  CHECK_THAT(report.parameters[0].value, WithinRel(slope, 1e-4));
  CHECK_THAT(report.parameters[0].standard_error, WithinRel(error, 1e-2));
  CHECK_THAT(report.parameters[0].high - slope, WithinRel(2.776 * error, 2e-2));  // Student's t
}

TEST_CASE("conditions share their parameters and a delay") {
  ProblemFile file = two_fluids();
  Table data;
  for (const double start : {-0.5, 0.1}) {
    Table part = exits_of(changed(file, "start", start).problem(), 3000, start < 0 ? 1 : 2);
    for (double& time : part.columns[0].values) time += 0.25;
    part.columns.push_back({"start", std::vector(part.rows(), start)});
    data.append(part);
  }
  const FitReport report = fit(changed(file, "parameters.slow", 6), data,
                               {{"parameters.slow"}, {"time_offset"}}, {.by = {"start"}});
  check_estimate(report["parameters.slow"], 0.2, 0.01);
  check_estimate(report["time_offset"], 0.25, 0.003);
}

TEST_CASE("an estimate on a bound, and keys that the data cannot tell apart, are called so") {
  const Table exits = exits_of(two_fluids().problem(), 3000);
  const FitReport bounded = fit(two_fluids(), exits, {parse_free_key("calculus=0.8:")});
  CHECK(bounded["calculus"].value == 0.8);
  CHECK_THAT(to_string(bounded), Contains("on its bound"));

  // Only the ratio of the densities across the interface shows, and both keys set it.
  const FitReport redundant =
      fit(two_fluids(), exits, {{"calculus"}, {"layer.2.potential"}, {"layer.1.diffusivity"}});
  CHECK(!redundant["calculus"].is_identified);
  CHECK(std::isinf(redundant["layer.2.potential"].standard_error));
  check_estimate(redundant["layer.1.diffusivity"], 0.7, 0.05);
  CHECK_THAT(to_string(redundant), Contains("cannot tell apart calculus and layer.2.potential"));
}

TEST_CASE("one very early exit leaves the likelihood finite") {
  Table exits = exits_of(two_fluids().problem(), 3000);
  exits.append(exit_samples({2e-4}, {exit_wall::left}));
  const FitReport report = fit(two_fluids(), exits, {{"calculus"}});
  CHECK(std::isfinite(report.log_likelihood.value()));
  check_estimate(report["calculus"], 0.5, 0.06);
}

TEST_CASE("fit names a key that it cannot free, and data that no value explains") {
  const Table exits = exits_of(two_fluids().problem(), 100);
  CHECK_THROWS_WITH(fit(two_fluids(), exits, {{"parameters.slwo"}}), Contains("parameters.slow"));
  CHECK_THROWS_WITH(fit(two_fluids(), exits, {{"calculus", 2, 3}}), Contains("no room"));
  CHECK_THROWS_WITH(fit(closed_fluids(), exits, {{"calculus"}}), Contains("does not allow"));
  CHECK_THROWS_WITH(parse_free_key("calculus=1"), Contains("LOW:HIGH"));
}

}  // namespace
}  // namespace skewdiff::testing
