#include <fmt/format.h>

#include <numbers>

#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

/// The largest difference in any column of `exact` but t, as a share of its largest size.
double signed_error(const Table& table, const Table& exact) {
  double worst = 0;
  for (const Column& column : exact.columns) {
    double peak = 1e-5;  // a column under the tolerance may be given as zeros
    for (const double value : column.values) peak = std::max(peak, std::abs(value));
    for (std::size_t j = 0; j < column.values.size() && column.name != "t"; ++j) {
      const double error = std::abs(table[column.name][j] - column.values[j]) / peak;
      worst = std::isfinite(error) ? std::max(worst, error) : HUGE_VAL;
    }
  }
  return worst;
}

/// The same steady problem, written so that it seems to depend on t.
Problem with_idle_time(Problem problem) {
  Profile& diffusivity = problem.layers.front().diffusivity;
  diffusivity = diffusivity.is_constant()
                    ? Profile::formula(fmt::format("{} + 0*t", diffusivity(0)))
                    : Profile::function_of_x_and_t(
                          [steady = diffusivity](double x, double) { return steady(x); });
  return problem;
}

/// A concentration problem in any geometry, with any walls, sources and decay.
Problem random_open_problem(int seed) {
  Dice dice(1000 + seed);
  Problem problem = random_problem(seed);
  problem.start = {};
  if (seed % 3 != 0) problem.geometry = seed % 3 == 1 ? Geometry::cylinder : Geometry::sphere;
  for (Layer& layer : problem.layers) {
    layer.left += 2.5;
    layer.right += 2.5;
    layer.initial = dice.between(0.2, 2);
    if (dice.below(2) == 0) layer.source = dice.between(-0.2, 1);
    if (dice.below(2) == 0) layer.decay = dice.log_between(0.03, 3);
  }
  for (Membrane& membrane : problem.membranes) membrane.x += 2.5;
  for (Wall* wall : {&problem.left_wall, &problem.right_wall}) {
    const std::size_t kind = dice.below(3);
    if (kind == 2 || wall->is_reflecting()) {
      *wall = Wall::with_inflow(dice.between(0, 1));
      continue;
    }
    wall->concentration = dice.between(0, 3);
    wall->partition = dice.log_between(0.3, 3);
    if (kind == 1) wall->volume = dice.log_between(0.3, 30);
  }
  return problem;
}

Problem permeation_cell(Profile concentration) {
  return {
      .alpha = 1, .layers = {{0, 1, 0.4}}, .left_wall = Wall::held_at(std::move(concentration))};
}

Problem with_walls_at(Problem problem, const std::string& left, const std::string& right) {
  problem.left_wall.position = Profile::formula(left);
  problem.right_wall.position = Profile::formula(right);
  return problem;
}

TEST_CASE("an idle t changes nothing on random particle problems") {
  const Problem problem = random_problem(GENERATE(range(1, 9)));
  const std::vector<double> times{0.05, 0.4, 3, 40};
  const Problem idle = with_idle_time(problem);
  CHECK(signed_error(curves(idle, times), curves(problem, times)) < 1e-6);
  const std::vector<double> x = linear_grid(problem.left(), problem.right(), 13);
  CHECK(signed_error(density(idle, times, x), density(problem, times, x)) < 1e-6);
  if (problem.is_closed()) return;
  const Summary exact = summary(problem);
  const Summary found = summary(idle);
  CHECK_THAT(found.left->probability, WithinAbs(exact.left->probability, 1e-6));
  CHECK_THAT(*found.mean_time, WithinRel(*exact.mean_time, 1e-6));
  CHECK_THAT(found.right->time_variance.value_or(0),
             WithinRel(exact.right->time_variance.value_or(0), 1e-6));
  CHECK(error_of_peak(found.time_fraction, exact.time_fraction) < 1e-6);
}

TEST_CASE("an idle t changes nothing on random concentration problems") {
  const Problem problem = random_open_problem(GENERATE(range(1, 10)));
  const std::vector<double> times{0.05, 0.4, 3};
  CHECK(signed_error(curves(with_idle_time(problem), times), curves(problem, times)) < 1e-6);
}

