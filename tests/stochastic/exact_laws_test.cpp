#include "stochastic/agreement.hpp"

namespace skewdiff::testing {
namespace {

/// The largest error in the cumulative distribution of the exit time at either wall.
double exit_error(const Problem& problem, Options options) {
  options.seed = 1;
  options.columns = {"absorbed_left", "absorbed_right"};
  const std::vector<double> times = default_times(problem);
  const Table measured = curves(problem, times, options);
  const Table exact = curves(problem, times,
                             {.model = is_lattice(options.model) ? options.model : Model::continuum,
                              .clock = options.clock,
                              .columns = options.columns});
  double error = 0;
  for (const std::string& name : options.columns) {
    error = std::max(error, error_of_peak(measured[name], exact[name]) * exact[name].back());
  }
  return error;
}

Problem smooth_problem(double alpha) {
  return {.alpha = alpha,
          .start = 0.4,
          .layers = {{0, 1, Profile::formula("1 + 2*x"), 0.5, Profile::formula("sin(4*x)")}}};
}

Options lattice_engine(Model model, int engine, std::uint64_t walkers) {
  if (engine == 0) return {.model = model, .clock = Clock::continuous, .walkers = walkers};
  return {
      .model = model, .waits = engine == 1 ? Waits::step : Waits::geometric, .walkers = walkers};
}

TEST_CASE("lattice walkers leave by their exact law") {
  const Options options =
      lattice_engine(GENERATE(Model::mc1, Model::mc2), GENERATE(0, 1, 2), 100'000);
  CHECK(exit_error(paper_problem(GENERATE(0.0, 1.0), 2, 8), options) < dkw_bound(1e5));
}

TEST_CASE("lattice walkers follow their exact law in any medium") {
  Problem problem = GENERATE(membrane_problem(), smooth_problem(0.5));
  problem.mc1.spacing = problem.right() / 20;
  problem.mc2.time_step = problem.right() * problem.right() / 2000;
  const Options options =
      lattice_engine(GENERATE(Model::mc1, Model::mc2), GENERATE(0, 1, 2), 20'000);
  CHECK(exit_error(problem, options) < dkw_bound(2e4));
}

TEST_CASE("on a small lattice the engines tell the clocks apart") {
  // Here the two laws differ by 0.03, some ten times the bound.
  const Problem problem{.alpha = 0.5,
                        .start = 0,
                        .layers = {{-1, 0, 0.5}, {0, 1, 0.2}},
                        .mc1 = {.spacing = 1, .time_step = 1}};
  CHECK(exit_error(problem, lattice_engine(Model::mc1, GENERATE(0, 1, 2), 1'000'000)) <
        dkw_bound(1e6));
}

TEST_CASE("lattice walkers are where their exact law has them") {
  Options options = lattice_engine(GENERATE(Model::mc1, Model::mc2), GENERATE(0, 1, 2), 50'000);
  options.seed = 2;
  const Problem problem = paper_problem(0.3, 2, 8, Wall::reflecting());
  const Chain chain = lattice_chain(problem, options.model);
  for (const double time : {3.0, 700.0}) {
    const auto measured = density(problem, {time}, {}, options)["density"];
    const auto exact =
        density(problem, {time}, {}, {.model = options.model, .clock = options.clock})["density"];
    double departure = 0;
    for (std::size_t i = 0; i < chain.size(); ++i) {
      departure += (measured[i] - exact[i]) * chain.sites[i].size;
      CHECK(std::abs(departure) < dkw_bound(5e4));
    }
  }
}

TEST_CASE("a hop probability of 1e-9 is not distorted") {
  Problem problem = paper_problem(0, 2, 5e8);
  CHECK(exit_error(problem, {.model = Model::mc1, .walkers = 100'000}) < dkw_bound(1e5));
  // One attempt per step: 1e-5 is no multiple of the 2^-16 that the lanes compare.
  problem = {.alpha = 0,
             .start = 0,
             .layers = {{-1, 1, 1e-5}},
             .mc1 = {.spacing = 1, .time_step = 1, .wall_rule = WallRule::aligned}};
  CHECK(exit_error(problem, {.model = Model::mc1, .waits = Waits::step, .walkers = 10'000}) <
        dkw_bound(1e4));
}

TEST_CASE("the event-driven walker follows laplace") {
  Problem layered{.alpha = 0.3,
                  .start = 0.2,
                  .layers = {{0, 1, 1}, {1, 1.2, 0.05, 0, 1}, {1.2, 3, 4}},
                  .left_wall = Wall::reflecting()};
  Problem spread = paper_problem(0.5, 2, 8);
  spread.start = Start(Profile::formula("x^2"), -10, 20);
  const Problem problem =
      GENERATE_COPY(paper_problem(0, 2, 8), paper_problem(1, 2, 2000), layered, spread);
  CHECK(exit_error(problem, {.walkers = 300'000}) < dkw_bound(3e5));
  const std::vector<double> times{default_times(problem)[40], default_times(problem)[120]};
  const auto measured =
      curves(problem, times, {.columns = {"mass_1"}, .walkers = 300'000, .seed = 3})["mass_1"];
  const auto exact = curves(problem, times)["mass_1"];
  for (const std::size_t i : {0U, 1U}) CHECK_THAT(measured[i], WithinAbs(exact[i], dkw_bound(3e5)));
}

TEST_CASE("jumps of many hops keep the exact law") {
  // Runs longer than a window, with and without drift, and a start in the middle of one.
  Problem problem{.alpha = 0.4,
                  .start = 107.3,
                  .layers = {{100, 110, 1, GENERATE(0.0, -0.3)}, {110, 113, 0.2, 0.1}},
                  .right_wall = Wall::reflecting(),
                  .mc1 = {.spacing = 0.1}};
  const Options options = lattice_engine(GENERATE(Model::mc1, Model::mc2), GENERATE(0, 2), 30'000);
  CHECK(exit_error(problem, options) < dkw_bound(3e4));
  check_summary(problem, options);
}

TEST_CASE("the event-driven walker crosses layers of any contrast") {
  // Following each return to an interface would take up to 1e12 jumps for one walker.
  const int seed = GENERATE(range(0, 12));
  Dice dice(seed);
  Problem problem{.alpha = dice.between(0, 1)};
  double left = dice.between(-50, 50);
  for (std::size_t count = 2 + dice.below(4); count > 0; --count) {
    const double width = dice.log_between(0.3, 3);
    problem.layers.push_back(
        {left, left + width, dice.log_between(1e-10, 1), 0, dice.between(-3, 3)});
    left += width;
  }
  if (seed % 3 > 0) (seed % 3 == 1 ? problem.left_wall : problem.right_wall) = Wall::reflecting();
  problem.start = std::lerp(problem.left(), problem.right(), dice.between(0.05, 0.95));
  CAPTURE(seed);
  CHECK(exit_error(problem, {.walkers = 10'000}) < dkw_bound(1e4));
}

TEST_CASE("a walker that bounces in a thin layer is seen where laplace has it") {
  Problem problem{.alpha = 1, .start = 1.2, .layers = {{0, 1, 1e-4}, {1, 1.5, 1}, {1.5, 2, 3e-4}}};
  if (GENERATE(true, false)) {
    problem.layers.pop_back();
    problem.right_wall = Wall::reflecting();
  }
  check_curves(problem, {0.1, 30, 1000, 4000},
               {.columns = {"mass_1", "mass_2", "absorbed_left", "mean_x"}, .walkers = 20'000});
}

TEST_CASE("Brownian dynamics converges as the root of its step") {
  Problem problem = interval_problem(0.5);
  const auto error = [&](double step) {
    problem.bd.time_step = step;
    return exit_error(problem, {.model = Model::bd, .walkers = 400'000});
  };
  const double coarse = error(0.04);
  CHECK(coarse > 10 * dkw_bound(4e5) / 2);
  CHECK(error(0.04 / 16) < coarse / 4 + 1.25 * dkw_bound(4e5));
}

TEST_CASE("with the bridge and a short step Brownian dynamics is the continuum") {
  Problem sphere{.alpha = 0,
                 .start = 0,
                 .layers = {{0, 1, 1}},
                 .left_wall = Wall::reflecting(),
                 .geometry = Geometry::sphere};
  Problem problem =
      GENERATE_COPY(paper_problem(0, 2, 8), smooth_problem(0), smooth_problem(1), sphere);
  problem.bd = {.time_step = *summary(problem).mean_time / 2000, .bridge = true};
  CHECK(exit_error(problem, {.model = Model::bd, .walkers = 30'000}) < dkw_bound(3e4));
}

TEST_CASE("Langevin dynamics tends to the continuum as its mass and its step shrink") {
  Problem problem{.alpha = 1, .start = 0, .layers = {{-1, 0, 1, 0.5}, {0, 1, 0.5}}};
  const auto error = [&](double mass) {
    problem.ld = {.time_step = mass / 10, .mass = mass};
    return exit_error(problem, {.model = Model::ld, .walkers = 30'000});
  };
  // The boundary layer at a wall is as thick as √mass.
  const double heavy = error(0.016);
  CHECK(heavy > 4 * dkw_bound(3e4));
  CHECK(error(0.001) < heavy / 4 + 1.25 * dkw_bound(3e4));
}

TEST_CASE("Langevin dynamics keeps the density uniform across a jump in friction") {
  const Problem problem = closed({.alpha = 1,
                                  .start = 0,
                                  .layers = {{-1, 0, 1}, {0, 1, 0.2}},
                                  .ld = {.time_step = 0.004, .mass = 0.1}});
  const Table table = curves(problem, {12}, {.model = Model::ld, .walkers = 100'000, .seed = 4});
  CHECK_THAT(table["mass_1"][0], WithinAbs(0.5, dkw_bound(1e5)));
}

}  // namespace
}  // namespace skewdiff::testing
