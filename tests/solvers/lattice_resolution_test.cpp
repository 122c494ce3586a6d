#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

TEST_CASE("a start beside a barrier is not carried across it") {
  const Model model = GENERATE(Model::mc1, Model::mc2);
  const double start = GENERATE(0.985, 0.999);
  const bool is_step = GENERATE(false, true);
  Problem problem{
      .alpha = 1, .start = start, .layers = {{0, 1, 1}, {1, 2, 1, 0, is_step ? 10 : 0}}};
  if (!is_step) problem.membranes = {{1, 1e-4}};
  problem.mc1.wall_rule = problem.mc2.wall_rule = WallRule::aligned;
  // The resistances in series. MC I has them exactly, but for the rounding of the start's site
  // index.
  // MC II's bond across the step adds half a cell to 25.
  const double exact = start / (is_step ? 1 + std::exp(10) : 2 + 1e4);
  CAPTURE(name_of(model), start, is_step);
  CHECK_THAT(summary(problem, {.model = model}).right->probability,
             WithinAbs(exact, model == Model::mc1 ? 1e-14 : 0.04 * exact));
}

TEST_CASE("a start beyond the last site of an aligned lattice is refused") {
  Problem problem{.alpha = 1, .start = GENERATE(1e-6, 1 - 1e-6), .layers = {{0, 1, 1}}};
  problem.mc1.wall_rule = problem.mc2.wall_rule = WallRule::aligned;
  CHECK_THROWS_WITH(lattice_chain(problem, GENERATE(Model::mc1, Model::mc2)),
                    Contains("closer to an absorbing wall"));
}

TEST_CASE("default lattices resolve a thin wire and a steep force") {
  const Model model = GENERATE(Model::mc1, Model::mc2);
  Problem wire{.alpha = 1,
               .start = 0.5,
               .layers = {{1e-3, 1, 1}},
               .right_wall = Wall::reflecting(),
               .geometry = Geometry::cylinder};
  wire.mc1.wall_rule = wire.mc2.wall_rule = WallRule::aligned;
  // The error is of second order in a tenth of the radius.
  CHECK_THAT(*summary(wire, {.model = model}).mean_time,
             WithinRel(std::log(500) / 2 - (0.25 - 1e-6) / 4, 0.01));

  const Problem pair{.alpha = 1,
                     .start = 1.12,
                     .layers = {{0.8, 5, 1, 0, Profile::formula("4*(x^-12 - x^-6)")}},
                     .left_wall = Wall::reflecting(),
                     .geometry = Geometry::sphere};
  // The wall moves by up to one cell in 50, and the time goes as its square.
  CHECK_THAT(*summary(pair, {.model = model}).mean_time, WithinRel(*summary(pair).mean_time, 0.04));
}

}  // namespace
}  // namespace skewdiff::testing
