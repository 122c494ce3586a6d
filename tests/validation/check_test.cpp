#include <random>

#include "support/compare.hpp"
#include "validation/experiment.hpp"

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

/// Stops each walker at an exponential time of its own.
Table stopped_at_random(const Table& exits, double mean_limit, std::uint64_t seed = 1) {
  std::mt19937_64 random(seed);
  std::vector<double> times = exits["time"];
  std::vector<double> walls = exits["wall"];
  for (std::size_t i = 0; i < times.size(); ++i) {
    const double limit = std::exponential_distribution(1 / mean_limit)(random);
    if (limit < times[i]) walls[i] = exit_wall::none;
    times[i] = std::min(times[i], limit);
  }
  return exit_samples(times, walls);
}

TEST_CASE("walkers stopped at random raise no false alarms, and do not bias the fits") {
  const Problem problem = paper_problem(0.5, 2, 8);
  int alarms = 0;
  int covered = 0;
  for (std::uint64_t seed = 0; seed < 100; ++seed) {
    const Table exits = walkers_of(problem, {.walkers = 5000, .seed = seed, .threads = 1});
    const CheckReport report =
        check(problem, stopped_at_random(exits, 2000, seed), {.significance = 0.1});
    alarms += report ? 0 : 1;
    covered += report.time_scale.low <= 1 && 1 <= report.time_scale.high ? 1 : 0;
  }
  // Each bound fails with a probability under 1e-6.
  CHECK(alarms <= 27);
  CHECK(covered >= 81);
}

TEST_CASE("one walker stopped early costs neither the power nor the diagnosis") {
  const Table exits = walkers_of(paper_problem(0, 2 / 1.02, 8 / 1.02));
  Table samples = exit_samples(exits["time"], exits["wall"]);
  samples.append(exit_samples({1}, {exit_wall::none}));
  const CheckReport report = check(paper_problem(0, 2, 8), samples);
  CHECK_THAT(report.diagnosis, Contains("The likeliest cause"));
  CHECK_THAT(report.time_scale.value, WithinAbs(1 / 1.02, 0.013));  // five standard errors
}

TEST_CASE("times in another unit are traced to the time scale") {
  const double unit = GENERATE(1e-9, 1e-3, 1e3, 1e12);
  const Problem problem = paper_problem(0, 2, 8);
  Table exits = walkers_of(problem, {.walkers = 5000});
  for (double& time : exits.columns[1].values) time /= unit;
  const CheckReport report = check(problem, exits);
  // Moving both walls scales this problem's times too, so the order of the causes is open.
  const auto cause = std::ranges::find(report.causes, "time_scale", &Cause::key);
  REQUIRE(cause != report.causes.end());
  CHECK_THAT(cause->fit.value, WithinRel(unit, 0.06));  // five standard errors
}

TEST_CASE("a wall is moved past the outermost walker") {
  const Problem problem = paper_problem(0, 2, 8);
  Problem wider = problem;
  wider.layers.front().left -= 2;
  Table samples = walkers_of(wider, {.walkers = 20'000}, {1500});
  // One walker, as rounding might place it, a little beyond the true wall.
  samples.append({.columns = {{"walker", {0}}, {"t", {1500}}, {"x", {-27.1}}}});
  const CheckReport report = check(problem, samples);
  const auto cause = std::ranges::find(report.causes, "wall_offset", &Cause::key);
  REQUIRE(cause != report.causes.end());
  CHECK_THAT(cause->fit.value, WithinAbs(2.1, 0.1));
}

TEST_CASE("far from the origin, a walker beyond a wall is still outside") {
  const Problem problem = ProblemFile::parse(R"(
      calculus = 0
      start = 1000001
      walls = { left = "reflecting", right = "reflecting" }
      layer = [{ x = [1000000, 1000002], diffusivity = 1 }])")
                              .problem();
  Table samples = walkers_of(problem, {.walkers = 2000}, {1});
  samples.append({.columns = {{"walker", {0}}, {"t", {1}}, {"x", {999'999}}}});
  CHECK_THAT(to_string(check(problem, samples)), Contains("outside at t = 1"));
}

TEST_CASE("a cause far from the origin is printed with the digits that tell it apart") {
  Problem problem = ProblemFile::parse(R"(
      calculus = 0
      start = 100000.8
      walls = { left = "absorbing", right = "absorbing" }
      layer = [{ x = [100000, 100002], diffusivity = 1 }])")
                        .problem();
  const Table exits = walkers_of(problem, {.walkers = 20'000});
  problem.start = 100000.6;
  CHECK_THAT(check(problem, exits).diagnosis, Contains("where the problem says 100000.6"));
}

TEST_CASE("the outcome of a reproduction counts claims, departures and walkers apart") {
  CHECK(outcome_of({{"Exits", "holds", 1, 1, 0.1},
                    {"Exits", "fails", 1, 2, 0.1},
                    {Claim::departures_topic, "is confirmed", 1, 1, 0.1},
                    {Claim::walkers_topic, "fails", 1, 2, 0.1}}) ==
        "Of 3 statements of the paper, 1 hold and 1 depart from the exact results; 0 of 1 checks "
        "of the walkers pass");
}

TEST_CASE("positions are held to the laws of BD and LD") {
  const Model model = GENERATE(Model::bd, Model::ld);
  const auto box = [&](double viscosity) {
    Problem problem = paper_problem(model == Model::ld ? 1 : 0, 2, viscosity);
    problem.left_wall = problem.right_wall = Wall::reflecting();
    problem.bd.time_step = 20;
    problem.ld = {.time_step = 0.5, .mass = 400};
    return problem;
  };
  const auto verdict = [&](double viscosity) {
    const Table samples = walkers_of(box(viscosity), {.model = model, .walkers = 5000}, {500});
    const Experiment experiment(box(8), nullptr, samples, DataKind::positions, {.model = model},
                                false);
    return experiment.tests(experiment.stated()).passes();
  };
  CHECK(verdict(8));
  CHECK(!verdict(4));
}

TEST_CASE("no interval is given for a calculus that the model cannot change") {
  Problem problem = paper_problem(0, 2, 8);
  problem.bd.time_step = 20;
  const Table exits = walkers_of(problem, {.model = Model::bd, .walkers = 1000});
  const CheckReport report = check(problem, exits, {.model = Model::bd});
  CHECK(std::isnan(report.alpha.value));
  CHECK_THAT(to_string(report), Contains("The samples allow a time scale from"));
}

TEST_CASE("a pass says what the samples could not show") {
  const Problem problem = paper_problem(0, 2, 8);
  const Table exits = walkers_of(problem);
  const CheckReport whole = check(problem, exits);
  const CheckReport early = check(problem, stopped_at_random(exits, 500));
  CHECK(whole.caveat.empty());
  CHECK_THAT(early.caveat, Contains("up to t = 3"));  // half are stopped by 500 ln 2
  CHECK(early.detectable > 1.5 * whole.detectable);
  CHECK_THAT(check(problem, walkers_of(problem, {}, {100})).caveat, Contains("Survival"));
}

TEST_CASE("walls with the wrong labels are named") {
  Problem problem = paper_problem(1, 2, 8);
  const Table exits = walkers_of(problem);
  std::vector<double> walls = exits["wall"];
  for (double& wall : walls) wall = -wall;
  CHECK_THAT(check(problem, exit_samples(exits["time"], walls)).diagnosis, Contains("swapped"));
  problem.left_wall = Wall::reflecting();
  std::ranges::fill(walls, 0);
  CHECK_THAT(check(problem, exit_samples(walkers_of(problem)["time"], walls)).diagnosis,
             Contains("A wall of 0"));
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
