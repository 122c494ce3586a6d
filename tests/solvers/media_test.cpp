#include <fmt/format.h>

#include <numbers>

#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

TEST_CASE("a closed box ends with the masses of its calculus") {
  const auto [alpha, sharp, smooth] = GENERATE(
      table<double, double, double>({{0, 0.0909, 0.7404}, {0.5, 0.2403, 0.6221}, {1, 0.5, 0.5}}));
  const Profile rising = Profile::formula("1 + 9*x");
  const auto check_left_half = [a = alpha](const Profile& left, const Profile& right, double mass) {
    const Problem box =
        closed({.alpha = a, .start = 0.37, .layers = {{0, 0.5, left}, {0.5, 1, right}}});
    CHECK_THAT(summary(box).stationary_mass[0], WithinAbs(mass, 5e-5));
    const Table table = curves(box, log_grid(1e-4, 100, 13), {.method = Method::volumes});
    CHECK_THAT(table["mass_1"].back(), WithinAbs(mass, 5e-5));
    CHECK(error_of_peak(table["survival"], std::vector<double>(13, 1)) < 1e-13);
  };
  check_left_half(1, 0.1, sharp);
  check_left_half(rising, rising, smooth);
}

TEST_CASE("a point start off any mesh has its Gaussian peak and nothing negative") {
  const Problem problem = closed({.alpha = 1, .start = 0.4321, .layers = {{0, 1, 1}}});
  const auto values = density(problem, {0.001}, {},
                              {.method = GENERATE(Method::laplace, Method::volumes)})["density"];
  CHECK_THAT(std::ranges::max(values), WithinAbs(8.9206, 5e-5));
  CHECK(std::ranges::min(values) >= 0);
}

TEST_CASE("exits from an interval follow the gambler's ruin") {
  const Options options{.method = GENERATE(Method::laplace, Method::volumes)};
  CHECK_THAT(*summary(interval_problem(), options).mean_time, WithinRel(1, 1e-8));
  const Summary carried = summary(interval_problem(1), options);
  CHECK_THAT(carried.right->probability, WithinRel(1 / (1 + std::exp(-2)), 1e-8));
  CHECK_THAT(*carried.mean_time, WithinRel(std::tanh(1), 1e-8));
}

TEST_CASE("a reactive wall behind a potential step acts on the local density") {
  const Problem problem{.alpha = 1,
                        .start = 0.5,
                        .layers = {{0, 1, 1}, {1, 2, 0.3, 0, 2}},
                        .left_wall = Wall::reflecting(),
                        .right_wall = Wall::reactive(0.7)};
  const Options options{.method = GENERATE(Method::laplace, Method::volumes)};
  CHECK_THAT(curves(problem, {3}, options)["flux_right"][0],
             WithinRel(0.7 * density(problem, {3}, {2}, options)["density"][0], 2e-8));
  // ∫ (capacity to the left)/(D w) dx from the start, and all the capacity over κw at the wall.
  const double w = std::exp(-2);
  CHECK_THAT(*summary(problem, options).mean_time,
             WithinRel(0.375 + (1 / w + 0.5) / 0.3 + (1 + w) / (0.7 * w), 1e-8));
}

TEST_CASE("a barrier of 40 kT has its permeability and its exponential escape") {
  const Problem problem{.alpha = 1,
                        .start = 0,
                        .layers = {{0, 1, 1}, {1, 2, 2, 0, 40}},
                        .left_wall = Wall::reflecting(),
                        .membranes = {{0.5, 4}}};
  const Options options{.method = GENERATE(Method::laplace, Method::volumes)};
  const double resistance = 1 + 0.25 + std::exp(40) / 2;
  const Summary result = summary(problem, options);
  CHECK_THAT(*result.permeability, WithinRel(1 / resistance, 1e-12));
  CHECK_THAT(*result.slowest_rate, WithinRel(1 / resistance, 1e-8));
  CHECK_THAT(curves(problem, {1, resistance}, options)["survival"][1],
             WithinAbs(std::exp(-1), 1e-8));
}

