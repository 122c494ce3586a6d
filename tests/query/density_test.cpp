#include <numbers>

#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

TEST_CASE("a uniform load of a closed ball has one concentration under every model") {
  const Problem ball = closed({.alpha = 1,
                               .start = Start(Profile::formula("x^2"), 0, 2),
                               .layers = {{0, 2, 1}},
                               .geometry = Geometry::sphere,
                               .mc1 = {.spacing = 0.1, .wall_rule = WallRule::aligned},
                               .mc2 = {.wall_rule = WallRule::aligned}});
  const double uniform = 3 / (32 * std::numbers::pi);
  const Model model = GENERATE(Model::continuum, Model::mc1, Model::mc2);
  const Table table = density(ball, {5}, {}, {.model = model, .columns = {"concentration"}});
  for (const double value : table["concentration"]) CHECK_THAT(value, WithinRel(uniform, 1e-6));

  const Options walking{
      .model = Model::bd, .columns = {"concentration"}, .walkers = 20'000, .seed = 1};
  const Table found = density(ball, {0.05}, {1.5}, walking);
  CHECK_THAT(found["concentration"][0], WithinAbs(uniform, 5.5 * found["concentration_se"][0]));
  CHECK_THROWS_WITH(density(ball, {1}, {0}, walking), Contains("centre"));
  CHECK_THROWS_WITH(density(ball, {1}, {}, {.columns = {"concentraton"}}),
                    Contains("did you mean"));
}

TEST_CASE("without walls the default places span the matter, and little more") {
  const Problem line{.alpha = 0,
                     .start = 100,
                     .layers = {{-HUGE_VAL, HUGE_VAL, 0.5, 10}},
                     .left_wall = Wall::unbounded(),
                     .right_wall = Wall::unbounded()};
  const Table table = density(line, {1}, {}, {.model = Model::bd, .walkers = 1000, .seed = 1});
  CHECK_THAT(table["x"].front(), WithinAbs(94, 1));
  CHECK_THAT(table["x"].back(), WithinAbs(116, 1));
}

}  // namespace
}  // namespace skewdiff::testing
