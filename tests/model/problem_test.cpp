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

}  // namespace
}  // namespace skewdiff::testing