TEST_CASE("escape from the centre of a cylinder or a sphere takes R^2/(2nD)") {
  const auto [geometry, dimensions, root] = GENERATE(table<Geometry, double, double>(
      {{Geometry::cylinder, 2, 2.404825557695773}, {Geometry::sphere, 3, std::numbers::pi}}));
  const Summary result = summary({.alpha = 0,
                                  .start = 0,
                                  .layers = {{0, 2, 0.5}},
                                  .left_wall = Wall::reflecting(),
                                  .geometry = geometry});
  CHECK_THAT(*result.mean_time, WithinRel(4 / dimensions, 1e-8));
  CHECK_THAT(*result.slowest_rate, WithinRel(root * root / 8, 1e-8));
}

TEST_CASE("a start in the slowest mode decays as one exponential") {
  Problem problem = interval_problem();
  problem.start = Start(Profile::formula("3 * cos(pi * x / 2)"), -1, 1);
  const Table table = curves(problem, {0, 0.01, 1, 4}, {.columns = {"survival"}});
  for (std::size_t i = 0; i < table.rows(); ++i) {
    CHECK_THAT(table["survival"][i],
               WithinAbs(std::exp(-std::pow(std::numbers::pi, 2) / 8 * table["t"][i]), 1e-8));
  }
}

TEST_CASE("D = x^2 in Stratonovich's calculus is free diffusion in ln x") {
  const double e = std::numbers::e;
  const Problem problem{
      .alpha = 0.5, .start = 1, .layers = {{1 / e, e, Profile::formula("x^2 / 2")}}};
  const std::vector<double> times = log_grid(0.05, 5, 9);
  CHECK(error_of_peak(curves(problem, times), curves(interval_problem(), times)) < 1e-8);
}

TEST_CASE("a packet in a strong flow keeps its tails at times that are far apart") {
  const double d = 1e-6;
  const Problem problem{.alpha = 1, .start = 0.1, .layers = {{0, 1, d, 1}}};
  const Table table = density(problem, {0.1, 0.5, 0.8}, linear_grid(0.1, 1, 31));
  CHECK(table.diagnostics.warnings.empty());
  const double peak = 1 / std::sqrt(4 * std::numbers::pi * d * 0.8);
  for (std::size_t i = 0; i < table.rows(); ++i) {
    const double t = table["t"][i];
    const double exact = std::exp(-std::pow(table["x"][i] - 0.1 - t, 2) / (4 * d * t)) /
                         std::sqrt(4 * std::numbers::pi * d * t);
    CHECK_THAT(table["density"][i], WithinRel(exact, 1e-8) || WithinAbs(exact, 1e-30 * peak));
  }
}

TEST_CASE("both methods give the moments of a packet until the flow has carried it out") {
  const Problem problem{.alpha = 1, .start = 5, .layers = {{0, 10, 0.1, 3}}};
  const Method method = GENERATE(Method::laplace, Method::volumes);
  const Table table =
      curves(problem, {0.3, 50}, {.method = method, .tolerance = 1e-6, .columns = {"mean_x"}});
  CHECK_THAT(table["mean_x"][0], WithinRel(5.9, 1e-6));
  CHECK(std::isnan(table["mean_x"][1]));
  CHECK(table.diagnostics.warnings.size() == 1);
  CHECK(curves(problem, {50}, {.method = method, .columns = {"mean_x"}}).has("mean_x"));
}

TEST_CASE("a root of the diffusivity at a wall is found although its formula rounds") {
  // With D = √x in Itô's calculus the chance of each wall is linear in the start.
  const double edge = GENERATE(72544.0134221, 0.7, -3.3, 1e3 / 7);
  const Profile root = Profile::formula(fmt::format("((x - ({}))/132.342)^0.5", edge));
  const Problem problem{.alpha = 0, .start = edge + 14, .layers = {{edge, edge + 56, root}}};
  CHECK_THAT(summary(problem).left->probability, WithinRel(0.75, 1e-8));
}

