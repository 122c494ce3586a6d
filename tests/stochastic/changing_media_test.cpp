#include "stochastic/agreement.hpp"

namespace skewdiff::testing {
namespace {

Problem switched_problem() {
  const Profile drift = Profile::formula("t < 0.25 ? 2 : -1.5");
  return {.alpha = 0,
          .start = 0,
          .layers = {{-1, 0.2, Profile::formula("0.5 + 0.3*sin(5*t)"), drift},
                     {0.2, 1, 0.2, drift, 0, Profile::formula("t")}},
          .mc1 = {.spacing = 0.1,
                  .time_step = 0.005,
                  .wall_rule = WallRule::aligned,
                  .interface_rule = InterfaceRule::balanced},
          .bd = {.time_step = 1e-3, .bridge = true}};
}

TEST_CASE("a changing lattice with an idle t is the steady one") {
  Problem steady = membrane_problem();
  steady.mc1 = {.spacing = 0.25, .time_step = 0.005};
  steady.layers[1].decay = 0.3;
  if (GENERATE(false, true)) steady.left_wall = steady.right_wall = Wall::periodic();
  Problem idle = steady;
  idle.layers[0].diffusivity = Profile::function_of_t([](double) { return 1.0; });
  const Options options{.model = Model::mc1, .clock = GENERATE(Clock::discrete, Clock::continuous)};
  CHECK(error_of_peak(curves(idle, {0, 0.3, 2}, options), curves(steady, {0, 0.3, 2}, options)) <
        1e-6);
  CHECK(error_of_peak(density(idle, {0.3}, {}, options), density(steady, {0.3}, {}, options)) <
        1e-6);
  CHECK(error_of_peak(to_table(summary(steady, options)), to_table(summary(idle, options))) < 1e-6);
}

TEST_CASE("a diffusivity that changes everywhere alike is a change of clock") {
  // A pulse of 1e-3 of the time adds as much as the rest.
  Problem changing{
      .alpha = 1,
      .start = 0.3,
      .layers = {{0, 1,
                  Profile::formula("0.1*(1 + 0.8*sin(5*t)) + (abs(t - 0.4) < 0.0005 ? 100 : 0)")}},
      .mc1 = {.spacing = 0.1}};
  Problem steady = changing;
  steady.layers[0].diffusivity = 1;
  const Options options{.model = Model::mc1,
                        .clock = Clock::continuous,
                        .columns = {"absorbed_left", "survival", "mean_x", "variance_x"}};
  const double clock = 0.1 * (1 + 0.16 * (1 - std::cos(5))) + 0.1;
  const Table expected = curves(steady, {clock}, options);
  const Table found = curves(changing, {1}, options);
  for (const std::string& name : options.columns)
    CHECK_THAT(found[name][0], WithinRel(expected[name][0], 1e-6));
}

TEST_CASE("the changing lattice tends to the continuum at second order") {
  const auto error = [](double spacing) {
    Problem problem = switched_problem();
    problem.mc1.spacing = spacing;
    const std::vector<std::string> columns{"absorbed_left", "absorbed_right", "decayed"};
    return error_of_peak(
        curves(problem, {0.3, 1},
               {.model = Model::mc1, .clock = Clock::continuous, .columns = columns}),
        curves(problem, {0.3, 1}, {.columns = columns}));
  };
  CHECK_THAT(order_of(error(0.05), error(0.025)), WithinAbs(2, 0.1));
}

TEST_CASE("MC I walkers follow their master equation in a changing medium") {
  Problem problem = switched_problem();
  problem.membranes = {{.x = -0.5, .changing_permeability = Profile::formula("t < 0.5 ? 0.1 : 3")}};
  const Options options{.model = Model::mc1,
                        .clock = GENERATE(Clock::discrete, Clock::continuous),
                        .walkers = 20'000};
  check_curves(problem, {0.1, 0.4, 1}, options);
  check_summary(problem, options);
}

TEST_CASE("Brownian walkers follow a changing medium") {
  Problem problem = switched_problem();
  problem.alpha = 1;
  problem.layers = {{-1, 1, Profile::formula("0.5 + 0.2*tanh(x - t)"), Profile::formula("2 - 3*t"),
                     Profile::formula("(x - t)^2"), Profile::formula("t*x^2")}};
  problem.left_wall = Wall::reflecting();
  problem.bd.time_step = 2e-3;
  check_curves(
      problem, {0.2, 0.6},
      {.model = Model::bd, .columns = {"absorbed_right", "decayed", "mean_x"}, .walkers = 5000});
}

TEST_CASE("Brownian walkers meet a wall that moves at a constant speed") {
  // With the bridge a straight boundary is exact at any step: the inverse Gaussian law.
  Problem problem{
      .alpha = 0, .start = 0, .layers = {{-30, 1, 0.5}}, .bd = {.time_step = 0.1, .bridge = true}};
  const double speed = GENERATE(0.7, -0.3);
  problem.right_wall.position = Profile::formula("1 - v*t", {{"v", speed}});
  const auto below = [](double z) { return std::erfc(-z / std::sqrt(2)) / 2; };
  const double exact = below(speed - 1) + std::exp(2 * speed) * below(-speed - 1);
  check_within_noise(
      curves(problem, {1},
             {.model = Model::bd, .columns = {"absorbed_right"}, .walkers = 100'000, .seed = 1}),
      {{{"absorbed_right", {exact}}}});
}

TEST_CASE("walls that meet end every Brownian walker") {
  Problem problem = interval_problem();
  problem.left_wall.position = Profile::formula("-1 + 10*t");
  const Options options{.model = Model::bd, .walkers = 500, .seed = 1};
  CHECK(std::ranges::max(sample(problem, {}, options)["time"]) < 0.201);
  CHECK(std::ranges::max(density(problem, {0.3}, {}, options)["density"]) == 0);
}

TEST_CASE("what a changing medium comes to demand is refused with its time") {
  Problem problem = switched_problem();
  problem.layers[1].diffusivity = Profile::formula("t < 0.5 ? 0.2 : 20");
  CHECK_THROWS_WITH(curves(problem, {1}, {.model = Model::mc1}),
                    Contains("at t = 0.5") && Contains("mc1.time_step"));
  problem.layers[1].potential = Profile::formula("t > 0.5 ? 1 : 0");
  CHECK_THROWS_WITH(curves(problem, {1}, {.model = Model::bd, .walkers = 10}),
                    Contains("at t = 0.5") && Contains("potential"));
}

}  // namespace
}  // namespace skewdiff::testing