TEST_CASE("an idle t changes nothing in rings, at a centre, without walls and across a jump") {
  const Problem ring{.alpha = 0.5,
                     .start = 0.2,
                     .layers = {{0, 1, 0.3, 0.8}, {1, 1.5, 0.1, 0.2, 1}},
                     .left_wall = Wall::periodic(),
                     .right_wall = Wall::periodic()};
  const Problem sphere{.alpha = 1,
                       .start = 0,
                       .layers = {{0, 1, 0.3}},
                       .left_wall = Wall::reflecting(),
                       .geometry = Geometry::sphere};
  const Problem half_space{.alpha = 0,
                           .start = 1,
                           .layers = {{0, 2, 0.5, 0.3}, {2, HUGE_VAL, 2, 0.3}},
                           .right_wall = Wall::unbounded()};
  const Problem jump{
      .alpha = 0.3, .start = 0.25, .layers = {{0, 1, Profile::formula("x < 0.4 ? 1 + x : 0.1")}}};
  const Problem problem = GENERATE_COPY(ring, sphere, half_space, jump);
  const Options options{.columns = {"survival", "mass_1", "mean_x", "variance_x", "msd"}};
  const std::vector<double> times{0.05, 0.4, 3};
  CHECK(signed_error(curves(with_idle_time(problem), times, options),
                     curves(problem, times, options)) < 1e-6);
}

TEST_CASE("the moments of what is inside outlast the range of a double") {
  // The slowest mode, cos(πx/2), has fallen to e^(−1234) by then.
  const Table table =
      curves(with_idle_time(interval_problem()), {1000}, {.columns = {"survival", "variance_x"}});
  CHECK(table["survival"][0] == 0);
  CHECK_THAT(table["variance_x"][0],
             WithinRel(1 - 8 / (std::numbers::pi * std::numbers::pi), 1e-6));

  const Table later = curves(with_idle_time(interval_problem()), {1, 1e6}, {.columns = {"msd"}});
  CHECK((later["msd"][0] > 0 && std::isnan(later["msd"][1])));
  CHECK(later.diagnostics.warnings.size() == 1);
}

TEST_CASE("scaling every rate by one function of time is a change of clock") {
  const int seed = GENERATE(range(11, 15));
  const double tolerance = seed == 11 ? 1e-9 : 1e-6;
  const Problem steady = random_problem(seed);
  Problem problem = steady;
  const auto paced = [](double rate) {
    return Profile::formula(fmt::format("{}*(1 + 0.8*sin(5*t))", rate));
  };
  for (Layer& layer : problem.layers) {
    layer.diffusivity = paced(layer.diffusivity(0));
    layer.drift = paced(layer.drift(0));
  }
  for (Membrane& membrane : problem.membranes)
    membrane.changing_permeability = paced(membrane.permeability);
  for (Wall* wall : {&problem.left_wall, &problem.right_wall}) {
    if (!wall->is_absorbing()) wall->changing_reactivity = paced(wall->reactivity);
  }
  const std::vector<double> times{0.1, 0.7, 2, 5};
  std::vector<double> clock = times;
  for (double& t : clock) t += 0.16 * (1 - std::cos(5 * t));
  const std::vector<std::string> columns{"absorbed_left", "absorbed_right", "mass_1"};
  CHECK(signed_error(curves(problem, times, {.tolerance = tolerance, .columns = columns}),
                     curves(steady, clock, {.tolerance = 1e-11, .columns = columns})) < tolerance);
}

TEST_CASE("a medium that moves with its walls is a steady one under a drift") {
  const Problem steady{.alpha = 0.5,
                       .start = 100.3,
                       .layers = {{100, 101, Profile::formula("0.3 + 0.1*sin(3*x)"), -0.7,
                                   Profile::formula("(x - 100.5)^2")}},
                       .left_wall = GENERATE(Wall::reflecting(), Wall::reactive(2))};
  Problem moving = with_walls_at(steady, "100 + 0.7*t", "101 + 0.7*t");
  moving.layers = {{100, 101, Profile::formula("0.3 + 0.1*sin(3*(x - 0.7*t))"), 0,
                    Profile::formula("(x - 0.7*t - 100.5)^2")}};
  const std::vector<double> times{0.03, 0.2, 1, 3};
  CHECK(signed_error(curves(moving, times), curves(steady, times)) < 1e-6);
}

