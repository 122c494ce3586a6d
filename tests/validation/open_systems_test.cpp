#include <numeric>
#include <random>

#include "support/compare.hpp"
#include "validation_data.hpp"

namespace skewdiff::testing {
namespace {

/// One fluid with D = ½ and a release at 0, on the whole line unless keys are set.
ProblemFile endless_fluid() {
  return ProblemFile::parse(
      "calculus = 0\nstart = 0\nlayer = [{ x = [-inf, inf], diffusivity = 0.5 }]");
}

TEST_CASE("decay is a third fate, which is tested and fitted") {
  // A constant decay is an exponential clock that races the exit.
  Table exits = exits_of(two_fluids().problem(), 5000);
  std::mt19937_64 random(1);
  for (std::size_t i = 0; i < exits.rows(); ++i) {
    const double life = std::exponential_distribution(0.6)(random);
    if (life > exits["time"][i]) continue;
    exits.columns[0].values[i] = life;
    exits.columns[1].values[i] = exit_wall::decayed;
  }
  ProblemFile file = changed(two_fluids(), "parameters.k", 0.6);
  file.set("layer.1.decay", "k");
  file.set("layer.2.decay", "k");
  CHECK(check(file, exits));
  CHECK(!check(two_fluids(), exits));
  // The estimate of an exponential rate is the number of decays over the time that was lived.
  const double rate = static_cast<double>(std::ranges::count(exits["wall"], exit_wall::decayed)) /
                      std::reduce(exits["time"].begin(), exits["time"].end());
  CHECK_THAT(fit(changed(file, "parameters.k", 18), exits, {{"parameters.k"}}).parameters[0].value,
             WithinRel(rate, 1e-3));
}

TEST_CASE("free walkers follow an unbounded medium, and unwrapped ones a ring") {
  ProblemFile file = changed(endless_fluid(), "layer.1.drift", 2);
  if (GENERATE(false, true)) {
    file.set("layer.1.x", "[-2, 3]");
    file.set("walls", "{ left = 'periodic', right = 'periodic' }");
  }
  std::mt19937_64 random(1);
  std::vector<double> places(3000);
  for (double& x : places) x = std::normal_distribution(2.0, 1.0)(random);
  const Table snapshot = position_samples(std::vector(places.size(), 1.0), places);
  CHECK(check(file, snapshot));
  const FittedParameter drift =
      fit(changed(file, "layer.1.drift", 1), snapshot, {{"layer.1.drift"}}).parameters[0];
  CHECK_THAT(drift.value, WithinAbs(2, 5 / std::sqrt(3000)));
}

TEST_CASE("a concentration problem is held to curves, and has no walkers") {
  ProblemFile file = ProblemFile::parse(
      "calculus = 1\nwalls = { left = { concentration = 3 } }\nlayer = [{ x = [0, inf], "
      "diffusivity = 0.5 }]");
  Table profile{.columns = {{"t", std::vector(30, 2.0)},
                            {"x", linear_grid(0, 5, 30)},
                            {"concentration", {}}}};
  for (const double x : profile["x"]) profile.columns[2].values.push_back(3 * std::erfc(x / 2));
  CHECK(check(file, profile));
  const CheckReport wrong = check(changed(file, "walls.left.concentration", 2.5), profile);
  CHECK(wrong.causes.at(0).key == "walls.left.concentration");
  CHECK_THAT(fit(changed(file, "layer.1.diffusivity", 15), profile, {{"layer.1.diffusivity"}})
                 .parameters[0]
                 .value,
             WithinRel(0.5, 1e-5));
  CHECK_THROWS_WITH(check(file, exit_samples({1}, {-1})), Contains("no walkers"));
}

TEST_CASE("exits follow a medium that changes in time") {
  // With D = (1 + t)/2 the walk is the steady one on the clock t + t²/2.
  Table exits = exits_of(interval_problem(), 3000);
  for (double& time : exits.columns[0].values) time = std::sqrt(1 + 2 * time) - 1;
  ProblemFile file = ProblemFile::parse(
      "calculus = 0\nstart = 0\nparameters = { a = 2 }\nwalls = { left = 'absorbing', right = "
      "'absorbing' }\n"
      "layer = [{ x = [-1, 1], diffusivity = '(1 + a*t)/2' }]");
  const FitReport report = fit(file, exits, {{"parameters.a"}});
  CHECK(std::abs(report.parameters[0].value - 1) < 5 * report.parameters[0].standard_error);
  CHECK(report.parameters[0].standard_error < 0.1);
  CHECK(report.verdict.value());
}

}  // namespace
}  // namespace skewdiff::testing
