#include <functional>

#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

TEST_CASE("an ill-posed problem is refused with its key and its value") {
  const auto refuses = [](const std::function<void(Problem&)>& spoil, const char* message) {
    Problem problem = paper_problem(0, 2, 8);
    spoil(problem);
    CHECK_THROWS_WITH(validate(problem), Contains(message));
  };
  refuses([](Problem& p) { p.alpha = 1.5; }, "calculus = 1.5");
  refuses([](Problem& p) { p.alpha = Problem().alpha; }, "calculus = nan");
  refuses([](Problem& p) { p.layers[1].left = 1; }, "leaves a gap");
  refuses([](Problem& p) { p.layers[1].left = -1; }, "is an overlap");
  refuses([](Problem& p) { p.layers[1].diffusivity = 0; }, "layer.2.diffusivity = 0");
  refuses([](Problem& p) { p.layers[0].diffusivity = NAN; }, "layer.1.diffusivity = nan");
  refuses([](Problem& p) { p.layers[1].diffusivity = Profile::formula("1 - x"); }, "at x =");
  refuses(
      [](Problem& p) {
        p.layers[1].potential = Profile::table({0, 20}, {1, 1});
      },
      "must cover");
  refuses([](Problem& p) { p.start = 30; }, "start = 30 is outside");
  refuses([](Problem& p) { p.start = 25; }, "on an absorbing wall");
  refuses([](Problem& p) { p.membranes = {{0, 1}}; }, "side is ambiguous");
  refuses([](Problem& p) { p.membranes = {{1, -1}}; }, "membrane.1.permeability = -1");
  refuses([](Problem& p) { p.left_wall = Wall::reactive(-1); }, "walls.left.reactivity = -1");
  refuses([](Problem& p) { p.geometry = Geometry::sphere; }, "x is the radius");
  refuses([](Problem& p) { p.layers.resize(limits::layers + 1); }, "100001 layers");
}

TEST_CASE("walls and loads that contradict each other name the mend") {
  const auto refuses = [](const std::function<void(Problem&)>& spoil, const char* message) {
    Problem problem = paper_problem(0, 2, 8);
    spoil(problem);
    CHECK_THROWS_WITH(validate(problem), Contains(message));
  };
  refuses([](Problem& p) { p.left_wall = Wall::periodic(); }, "walls.right must be too");
  refuses([](Problem& p) { p.left_wall = Wall::unbounded(); }, "make that edge -inf");
  refuses([](Problem& p) { p.layers[1].right = HUGE_VAL; }, R"(make it "unbounded")");
  refuses([](Problem& p) { p.left_wall.partition = 2; }, "add walls.left.concentration");
  refuses([](Problem& p) { p.left_wall.position = Profile::formula("t"); }, "must begin at");
  refuses([](Problem& p) { p.left_wall = Wall::held_at(1); }, "start");
  refuses([](Problem& p) { p.layers[0].initial = 1; }, "start");
  refuses([](Problem& p) { p.start = Start(); }, "start");
  refuses([](Problem& p) { p.layers[0].decay = -1; }, "layer.1.decay = -1");
}

TEST_CASE("an instant of a changing problem is a steady one") {
  Problem problem = interval_problem();
  problem.layers[0].drift = Profile::formula("x*t");
  problem.right_wall.position = Profile::formula("1 - t/4");
  problem.left_wall.changing_reactivity = Profile::formula("3*t");
  const Problem instant = at_time(problem, 2);
  CHECK((problem.changes_in_time() && !instant.changes_in_time()));
  CHECK(instant.layers[0].drift(0.25) == 0.5);
  CHECK(instant.right() == 0.5);
  CHECK(instant.left_wall.reactivity == 6);
}

}  // namespace
}  // namespace skewdiff::testing
