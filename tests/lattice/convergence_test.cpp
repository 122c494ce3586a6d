#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

/// The order in the spacing of MC I's error against the continuum.
double mc1_order(Problem problem, const std::vector<double>& times,
                 const std::vector<std::string>& columns) {
  problem.mc1.wall_rule = WallRule::aligned;
  const Table exact = curves(problem, times, {.tolerance = 1e-10, .columns = columns});
  const auto error = [&](double spacing) {
    problem.mc1.spacing = spacing;
    return error_of_peak(
        curves(problem, times,
               {.model = Model::mc1, .clock = Clock::continuous, .columns = columns}),
        exact);
  };
  return order_of(error(1.0 / 160), error(1.0 / 320));
}

TEST_CASE("the balanced interface rule is second order for every calculus") {
  Problem problem{.alpha = GENERATE(0.0, 0.3, 0.5, 1.0),
                  .start = 4.75,
                  .layers = {{4, 5, 1, 0.5}, {5, 5.5, Profile::formula("0.02*x"), 0, 0.7, 2}},
                  .geometry = GENERATE(Geometry::slab, Geometry::sphere)};
  const std::vector<std::string> columns{"absorbed_left", "absorbed_right", "decayed"};
  CHECK_THAT(mc1_order(problem, {0.3, 1}, columns), WithinAbs(1, 0.3));
  problem.mc1.interface_rule = InterfaceRule::balanced;
  CHECK_THAT(mc1_order(problem, {0.3, 1}, columns), WithinAbs(2, 0.05));
}

TEST_CASE("a lattice's ring and outflow wall tend to the continuum's") {
  Problem problem{.alpha = 0.3, .start = 1.25, .layers = {{1, 2, 1, 2}, {2, 2.5, 0.3, 1, -1, 2}}};
  problem.mc1.interface_rule = InterfaceRule::balanced;
  const bool is_ring = GENERATE(true, false);
  problem.left_wall = is_ring ? Wall::periodic() : Wall::absorbing();
  problem.right_wall = is_ring ? Wall::periodic() : Wall::outflow();
  CHECK_THAT(mc1_order(problem, {0.3, 1}, {"decayed", "survival"}), WithinAbs(2, 0.05));
}

}  // namespace
}  // namespace skewdiff::testing