TEST_CASE("a wall where D is 0 is resolved on the scale of the start") {
  // With D = x in Itô's calculus, e^(−start/t) has been absorbed by the time t.
  const auto [start, end] = GENERATE(std::pair(2.0, 1e12), std::pair(1e-10, 1.0));
  const Problem problem{.alpha = 0, .start = start, .layers = {{0, end, Profile::formula("x")}}};
  const Table table = curves(problem, {start / 10, 5 * start}, {.columns = {"absorbed_left"}});
  CHECK_THAT(table["absorbed_left"][0], WithinRel(std::exp(-10), 1e-8));
  CHECK_THAT(table["absorbed_left"][1], WithinRel(std::exp(-0.2), 1e-8));
}

TEST_CASE("a time at which the cap of such a wall is felt is refused") {
  const Problem problem{.alpha = 0.5,
                        .start = 0,
                        .layers = {{0, 1, Profile::formula("x")}},
                        .left_wall = Wall::reflecting()};
  CHECK_THAT(curves(problem, {1e-3}, {.columns = {"mean_x"}})["mean_x"][0], WithinRel(5e-4, 1e-8));
  CHECK_THROWS_AS(curves(problem, {1e-12}, {.columns = {"mean_x"}}), AccuracyError);
}

TEST_CASE("alleles that pile up at a wall off the origin keep their mean") {
  const Problem problem{
      .alpha = 0,
      .start = 0.1,
      .layers = {{0, 1, Profile::formula("x*(1 - x)"), Profile::formula("3*(1 - x) - 0.31*x")}},
      .left_wall = Wall::reflecting(),
      .right_wall = Wall::reflecting()};
  CHECK_THAT(curves(problem, {0.2}, {.columns = {"mean_x"}})["mean_x"][0],
             WithinRel(std::lerp(3 / 3.31, 0.1, std::exp(-3.31 * 0.2)), 1e-8));
}

TEST_CASE("a diffusivity that grows without end is not 0 at the wall") {
  const Problem problem{.alpha = 0.5,
                        .start = 2,
                        .layers = {{1, HUGE_VAL, Profile::formula("x^2/2")}},
                        .right_wall = Wall::unbounded()};
  CHECK_THAT(curves(problem, {10}, {.columns = {"survival"}})["survival"][0],
             WithinRel(std::erf(std::log(2) / std::sqrt(20)), 1e-8));
}

TEST_CASE("a pair of ions escapes with Onsager's probability") {
  Problem problem{.alpha = 1,
                  .start = 3,
                  .layers = {{1, HUGE_VAL, 1, 0, Profile::formula("-2/x")}},
                  .right_wall = Wall::unbounded()};
  problem.geometry = Geometry::sphere;
  CHECK_THAT(*summary(problem).escape_probability,
             WithinRel(1 - std::expm1(-2.0 / 3) / std::expm1(-2), 1e-8));
}

TEST_CASE("a small amount is not negligible because the bath around it is vast") {
  // A drain in a sphere's core takes back part of its load, and next to nothing gets out by then.
  Problem problem{.alpha = 1,
                  .layers = {{0, 1, 1}, {1, 1e5, 1}},
                  .left_wall = Wall::reflecting(),
                  .membranes = {{1, 1e-12}}};
  problem.geometry = Geometry::sphere;
  problem.layers[0].initial = 1;
  problem.layers[0].source = -0.25;
  CHECK_THAT(curves(problem, {2}, {.columns = {"mass_1"}})["mass_1"][0],
             WithinRel(2 * std::numbers::pi / 3, 1e-8));
  CHECK_THAT(density(problem, {2}, {0.5})["density"][0], WithinRel(std::numbers::pi / 2, 1e-8));
}

TEST_CASE("a jump inside a formula is an interface") {
  Problem problem = paper_problem(0.3, 2, 8);
  problem.start = -4;
  const Options options{.columns = {"flux_left", "flux_right"}};
  const Table exact = curves(problem, {500, 4000}, options);
  problem.layers = {{-25, 25, Profile::formula("x < 0 ? 1/4 : 1/16")}};
  CHECK(error_of_peak(curves(problem, {500, 4000}, options), exact) < 1e-8);
}

}  // namespace
}  // namespace skewdiff::testing
