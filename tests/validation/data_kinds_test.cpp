#include <random>

#include "support/compare.hpp"
#include "validation_data.hpp"

namespace skewdiff::testing {
namespace {

std::vector<std::string> keys_of(const CheckReport& report) {
  std::vector<std::string> keys(report.causes.size());
  std::ranges::transform(report.causes, keys.begin(), &Cause::key);
  return keys;
}

bool has_failed(const CheckReport& report, std::string_view name) {
  return std::ranges::any_of(report.tests, [&](const CheckTest& test) {
    return !test.passed && test.name.starts_with(name);
  });
}

TEST_CASE("position_samples holds free walkers to their Gaussian, however wide the box") {
  const double centre = GENERATE(0, 700);
  const Problem box = closed({.alpha = 0, .start = centre, .layers = {{-1e4, 1e4, 0.5}}});
  std::mt19937_64 random(1);
  std::vector<double> places(5000);
  for (double& x : places) x = std::normal_distribution(centre, 2.0)(random);
  const CheckReport report = check(box, position_samples(std::vector(places.size(), 4.0), places));
  CHECK(report);
  CHECK_THAT(std::ranges::find(report.tests, "mean_x at t = 4", &CheckTest::name)->expected,
             WithinAbs(centre, 2e-3));
  CHECK(!check(box, position_samples(std::vector(places.size(), 3.0), places)));
}

TEST_CASE("histograms, and curves with error bars, pass when right and fail when wrong") {
  const Problem problem = closed(two_fluids().problem());
  Problem wrong = problem;
  wrong.layers[1].diffusivity = 0.3;
  const Options walkers{.walkers = 20'000, .seed = 1, .threads = 1};
  Options masses = walkers;
  masses.columns = {"mass_2"};
  for (const Table& data : {histogram_of(sample(problem, {0.4}, walkers), 0.4),
                            curves(problem, {0.003, 0.1, 0.4, 2}, masses)}) {
    CHECK(check(problem, data));
    CHECK(!check(wrong, data));
  }
}

TEST_CASE("a solver passes within its allowance, and shows its order") {
  const ProblemFile file = two_fluids();
  const Table exact = curves(file.problem(), linear_grid(0.1, 2, 20), {.columns = {"survival"}});
  // A made-up solver whose error is 0.1 h³ of the peak.
  std::vector<Table> levels(3, exact);
  const std::vector spacings{0.4, 0.2, 0.1};
  for (std::size_t i = 0; i < levels.size(); ++i) {
    for (double& value : levels[i].columns[1].values) value *= 1 + 0.1 * std::pow(spacings[i], 3);
  }
  const CheckReport report = check_convergence(file, levels, spacings);
  CHECK(report);
  CHECK_THAT(report.order.value(), WithinAbs(3, 1e-3));
  CHECK_THAT(check(file, levels[0]).least_allowance.value(), WithinRel(6.4e-3, 0.01));
  CHECK(!check(file, levels[0]));
  CHECK(check(file, levels[0], {.allow = 7e-3}));
}

TEST_CASE("a profile may give either limit on an interface, but no nonsense") {
  const Problem problem = two_fluids().problem();
  Table profile = density(problem, {0.2, 1});
  CHECK(check(problem, profile));
  profile = density(problem, {1}, {-0.5, 0, 0.5});
  std::ranges::fill(profile.columns[2].values, -999);
  CHECK(!check(problem, profile));
}

TEST_CASE("data that could show no fault are refused") {
  const Problem problem = two_fluids().problem();
  CHECK_THROWS_WITH(check(problem, exit_samples({0.5, 1, 2}, {-1, 1, -1})), Contains("too few"));
  CHECK_THROWS_WITH(check(problem, exit_samples(std::vector(1000, 1e-4), std::vector(1000, 0.0))),
                    Contains("too few"));
  CHECK_THROWS_WITH(
      check(closed(problem), position_samples(std::vector(201, 50.0), linear_grid(-1, 1, 201))),
      Contains("grid"));
  const Table vague{.columns = {{"t", {1, 2}}, {"survival", {0.5, 0.5}}, {"survival_se", {9, 9}}}};
  CHECK_THROWS_WITH(check(problem, vague), Contains("too few"));
}

TEST_CASE("repeated walkers are caught in any order, and rounding is not taken for them") {
  const Problem problem = two_fluids().problem();
  const double step = GENERATE(0, 1e-5, 1e-3, 0.02);
  Table exits = exits_of(problem, 4000);
  for (double& time : exits.columns[0].values)
    time = step > 0 ? step * std::ceil(time / step) : time;
  CHECK(check(problem, exits));

  const auto rows = [&](const std::vector<std::size_t>& which) {
    Table chosen = exit_samples({}, {});
    for (const std::size_t i : which)
      chosen.append(exit_samples({exits["time"][i]}, {exits["wall"][i]}));
    return chosen;
  };
  std::vector<std::size_t> which(4500);
  for (std::size_t i = 0; i < which.size(); ++i) which[i] = i % 4000;  // two threads of nine
  CHECK(has_failed(check(problem, rows(which)), "duplicates"));
  for (std::size_t i = 0; i < which.size(); ++i) which[i] = i / 2;
  std::shuffle(which.begin(), which.end(), std::mt19937_64(1));
  const CheckReport doubled = check(problem, rows(which));
  CHECK(keys_of(doubled) == std::vector<std::string>{"duplicates"});
  CHECK(!doubled.least_allowance);
}

TEST_CASE("a few walkers that sit on a wall are caught, and rounded ones are not") {
  const Problem problem = closed(two_fluids().problem());
  Table samples = sample(problem, {1}, {.walkers = 10'000, .seed = 1, .threads = 1});
  std::vector<double>& places = samples.columns[2].values;
  Table rounded = samples;
  for (double& x : rounded.columns[2].values) x = std::round(50 * x) / 50;
  CHECK(check(problem, rounded));
  std::fill_n(places.begin(), 30, -1);
  const CheckReport report = check(problem, samples);
  CHECK(has_failed(report, "on_left_wall"));
  CHECK(report.causes.empty());
}

TEST_CASE("the least allowance passes, and a smaller one does not") {
  const Problem problem = two_fluids().problem();
  const Table exits = exits_of(changed(two_fluids(), "start", 0.1).problem(), 20'000);
  const double least = check(problem, exits).least_allowance.value();
  CHECK(check(problem, exits, {.allow = least}));
  CHECK(!check(problem, exits, {.allow = 0.98 * least}));
}

TEST_CASE("a planted fault is among the causes, and the data pass once it is made") {
  const auto [key, value] = GENERATE(table<std::string, double>({{"layer.1.diffusivity", 0.9},
                                                                 {"parameters.slow", 0.25},
                                                                 {"layer.2.drift", 0.15},
                                                                 {"walls.right.reactivity", 1.5},
                                                                 {"start", -0.1}}));
  const Problem faulty = changed(two_fluids(), key, value).problem();
  const Table data = exits_by_inversion(faulty, 50'000);
  const CheckReport report = check(two_fluids(), data);
  CAPTURE(key, report.diagnosis);
  const auto cause = std::ranges::find(report.causes, key, &Cause::key);
  REQUIRE(cause != report.causes.end());
  CHECK_THAT(cause->fit.value,
             WithinAbs(value, 1.3 * (cause->fit.high - cause->fit.low)));  // five errors
  CHECK(check(changed(two_fluids(), key, cause->fit.value), data));
}

TEST_CASE("two faults at once have no single cause, and the misfit is located") {
  Table exits = exits_of(two_fluids().problem(), 20'000);
  for (double& time : exits.columns[0].values) time = 2 * time + 0.5;
  const CheckReport report = check(two_fluids(), exits);
  CHECK(report.causes.empty());
  CHECK_THAT(report.diagnosis, Contains("No single change") && Contains("largest at time"));
  CHECK(check(two_fluids(), exits, {.time_scale = 0.5, .time_offset = 0.5}));
}

TEST_CASE("steps of trajectories are tested wherever the walkers began") {
  const ProblemFile file = closed_fluids();
  const Table tracks = sample(changed(file, "start", -0.7).problem(), linear_grid(0.5, 5, 10),
                              {.walkers = 1000, .seed = 1, .threads = 1});
  CHECK(check_steps(file, tracks));
  CHECK(!check(file, tracks));
  CHECK(!check_steps(changed(file, "parameters.slow", 0.4), tracks));
}

}  // namespace
}  // namespace skewdiff::testing