TEST_CASE("a wall at constant speed is met at an inverse Gaussian time") {
  const double speed = GENERATE(-0.4, 0.6);
  const double tolerance = GENERATE(1e-6, 1e-9);
  Problem problem{
      .alpha = 0, .start = 0, .layers = {{-HUGE_VAL, 1, 0.5}}, .left_wall = Wall::unbounded()};
  problem.right_wall.position = Profile::formula(fmt::format("1 + {}*t", speed));
  const std::vector<double> times = log_grid(0.05, 8, 30);
  std::vector<double> exact = times;
  for (double& t : exact) {
    t = std::exp(-std::pow(1 + speed * t, 2) / (2 * t)) /
        std::sqrt(2 * std::numbers::pi * t * t * t);
  }
  const Table table = curves(problem, times, {.tolerance = tolerance, .columns = {"flux_right"}});
  CHECK(error_of_peak(table["flux_right"], exact) < tolerance);
}

TEST_CASE("a dose of any length is the difference of two steps") {
  const double begin = GENERATE(0.0, 0.7, 3e4);
  const double length = GENERATE(0.25, 1e-6);
  const double end = begin + length;
  const Profile dose = GENERATE_COPY(
      Profile::formula(fmt::format("t >= {} && t < {} + {} ? 1 : 0", begin, begin, length)),
      Profile::time_table({begin - 1, begin, begin, end, end, end + 1}, {0, 0, 1, 1, 0, 0}));
  std::vector<double> exact;
  std::vector<double> times;
  for (const double age : {0.3, 1.0, 3.0}) {
    // The flux through the far wall, summed over the dose by its series of modes.
    times.push_back(begin + age);
    exact.push_back(0);
    for (double n = 1; n < 60; ++n) {
      const double rate = 0.4 * std::pow(n * std::numbers::pi, 2);
      exact.back() += 0.8 * std::pow(-1, n) * std::exp(-rate * (age - length)) *
                      std::expm1(-rate * (end - begin));
    }
  }
  const Table table = curves(permeation_cell(dose), times, {.columns = {"flux_right"}});
  CHECK(error_of_peak(table["flux_right"], exact) < 1e-6);
}

TEST_CASE("a narrow smooth pulse of a source delivers all its matter") {
  Problem problem = closed({.alpha = 1, .layers = {{0, 1, 0.4}}});
  problem.layers[0].source = Profile::formula("x*exp(-((t - 37.3)/1e-4)^2)");
  const Table table = curves(problem, {37, 1000}, {.columns = {"mass"}});
  CHECK(table["mass"][0] == 0);
  CHECK_THAT(table["mass"][1], WithinRel(0.5e-4 * std::sqrt(std::numbers::pi), 1e-6));
}

TEST_CASE("a bath that begins as 1 - cos(t) is followed from the earliest times") {
  // Into a half-space, a concentration t²/2 drives the amount √D t^(5/2)/Γ(7/2).
  const Table table =
      curves(permeation_cell(Profile::formula("1 - cos(t)")), {1e-7, 1e-3}, {.columns = {"mass"}});
  CHECK_THAT(table["mass"][1],
             WithinRel(std::sqrt(0.4) * std::pow(1e-3, 2.5) / std::tgamma(3.5), 1e-6));
}

