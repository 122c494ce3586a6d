#include <numbers>

#include "support/compare.hpp"

// Baths, reservoirs, decay, rings and media without walls, each against a closed form.

namespace skewdiff::testing {
namespace {

Options by_both_methods(std::vector<std::string> columns = {}) {
  return {.method = GENERATE(Method::laplace, Method::volumes), .columns = std::move(columns)};
}

Problem without_walls(Problem problem) {
  if (std::isinf(problem.left())) problem.left_wall = Wall::unbounded();
  if (std::isinf(problem.right())) problem.right_wall = Wall::unbounded();
  return problem;
}

Problem as_ring(Problem problem) {
  problem.left_wall = problem.right_wall = Wall::periodic();
  return problem;
}

TEST_CASE("a permeation cell has Daynes' flux and lag time") {
  const double length = GENERATE(1.5, 2e-6);
  const double diffusivity = 0.3 * length;
  const Problem cell{
      .alpha = 1, .layers = {{5 * length, 6 * length, diffusivity}}, .left_wall = Wall::held_at(2)};
  const Options options = by_both_methods();
  const double unit = length * length / diffusivity;
  const Summary steady = summary(cell, options);
  CHECK_THAT(steady.steady_right->steady_flux, WithinRel(0.6, 1e-8));
  CHECK_THAT(steady.steady_left->steady_flux, WithinRel(-0.6, 1e-8));
  CHECK_THAT(*steady.steady_right->lag_time, WithinRel(unit / 6, 1e-8));
  CHECK_THAT(*steady.steady_left->lag_time, WithinRel(-unit / 3, 1e-8));
  CHECK_THAT(steady.steady_mass[0], WithinRel(length, 1e-8));

  double series = 1;
  for (int n = 1; n < 20; ++n)
    series += 2 * std::pow(-1, n) * std::exp(-0.2 * std::pow(n * std::numbers::pi, 2));
  const Table table = curves(cell, {0.2 * unit}, options);
  CHECK_THAT(table["flux_right"][0], WithinRel(0.6 * series, 2e-8));
  CHECK_THAT(-table["absorbed_left"][0] - table["absorbed_right"][0],
             WithinRel(table["mass"][0], 5e-8));
  CHECK_FALSE(table.has("fpt_left"));
}

TEST_CASE("a film, a partition and a membrane are resistances in series") {
  Problem cell{
      .alpha = 1, .layers = {{0, 1, 0.5}}, .left_wall = Wall::held_at(2), .membranes = {{0.5, 4}}};
  cell.left_wall.reactivity = 0.25;
  cell.left_wall.partition = 3;
  CHECK_THAT(summary(cell, by_both_methods()).steady_right->steady_flux,
             WithinRel(6 / (4 + 2 + 0.25), 1e-8));
}

TEST_CASE("an inflow fills a closed sphere at a steady rate, with a parabola on top") {
  const Problem ball{.alpha = 1,
                     .layers = {{.left = 0, .right = 2, .diffusivity = 1, .initial = 1}},
                     .left_wall = Wall::reflecting(),
                     .right_wall = Wall::with_inflow(0.3),
                     .geometry = Geometry::sphere};
  const Options options = by_both_methods();
  CHECK_THAT(curves(ball, {10}, options)["mass"][0],
             WithinRel(16 * std::numbers::pi * (2.0 / 3 + 3), 1e-8));
  const auto concentration = density(ball, {10}, {0, 2}, options)["concentration"];
  CHECK_THAT(concentration[0], WithinRel(1 + 4.5 - 0.3 * 0.6, 2e-8));
  CHECK_THAT(concentration[1], WithinRel(1 + 4.5 + 0.2 * 0.6, 2e-8));
  CHECK(summary(ball, options).steady_mass.empty());
}

TEST_CASE("a reservoir shares its matter by volume and partition") {
  Problem sheet{.alpha = 1,
                .layers = {{0, 1, 0.1}},
                .left_wall = Wall::reflecting(),
                .right_wall = Wall::reservoir(2, 1.5)};
  sheet.right_wall.partition = 4;
  const Table table = curves(sheet, {0.01, 500}, by_both_methods());
  // At first the sheet is a half space, and the reservoir holds e^(z²) erfc z of its matter.
  const double z = 4 * std::sqrt(0.1 * 0.01) / 2;
  CHECK_THAT(table["reservoir_right"][0], WithinRel(1.5 * std::exp(z * z) * std::erfc(z), 2e-8));
  CHECK_THAT(table["reservoir_right"][1], WithinRel(0.5, 4e-8));
  CHECK_THAT(table["mass"][1], WithinRel(2, 2e-8));
}

TEST_CASE("a column with a source and decay lets through what it is fed") {
  // The concentration q/k is steady, and the drift carries it out.
  const Problem column{
      .alpha = 1,
      .layers =
          {{.left = 3, .right = 4, .diffusivity = 0.1, .drift = 0.5, .decay = 0.2, .source = 0.6}},
      .left_wall = Wall::held_at(3),
      .right_wall = Wall::outflow()};
  const Options options = by_both_methods();
  CHECK_THAT(summary(column, options).steady_right->steady_flux, WithinRel(1.5, 1e-8));
  const Table table = curves(column, {1.5}, options);
  CHECK_THAT(table["mass"][0] + table["decayed"][0] + table["absorbed_left"][0] +
                 table["absorbed_right"][0],
             WithinAbs(0.9, 1e-7));
}

TEST_CASE("decay is a third fate") {
  Problem problem = interval_problem();
  problem.layers[0].decay = 2;
  const Options options = by_both_methods();
  const Summary result = summary(problem, options);
  const double decays = 1 - 1 / std::cosh(2);
  CHECK_THAT(result.decay->probability, WithinRel(decays, 1e-8));
  CHECK_THAT(*result.mean_time, WithinRel(decays / 2, 1e-8));
  CHECK_THAT(*result.left->mean_time, WithinRel(std::tanh(2) / 2, 1e-8));
  const Table table = curves(problem, {0.7}, options);
  CHECK_THAT(table["survival"][0],
             WithinRel(std::exp(-1.4) * curves(interval_problem(), {0.7})["survival"][0], 2e-8));
  CHECK_THAT(table["survival"][0] + table["decayed"][0] + 2 * table["absorbed_left"][0],
             WithinAbs(1, 3e-8));
}

TEST_CASE("a half space takes up matter as an error function") {
  const Problem problem =
      without_walls({.alpha = 1, .layers = {{-3, HUGE_VAL, 0.1}}, .left_wall = Wall::held_at(1)});
  const Options options = by_both_methods();
  CHECK_THAT(density(problem, {2}, {-2.5}, options)["concentration"][0],
             WithinRel(std::erfc(0.5 / std::sqrt(0.8)), 2e-8));
  CHECK_THAT(curves(problem, {2}, options)["mass"][0],
             WithinRel(std::sqrt(0.8 / std::numbers::pi), 2e-8));
}

TEST_CASE("in open space a particle may take for ever, or never arrive") {
  Problem problem = without_walls({.alpha = 1, .start = 2, .layers = {{1, HUGE_VAL, 0.1}}});
  const Summary line = summary(problem);
  CHECK_THAT(line.left->probability, WithinRel(1, 1e-8));
  CHECK(std::isinf(*line.left->mean_time));
  problem.geometry = Geometry::sphere;
  const Summary space = summary(problem);
  CHECK_THAT(space.left->probability, WithinRel(0.5, 1e-8));
  CHECK_THAT(*space.escape_probability, WithinRel(0.5, 1e-8));
  CHECK_THAT(curves(problem, {5}, by_both_methods({"absorbed_left"}))["absorbed_left"][0],
             WithinRel(std::erfc(1 / std::numbers::sqrt2) / 2, 2e-8));
}

TEST_CASE("the moments of a well on the whole line keep their digits far from the origin") {
  const double centre = GENERATE(0.0, 1e5);
  const Problem problem = without_walls(
      {.alpha = 1,
       .start = centre + 1,
       .layers = {{-HUGE_VAL, HUGE_VAL, 1, 0, Profile::formula("(x - c)^2", {{"c", centre}})}}});
  const Table table = curves(problem, {0.5}, {.columns = {"mean_x", "variance_x", "msd"}});
  const double variance = -std::expm1(-2) / 2;
  CHECK_THAT(table["mean_x"][0], WithinRel(centre + std::exp(-1), 1e-8));
  CHECK_THAT(table["variance_x"][0], WithinRel(variance, 1e-8));
  CHECK_THAT(table["msd"][0], WithinRel(variance + std::pow(std::expm1(-1), 2), 1e-8));
}

TEST_CASE("a ring spreads at Lifson and Jackson's rate") {
  constexpr double bessel_i0_of_2 = 2.2795853023360673;
  const Problem ring = as_ring(
      {.alpha = 1, .start = 0.25, .layers = {{0, 1, 0.7, 0, Profile::formula("2*sin(2*pi*x)")}}});
  const Summary result = summary(ring, by_both_methods());
  CHECK_THAT(*result.effective_diffusivity, WithinRel(0.7 / std::pow(bessel_i0_of_2, 2), 1e-8));
  CHECK_THAT(*result.drift_velocity, WithinAbs(0, 1e-8));
}

TEST_CASE("a drift winds a Gaussian round a uniform ring") {
  const auto [speed, method] = GENERATE(
      table<double, Method>({{3, Method::laplace}, {3, Method::volumes}, {-40, Method::laplace}}));
  const Problem ring = as_ring({.alpha = 0, .start = 10.25, .layers = {{10, 11, 0.1, speed}}});
  const Options options{.method = method};
  const Summary result = summary(ring, options);
  CHECK_THAT(*result.drift_velocity, WithinRel(speed, 1e-8));
  CHECK_THAT(*result.effective_diffusivity, WithinRel(0.1, 1e-8));
  double expected = 0;
  for (int turns = -30; turns <= 30; ++turns) {
    expected += std::exp(-std::pow(0.35 + turns - 0.4 * speed, 2) / 0.16) /
                std::sqrt(0.16 * std::numbers::pi);
  }
  CHECK_THAT(density(ring, {0.4}, {10.6}, options)["density"][0], WithinRel(expected, 2e-8));
}

}  // namespace
}  // namespace skewdiff::testing
