#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

Table walkers_of(const Problem& problem, Options options = {},
                 const std::vector<double>& times = {}) {
  options.walkers = options.walkers.value_or(100'000);
  options.seed = options.seed.value_or(1);
  return sample(problem, times, options);
}

Table with_times(Table samples, double (*change)(double)) {
  for (double& time : samples.columns[1].values) time = change(time);
  return samples;
}

TEST_CASE("right samples fail no more often than the significance says") {
  const Model model = GENERATE(Model::continuum, Model::mc1);
  const auto [until, times] = GENERATE(table<std::optional<double>, std::vector<double>>(
      {{std::nullopt, {}}, {20, {}}, {std::nullopt, {5, 40}}}));
  const Problem problem{.alpha = 0.3,
                        .start = 0,
                        .layers = {{-3, 0, 0.25}, {0, 3, 0.1}},
                        .mc1 = {.spacing = 1, .time_step = 1}};
  int alarms = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const Table samples = walkers_of(
        problem, {.model = model, .walkers = 500, .seed = seed, .until = until, .threads = 1},
        times);
    alarms += check(problem, samples, {.model = model, .significance = 0.1}) ? 0 : 1;
  }
  CHECK(alarms <= 27);  // more has a probability under 4e-7 at a rate of 0.1
}

TEST_CASE("a wrong calculus is caught and named") {
  const auto times = GENERATE(std::vector<double>{}, std::vector<double>{100, 1500});
  const Table samples = walkers_of(paper_problem(0, 2, 8), {}, times);
  CHECK_THAT(check(paper_problem(1, 2, 8), samples).diagnosis,
             Contains("behave like Itô") && Contains("the problem says isothermal"));
  const CheckReport slight =
      check(paper_problem(0.55, 2, 8), walkers_of(paper_problem(0.5, 2, 8), {}, times));
  CHECK(!slight);
  CHECK_THAT(slight.alpha.value, WithinAbs(0.5, 1.5 * (slight.alpha.high - slight.alpha.low)));
}

TEST_CASE("a wrong clock is caught and measured") {
  const Problem problem = paper_problem(0, 2, 8);
  const CheckReport fast =
      check(problem, with_times(walkers_of(problem), [](double t) { return t / 1.02; }));
  CHECK(!fast);
  CHECK_THAT(fast.time_scale.value,
             WithinAbs(1 / 1.02, 1.5 * (fast.time_scale.high - fast.time_scale.low)));
  // Both walls further out would only rescale the time as well.
  CHECK_THAT(
      check(problem, with_times(walkers_of(problem), [](double t) { return 2 * t; })).diagnosis,
      Contains("factor 2") && Contains("cannot tell that apart"));
}

TEST_CASE("a wall one site off is caught and named") {
  Problem wider = paper_problem(0, 2, 8);
  wider.layers[1].right = 26;
  const Model model = GENERATE(Model::continuum, Model::mc1);
  const CheckReport report =
      check(paper_problem(0, 2, 8), walkers_of(wider, {.model = model}), {.model = model});
  CHECK_THAT(report.diagnosis, Contains("the right wall seems"));
}

TEST_CASE("the bias of a finite step is named, cured by the bridge, and can be allowed") {
  Problem problem = interval_problem();
  problem.bd.time_step = 0.01;
  const Table biased = walkers_of(problem, {.model = Model::bd});
  CHECK_THAT(check(problem, biased).diagnosis, Contains("finite time step"));
  CHECK(check(problem, biased, {.allow = 0.06}));
  problem.bd.bridge = true;
  CHECK(check(problem, walkers_of(problem, {.model = Model::bd})));
}

TEST_CASE("times that were rounded for printing pass") {
  const Problem problem = paper_problem(1, 2, 8);
  CHECK(check(problem,
              with_times(walkers_of(problem), [](double t) { return 50 * std::round(t / 50); })));
}

TEST_CASE("walkers that were stopped at different times pass") {
  const Problem problem = paper_problem(1, 2, 8);
  Table samples = walkers_of(problem);
  Dice dice(1);
  for (std::size_t i = 0; i < samples.rows(); ++i) {
    const double stop = dice.between(500, 5000);
    if (samples["time"][i] <= stop) continue;
    samples.columns[1].values[i] = stop;
    samples.columns[2].values[i] = exit_wall::none;
  }
  CHECK(check(problem, samples));
  CHECK(!check(paper_problem(1, 2.2, 8.8), samples));
}

TEST_CASE("check works in media that only the lattices can walk") {
  Problem sphere{.alpha = 0.5,
                 .start = Start(1, 0, 0.5),
                 .layers = {{0, 1, Profile::formula("1 + x")}},
                 .left_wall = Wall::reflecting(),
                 .geometry = Geometry::sphere};
  Problem problem = GENERATE_COPY(membrane_problem(), sphere);
  problem.mc1.wall_rule = WallRule::aligned;
  const Table samples = walkers_of(problem, {.model = Model::mc1, .walkers = 10'000});
  CHECK(check(problem, samples, {.model = Model::mc1}));
  CHECK(check(problem, samples, {.allow = 0.01}));
  problem.layers.front().drift = 2;
  CHECK(!check(problem, samples, {.allow = 0.01}));
}

TEST_CASE("the detectable deviation falls as the root of the samples") {
  const Problem problem = paper_problem(0, 2, 8);
  const auto detectable = [&](std::uint64_t walkers) {
    return check(problem, walkers_of(problem, {.walkers = walkers})).detectable;
  };
  CHECK_THAT(detectable(100) / detectable(10'000), WithinRel(10, 1e-9));
}

TEST_CASE("one exit through a reflecting wall fails") {
  Problem problem = interval_problem();
  problem.left_wall = Wall::reflecting();
  Table samples = walkers_of(problem, {.walkers = 1000});
  samples.columns[2].values[17] = exit_wall::left;
  CHECK(!check(problem, samples));
}

}  // namespace
}  // namespace skewdiff::testing
