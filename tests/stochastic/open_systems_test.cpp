#include <numbers>

#include "stochastic/agreement.hpp"

namespace skewdiff::testing {
namespace {

constexpr double endless = std::numeric_limits<double>::infinity();

/// Both lattices, on the continuous clock and with both kinds of waits.
Options any_lattice_engine(std::uint64_t walkers) {
  const Model model = GENERATE(Model::mc1, Model::mc2);
  const Waits waits = GENERATE(Waits::automatic, Waits::step, Waits::geometric);
  return {.model = model,
          .clock = waits == Waits::automatic ? Clock::continuous : Clock::discrete,
          .waits = waits,
          .walkers = walkers};
}

Problem decaying_problem() {
  return {.alpha = 0,
          .start = 20.7,
          .layers = {{20, 21, 1, 0, 0, 0.5}, {21, 21.5, 0.2, 0, 0, 4}},
          .mc1 = {.spacing = 0.1},
          .mc2 = {.time_step = 1e-3},
          .bd = {.time_step = 1e-3, .bridge = true}};
}

Problem tilted_ring() {
  return {.alpha = 1,
          .start = -6.9,
          .layers = {{-7, -6.5, 1, 3}, {-6.5, -6, 0.4, 1, 1}},
          .left_wall = Wall::periodic(),
          .right_wall = Wall::periodic(),
          .mc1 = {.spacing = 0.05},
          .mc2 = {.time_step = 5e-4}};
}

TEST_CASE("lattice walkers decay by their exact law") {
  Options options = any_lattice_engine(20'000);
  Problem problem = decaying_problem();
  check_summary(problem, options);
  check_summary(closed(problem), options);
  options.columns = {"decayed", "survival", "absorbed_left", "fpt_left",
                     "mass_2",  "mean_x",   "variance_x",    "msd"};
  check_curves(problem, {0.1, 0.4}, options);
}

TEST_CASE("Brownian and Langevin walkers decay at the rate of where they are") {
  Problem problem = decaying_problem();
  problem.layers[1].diffusivity = 1;
  problem.layers[1].decay = GENERATE(Profile(4), Profile::formula("8*(x - 21)"));
  check_curves(problem, {0.1, 0.4},
               {.model = Model::bd, .columns = {"decayed", "absorbed_right"}, .walkers = 20'000});

  const Problem uniform =
      closed({.alpha = 1, .start = 0.5, .layers = {{0, 1, 1, 0, 0, 3}}, .ld = {0.01, 0.1}});
  const Table rows =
      sample(uniform, {},
             {.model = GENERATE(Model::bd, Model::ld), .walkers = 10'000, .seed = 1, .until = 0.5});
  const auto decayed = static_cast<double>(std::ranges::count(rows["wall"], exit_wall::decayed));
  CHECK_THAT(decayed / 1e4, WithinAbs(1 - std::exp(-1.5), dkw_bound(1e4)));
}

TEST_CASE("lattice walkers go round a ring by their exact law") {
  Options options = any_lattice_engine(10'000);
  Problem problem = tilted_ring();
  options.seed = 1;
  check_within_noise(density(problem, {0.02, 0.3}, {}, options),
                     density(problem, {0.02, 0.3}, {}, law_of(options)));
  problem.layers[1].decay = 5;
  check_summary(problem, options);
}

TEST_CASE("walkers on a ring give its drift velocity and effective diffusivity") {
  Problem problem = tilted_ring();
  const Model model = GENERATE(Model::mc1, Model::mc2, Model::bd);
  if (model == Model::bd) problem.layers = {{-7, -6, 1, 4, Profile::formula("sin(2*pi*x)")}};
  problem.bd.time_step = 1e-3;
  const Options options{.model = model, .walkers = 4000, .seed = 1, .until = 2};
  const Table measured = to_table(summary(problem, options));
  REQUIRE(measured.has("drift_velocity"));
  REQUIRE(measured.has("effective_diffusivity"));
  const Summary exact = summary(problem, law_of(options));
  SummaryValues rates{.drift_velocity = exact.drift_velocity,
                      .effective_diffusivity = exact.effective_diffusivity};
  check_within_noise(measured, to_table({rates}));
}

TEST_CASE("walkers spread through two fluids without walls") {
  // Itô walkers are on the left with the odds √(D₊/D₋), and their msd is 2√(D₋D₊) t.
  const Model model = GENERATE(Model::continuum, Model::mc1, Model::mc2, Model::bd);
  const double metre = GENERATE(1.0, 1e-9);
  const double x = 1e6 * metre;
  const Problem problem{
      .alpha = 0,
      .start = x,
      .layers = {{-endless, x, 0.25 * metre * metre}, {x, endless, 0.05 * metre * metre}},
      .left_wall = Wall::unbounded(),
      .right_wall = Wall::unbounded()};
  const Table found = curves(problem, {3},
                             {.model = model,
                              .columns = {"mass_1", "mean_x", "variance_x", "msd"},
                              .walkers = 5000,
                              .seed = 1});
  CHECK_THAT(found["mass_1"][0], WithinAbs(1 / (1 + std::sqrt(5)), dkw_bound(5000)));
  CHECK_THAT(found["mean_x"][0], WithinAbs(x, 5.5 * found["mean_x_se"][0]));
  for (const std::string name : {"variance_x", "msd"}) {
    CHECK_THAT(found[name][0],
               WithinAbs(6 * std::sqrt(0.0125) * metre * metre, 5.5 * found[name + "_se"][0]));
  }
  CHECK_THROWS_WITH(summary(problem, {.model = model, .walkers = 10}), Contains("--until"));
}

TEST_CASE("walkers follow a force on the whole line") {
  // The Ornstein–Uhlenbeck process, in a well or on a hill.
  const double stiffness = GENERATE(2.0, -1.0);
  const Model model = GENERATE(Model::mc1, Model::mc2, Model::bd);
  const Problem problem{
      .alpha = 1,
      .start = 1,
      .layers = {{-endless, endless, 1, 0, Profile::formula("k*x^2/2", {{"k", stiffness}})}},
      .left_wall = Wall::unbounded(),
      .right_wall = Wall::unbounded()};
  const Table found =
      curves(problem, {0.25},
             {.model = model, .columns = {"mean_x", "variance_x"}, .walkers = 3000, .seed = 1});
  check_within_noise(found, {{{"mean_x", {std::exp(-0.25 * stiffness)}},
                              {"variance_x", {-std::expm1(-0.5 * stiffness) / stiffness}}}});
}

TEST_CASE("a sphere captures walkers from open space") {
  Problem problem{.alpha = 1,
                  .start = 2,
                  .layers = {{1, endless, 0.1}},
                  .right_wall = Wall::unbounded(),
                  .geometry = Geometry::sphere};
  problem.mc1.wall_rule = problem.mc2.wall_rule = WallRule::aligned;
  problem.bd.bridge = true;
  const Table found =
      curves(problem, {5},
             {.model = GENERATE(Model::mc1, Model::mc2, Model::bd), .walkers = 10'000, .seed = 1});
  CHECK_FALSE(found.has("fpt_left"));
  check_within_noise(found, {{{"absorbed_left", {std::erfc(1 / std::numbers::sqrt2) / 2}},
                              {"absorbed_right", {0}}}});
}

TEST_CASE("a jump in a formula gives the walkers of two layers") {
  const Model model = GENERATE(Model::continuum, Model::mc1, Model::mc2, Model::bd, Model::ld);
  Problem two{.alpha = model == Model::bd ? 0.0 : 1.0,
              .start = 3.25,
              .layers = {{3, 3.5, 1}, {3.5, 4, 0.25}}};
  Problem one = two;
  one.layers = {{3, 4,
                 GENERATE(Profile::formula("x < 3.5 ? 1 : 0.25"),
                          Profile::table({3, 3.5, 3.5, 4}, {1, 1, 0.25, 0.25}))}};
  const Options options{.model = model, .walkers = 50, .seed = 1};
  CHECK(error_of_peak(sample(one, {}, options)["time"], sample(two, {}, options)["time"]) < 1e-9);
}

TEST_CASE("the moments of no walkers are not known") {
  const Table found =
      curves(interval_problem(), {0.1, 100}, {.columns = {"mean_x"}, .walkers = 100, .seed = 1});
  CHECK(std::isfinite(found["mean_x"][0]));
  CHECK(std::isnan(found["mean_x"][1]));
  CHECK_THAT(found.diagnostics.warnings.at(0), Contains("t = 100"));
}

}  // namespace
}  // namespace skewdiff::testing