TEST_CASE("matter is conserved to rounding while everything changes") {
  Problem problem{
      .alpha = 0.3,
      .start = 1.2,
      .layers = {{1, 2, Profile::formula("t < 0.3 ? 0.5 : 0.1*x"), Profile::formula("sin(4*t)")},
                 {2, 3, 0.3, 0, Profile::formula("x*abs(t - 0.5)"), Profile::formula("t")}},
      .membranes = {{2.2, 0, Profile::formula("t > 0.6 ? 2 : 0")}},
      .geometry = GENERATE(Geometry::slab, Geometry::sphere)};
  problem = with_walls_at(problem, "1 - 0.3*sin(2*t)", "3 - 0.2*t");
  const Table table =
      curves(problem, linear_grid(0.1, 2, 11),
             {.columns = {"absorbed_left", "absorbed_right", "decayed", "survival"}});
  for (std::size_t j = 0; j < table.rows(); ++j) {
    CHECK_THAT(table["absorbed_left"][j] + table["absorbed_right"][j] + table["decayed"][j] +
                   table["survival"][j],
               WithinAbs(1, 1e-12));
  }
}

TEST_CASE("walls that meet end the problem") {
  const Problem problem = with_walls_at(interval_problem(0.8), "t/2 - 1", "1 - t/2");
  // Walls at ±(1 − t/2) are crossed with the odds e^(2v(1 − t/2)), whatever the time.
  const Table table = curves(problem, {0.5, 1, 2, 50});
  CHECK_THAT(table["flux_right"][1] / table["flux_left"][1], WithinRel(std::exp(0.8), 1e-5));
  CHECK(table["survival"][3] == 0);
  CHECK(table["flux_left"][3] == 0);
  CHECK_THAT(table["absorbed_right"][3], WithinRel(summary(problem).right->probability, 1e-6));
  CHECK(default_times(problem).back() < 2);
  CHECK_THAT(curves(closed(with_walls_at(problem, "-1", "-1 + 2*(1 - t)")), {3})["survival"][0],
             WithinAbs(1, 1e-9));
}

TEST_CASE("a summary up to a time reports what is unfinished") {
  Problem problem = interval_problem();
  problem.layers[0].diffusivity = Profile::formula("0.5*exp(-t)");
  CHECK_THROWS_WITH(summary(problem), Contains("--until"));
  const Summary partial = summary(problem, {.until = 2});
  CHECK_THAT(*partial.unfinished,
             WithinRel(curves(interval_problem(), {-std::expm1(-2.0)})["survival"][0], 1e-6));
  CHECK_FALSE(partial.mean_time);
  const Table table = curves(problem, {1, 2});
  CHECK_FALSE(table.has("fpt_left"));
  CHECK(table.diagnostics.warnings.size() == 1);
}

TEST_CASE("default times follow a late change") {
  Problem gated = interval_problem();
  gated.left_wall = Wall::reflecting();
  gated.right_wall.changing_reactivity = Profile::formula("t > 5000 ? 3 : 0");
  const Table table = curves(gated);
  CHECK(table["survival"].back() < 1e-3);
  CHECK(std::ranges::count_if(table["survival"], [](double s) { return s > 0.1 && s < 0.9; }) > 3);
  CHECK(default_times(permeation_cell(Profile::formula("t < 700 ? 1 : 0"))).back() > 701);
}

TEST_CASE("what cannot be followed in time is refused by name") {
  Problem problem = paper_problem(0, 2, 8);
  problem.right_wall.position = Profile::formula("25 - t/4");
  CHECK_THROWS_WITH(curves(problem, {200}),
                    Contains("would leave its layer") && Contains("t = 100"));
  CHECK(curves(problem, {90}).has("flux_right"));
  problem.right_wall.position = Profile::formula("t < 3 ? 25 : 20");
  CHECK_THROWS_WITH(curves(problem, {200}), Contains("jumps at t = 3"));

  problem = interval_problem();
  problem.layers[0].diffusivity = Profile::formula("x < t/5 ? 1 : 0.1");
  CHECK_THROWS_WITH(curves(problem, {1}), Contains("a jump that moves"));
  problem.layers[0].diffusivity = Profile::formula("0.5 - t");
  CHECK_THROWS_WITH(curves(problem, {1}), Contains("layer.1.diffusivity"));
}

}  // namespace
}  // namespace skewdiff::testing
