#include <cmath>
#include <skewdiff/model/errors.hpp>
#include <skewdiff/query/questions.hpp>
#include <utility>

#include "support/compare.hpp"

namespace skewdiff {
namespace {

/// The value if the question is answered; a refusal counts as right.
template <class Question>
double answer_or(double right, Question question) {
  try {
    return question();
  } catch (const InputError&) {
    return right;
  } catch (const AccuracyError&) {
    return right;
  }
}

Problem whole_line(Layer layer, Start start = {}) {
  layer.left = -HUGE_VAL;
  layer.right = HUGE_VAL;
  return {0, std::move(start), {std::move(layer)}, Wall::unbounded(), Wall::unbounded()};
}

TEST_CASE("a narrow load far out on an unbounded line keeps its mass") {
  const Problem problem =
      whole_line({.diffusivity = 1, .initial = Profile::formula("abs(x - 100) < 0.2 ? 1 : 0")});
  CHECK(std::abs(curves(problem, {1}, {.columns = {"mass"}})["mass"][0] - 0.4) < 1e-9);
}

TEST_CASE("a drift that begins far beyond the start lets particles escape") {
  const Problem problem{.alpha = 1,
                        .start = 1,
                        .layers = {{0, HUGE_VAL, 1, Profile::formula("x > 1000 ? 0.001 : 0")}},
                        .right_wall = Wall::unbounded()};
  // The resistance is 1000 up to there, and D/v = 1000 beyond.
  CHECK(std::abs(summary(problem).left->probability - 0.9995) < 1e-10);
}

TEST_CASE("a spread that grows exponentially is right or refused") {
  const Problem problem = whole_line({.diffusivity = Profile::formula("1 + x^2")}, 0);
  const double time = GENERATE(3, 15);
  const double right = std::expm1(2 * time);
  const double msd =
      answer_or(right, [&] { return curves(problem, {time}, {.columns = {"msd"}})["msd"][0]; });
  CHECK(std::abs(msd / right - 1) < 1e-8);
}

TEST_CASE("a diffusivity that is only small at a wall is not taken as 0") {
  const Problem problem{
      .alpha = 1, .start = 0.5, .layers = {{0, 1, Profile::formula("x + 1e-16")}}};
  const double right = std::log(2) / std::log(1e16);
  CHECK(std::abs(answer_or(right, [&] { return summary(problem).left->probability; }) / right - 1) <
        1e-8);
}

TEST_CASE("a drift at a wall where D vanishes keeps all its digits") {
  const Problem problem{.alpha = 0,
                        .start = 0.5,
                        .layers = {{0, 1, Profile::formula("x"), 0.10005}},
                        .left_wall = Wall::reflecting()};
  CHECK(std::abs(*summary(problem).mean_time * 0.10005 / 0.5 - 1) < 1e-9);
}

TEST_CASE("a release on the seam of a ring divides as on any interface") {
  const Problem ring{0, 0, {{0, 1, 4}, {1, 2, 1}}, Wall::periodic(), Wall::periodic()};
  for (const double mass : curves(ring, {0, 1e-6})["mass_1"])
    CHECK(std::abs(mass - 1.0 / 3) < 1e-10);
}

TEST_CASE("a source that adds up to nothing leaves a closed box its mass") {
  const Layer layer{.left = 0,
                    .right = 1,
                    .diffusivity = 1,
                    .initial = 1,
                    .source = Profile::formula("cos(2*pi*x)")};
  const Summary steady = summary({1, {}, {layer}, Wall::reflecting(), Wall::reflecting()});
  REQUIRE(steady.steady_mass.size() == 1);
  CHECK(std::abs(steady.steady_mass[0] - 1) < 1e-10);
}

TEST_CASE("a small reservoir beside a large one gains its share") {
  const Problem cell{1, {}, {{0, 1, 1}}, Wall::reservoir(1e6, 2), Wall::reservoir(1e-6)};
  const double right = 2e6 / (1e6 + 1 + 1e-6) * 1e-6;
  CHECK(std::abs(curves(cell, {1e3})["absorbed_right"][0] / right - 1) < 1e-9);
}

}  // namespace
}  // namespace skewdiff
