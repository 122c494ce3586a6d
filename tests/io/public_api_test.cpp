#include "support/compare.hpp"
#include "support/scratch.hpp"

// The public functions that the other tests reach only through the program or Python.

namespace skewdiff::testing {
namespace {

TEST_CASE("a problem file takes profiles and sweeps, and accounts for its tables") {
  const Scratch scratch;
  const auto table = scratch.write("d.csv", "z,e,D\n0,9,2\n1,9,4\n");
  ProblemFile file = ProblemFile::parse(
      "calculus = 1\nstart = 0.5\nwalls = { left = 'absorbing', right = 'absorbing' }\n"
      "[[layer]]\nx = [0, 1]\ndiffusivity = { file = 'd.csv', column = 'D' }",
      scratch.folder());
  CHECK(file.table_files() == std::vector{table});
  file.set_profile("layer.1.drift", Profile::function([](double x) { return 3 * x; }));
  const std::vector<Column> axes{{"start", {}}, {"layer.1.diffusivity.scale", {}}};
  const Problem problem = file.problem_at(axes, std::vector{0.25, 10.0});
  CHECK(problem.start.left == 0.25);
  CHECK(problem.layers[0].drift(0.5) == 1.5);
  CHECK(problem.layers[0].diffusivity(1) == 40);
  const std::vector<FileAccount> accounts = file.accounts();
  REQUIRE(accounts.size() == 1);
  CHECK(accounts[0].rows == 2);
  CHECK(accounts[0].columns.back().number == 3);
}

TEST_CASE("each option is read back from its name") {
  for (const Model model : {Model::continuum, Model::mc1, Model::mc2, Model::bd, Model::ld})
    CHECK(parse_model(name_of(model)) == model);
  CHECK(parse_method("volumes") == Method::volumes);
  CHECK(parse_integrator("auto") == Integrator::automatic);
  CHECK(parse_clock("mean") == Clock::mean);
  CHECK(parse_waits("geometric") == Waits::geometric);
  CHECK_THROWS_WITH(parse_model("mc3"), Contains("mc3") && Contains("mc1"));
  CHECK(std::ranges::count(std::string_view(version()), '.') == 2);
}

TEST_CASE("profiles are made from arrays, viscosities and other profiles") {
  const Profile sum = Profile::array_function(
      [](std::span<const double> x, double t, std::span<double> values) {
        std::ranges::transform(x, values.begin(), [t](double at) { return at + t; });
      },
      true);
  std::vector<double> values(2);
  sum.evaluate(std::vector{1.0, 2.0}, 10, values);
  CHECK(values == std::vector{11.0, 12.0});
  CHECK(Profile::from_viscosity(sum)(1, 3) == 0.125);
  CHECK(sum.clamped(0, 2)(7, 1) == 3);
  CHECK(std::ranges::equal(Profile::table({0, 1, 3}, {5, 6, 5}).knots(), std::vector{0, 1, 3}));
  CHECK(Profile().is_zero());
  CHECK_FALSE(sum.is_zero());
}

TEST_CASE("walls, starts and problems tell their kind") {
  CHECK(Wall::periodic().is_periodic());
  CHECK_FALSE(Wall::periodic().is_open());
  CHECK(Wall::reactive(2).is_open());
  CHECK_FALSE(Wall::reactive(2).supplies_matter());
  CHECK(Wall::held_at(1).supplies_matter());
  const Start spread{Profile(1), 0, 1};
  CHECK(spread.is_given());
  CHECK_FALSE(spread.is_point());
  CHECK(Problem{.start = 0}.is_particle_problem());
  CHECK_FALSE(Problem{}.is_particle_problem());
}

TEST_CASE("every number of a summary is visited under its path") {
  Summary result;
  result.left = WallSummary{.probability = 0.25};
  result.time_fraction = {0.5, 2};
  std::map<std::pair<std::string, std::size_t>, double> visited;
  for_each_value(result, [&](std::string_view path, std::size_t layer, double value) {
    visited[{std::string(path), layer}] = value;
  });
  CHECK(visited == decltype(visited){{{"walls.left.probability", 0}, 0.25},
                                     {{"time_fraction", 1}, 0.5},
                                     {{"time_fraction", 2}, 2}});
}

TEST_CASE("the paper's limits agree with the solver where they hold") {
  using Side = TwoFluids::Side;
  const auto fluids = TwoFluids::from_viscosities(0.75, 2, 2e12);
  const Problem box = fluids.problem(Wall::reflecting());
  const Table early = curves(box, {1e-3 * fluids.first_time_scale()});
  CHECK_THAT(early["mass_2"][0] / early["mass_1"][0],
             WithinRel(fluids.short_time_mass_ratio(), 1e-6));
  const Table late = density(box, {100 * fluids.second_time_scale()}, {-10, 10});
  CHECK_THAT(late["density"][0], WithinRel(fluids.stationary_density(Side::left), 1e-6));
  CHECK_THAT(late["density"][1], WithinRel(fluids.stationary_density(Side::right), 1e-6));
  // Only the scale of the filling time is claimed.
  const double share = curves(box, {fluids.filling_time()})["mass_2"][0];
  CHECK((share > 0.3 && share < 0.7));

  // t₁ ≪ t_c ≪ t₂, by six decades each. The next terms are of the order of √(t/t_c) and t_c/t.
  const auto open = TwoFluids::from_viscosities(0.25, 2, 2e12);
  const std::vector times{1e-4 * open.crossover_time(), 1e3 * open.crossover_time()};
  const std::vector<double> flux = curves(open.problem(), times)["flux_left"];
  CHECK_THAT(flux[0], WithinRel(open.reflecting_like_flux(times[0]), 0.05));
  CHECK_THAT(flux[1], WithinRel(open.absorbing_like_flux(times[1]), 0.01));
}

TEST_CASE("in one fluid the paper's counts of hops are those of a plain walk") {
  using Side = TwoFluids::Side;
  const auto fluid = TwoFluids::from_viscosities(0.5, 2, 2);
  // From the middle of 2n spacings a walk takes n² hops, whichever wall it ends on.
  CHECK_THAT(fluid.mean_hops(Side::left, Side::left) + fluid.mean_hops(Side::left, Side::right),
             WithinRel(25.0 * 25, 1e-12));
  CHECK(fluid.fitted_path_fraction(Side::left) == 0.5);
}

}  // namespace
}  // namespace skewdiff::testing
