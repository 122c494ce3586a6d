#include <numbers>
#include <numeric>

#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

const Options euler_law{.model = Model::bd};
const Options kramers_law{.model = Model::ld};

/// −ζ(½): how far a wall seems to lie further out, in steps or in stopping distances.
constexpr double minus_zeta_half = 1.4603545088095868;

Problem with_step(Problem problem, double time_step, bool bridge = false) {
  problem.bd = {time_step, bridge};
  return problem;
}

Problem with_mass(Problem problem, double mass) {
  problem.ld.mass = mass;
  return problem;
}

/// The largest difference between the walkers' shares and their law's, in standard errors.
double worst_deviation(const Problem& problem, Model model, const std::vector<double>& times,
                       const std::vector<std::string>& columns, std::uint64_t walkers) {
  const Table exact = curves(problem, times, {.model = model, .columns = columns});
  const Table measured =
      curves(problem, times, {.model = model, .columns = columns, .walkers = walkers, .seed = 1});
  double worst = 0;
  for (const std::string& name : columns) {
    for (std::size_t j = 0; j < times.size(); ++j) {
      const double difference = std::abs(measured[name][j] - exact[name][j]);
      if (difference > 1e-12) worst = std::max(worst, difference / measured[name + "_se"][j]);
    }
  }
  return worst;
}

TEST_CASE("Euler's law with the bridge is the continuum's in one fluid") {
  // Both the step and the bridge are then exact, as long as no step spans the medium.
  const double time_step = GENERATE(0x1p-6, 0x1p-22);
  const Problem problem{.alpha = 0, .start = 1000.3, .layers = {{999, 1001, 0.5, 0.7}}};
  const std::vector<double> times{0.125, 0.5, 2, 8};
  Options options{.columns = {"absorbed_left", "absorbed_right", "survival"}};
  const Table exact = curves(problem, times, options);
  options.model = Model::bd;
  CHECK(error_of_peak(curves(with_step(problem, time_step, true), times, options), exact) < 1e-8);
  const std::vector<double> x{999.01, 999.5, 1000.3, 1000.9};
  CHECK(error_of_peak(density(with_step(problem, time_step, true), times, x, euler_law),
                      density(problem, times, x)) < 1e-8);
}

TEST_CASE("without the bridge a wall seems to lie 0.5826 steps further out") {
  const double time_step = GENERATE(1e-2, 1e-5, 1e-7);
  Problem problem = with_step(interval_problem(), time_step);
  problem.start = 0.2;
  const double shift = minus_zeta_half * std::sqrt(time_step / (2 * std::numbers::pi));
  const Summary law = summary(problem, euler_law);
  CHECK_THAT(law.right->probability, WithinRel((1.2 + shift) / (2 + 2 * shift), 1e-8));
  // By Wald's identity, with the variance of the overshoot, which is δt/4.
  CHECK_THAT(*law.mean_time, WithinRel(std::pow(1 + shift, 2) + time_step / 4 - 0.04, 1e-8));
}

TEST_CASE("in a harmonic well Euler's law is the Gaussian of its recurrence") {
  const double step = 0.125;
  const Problem problem = with_step(
      closed({.alpha = 1, .start = 1, .layers = {{-4, 4.5, 0.5, 0, Profile::formula("2*x^2")}}}),
      step);
  const std::vector<double> times{step, 3 * step, 10 * step, 1e20};
  const Table law =
      curves(problem, times, {.model = Model::bd, .columns = {"mean_x", "variance_x"}});
  for (std::size_t j = 0; j < times.size(); ++j) {
    const double memory = std::pow(1 - 2 * step, times[j] / step);
    CHECK_THAT(law["mean_x"][j], WithinAbs(memory, 1e-8));
    CHECK_THAT(law["variance_x"][j],
               WithinRel(step * (1 - memory * memory) / (1 - std::pow(1 - 2 * step, 2)), 1e-8));
  }
  CHECK_THAT(*summary(problem, euler_law).slowest_rate, WithinRel(-std::log(0.75) / step, 1e-8));
}

TEST_CASE("Euler's law tends to the continuum in any calculus") {
  const Problem problem{
      .alpha = GENERATE(0.0, 0.6),
      .start = {Profile::formula("1 + x"), 0.2, 0.7},
      .layers = {{0, 1, Profile::formula("1 + 2*x"), 0.5, Profile::formula("sin(4*x)")}},
      .left_wall = Wall::reflecting()};
  const auto error = [&](double step) {
    return *summary(with_step(problem, step, true), euler_law).mean_time -
           *summary(problem).mean_time;
  };
  CHECK_THAT(order_of(error(2e-5), error(1e-5)), WithinAbs(1, 0.05));
}

TEST_CASE("Euler's law keeps its books on random problems") {
  const int seed = GENERATE(2, 5, 6);
  Dice dice(seed);
  Problem problem = random_problem(seed);
  problem.alpha = 0;
  problem.membranes.clear();
  problem.left_wall = seed % 2 == 0 ? Wall::reflecting() : Wall::absorbing();
  problem.right_wall = Wall::absorbing();
  for (Layer& layer : problem.layers) layer.potential = 0;
  problem.layers.back().decay = dice.log_between(0.01, 3);
  problem = with_step(problem, dice.log_between(1e-4, 3e-2), seed % 3 == 0);
  const Summary whole = summary(problem, euler_law);
  const Table law = curves(problem, {*whole.mean_time, 1e9}, euler_law);
  CHECK_THAT(
      law["absorbed_left"][0] + law["absorbed_right"][0] + law["decayed"][0] + law["survival"][0],
      WithinAbs(1, 1e-9));
  CHECK_THAT(law["absorbed_right"][1], WithinRel(whole.right->probability, 1e-8));
  CHECK_THAT(law["decayed"][1], WithinRel(whole.decay->probability, 1e-8));
  CHECK_THAT(std::reduce(whole.mean_path_fraction.begin(), whole.mean_path_fraction.end()),
             WithinAbs(1, 1e-8));
}

TEST_CASE("around a ring Euler's law has the transport of its steps") {
  Problem ring{.alpha = 0,
               .start = 0.2,
               .layers = {{0, 1, 0.3, 0.8}},
               .left_wall = Wall::periodic(),
               .right_wall = Wall::periodic()};
  const Summary uniform = summary(with_step(ring, 0.05), euler_law);
  CHECK_THAT(*uniform.drift_velocity, WithinRel(0.8, 1e-9));
  CHECK_THAT(*uniform.effective_diffusivity, WithinRel(0.3, 1e-8));

  // Lifson and Jackson: D/I₀(U₀)² in a cosine potential.
  ring.layers = {{0, 1, 0.3, 0, Profile::formula("cos(2*pi*x)")}};
  const auto error = [&](double step) {
    return *summary(with_step(ring, step), euler_law).effective_diffusivity -
           0.3 / std::pow(std::cyl_bessel_i(0, 1.0), 2);
  };
  CHECK(std::abs(error(1e-4)) < 1e-3);
  CHECK(order_of(error(2e-4), error(1e-4)) > 0.95);
}

TEST_CASE("in a cylinder or a sphere Euler's law is that of a step in all dimensions") {
  const Geometry geometry = GENERATE(Geometry::cylinder, Geometry::sphere);
  const double dimensions = geometry == Geometry::sphere ? 3 : 2;
  const Problem free =
      with_step(closed({.alpha = 0, .start = 0, .layers = {{0, 12, 0.5}}, .geometry = geometry}),
                GENERATE(0.25, 0x1p-12));
  const Table law = curves(free, {0.25, 1}, {.model = Model::bd, .columns = {"msd"}});
  CHECK(error_of_peak(law["msd"], {dimensions / 4, dimensions}) < 1e-8);

  const Problem shell{.alpha = 0,
                      .start = 0.4,
                      .layers = {{0.1, 0.6, 0.5, -1}, {0.6, 1, 0.2}},
                      .left_wall = GENERATE(Wall::absorbing(), Wall::reflecting()),
                      .geometry = geometry};
  CHECK(worst_deviation(with_step(shell, 0.02), Model::bd, {0.02, 0.2, 0.8},
                        {"absorbed_left", "absorbed_right", "mass_1"}, 100'000) < 5);
}

TEST_CASE("Brownian walkers follow Euler's law at a long step") {
  const Problem smooth{
      .alpha = 1,
      .start = 0.3,
      .layers = {{0, 1, Profile::formula("1 + 9*x"), 0, Profile::formula("2*x^2")}},
      .left_wall = Wall::reflecting()};
  const bool bridge = GENERATE(false, true);
  const std::vector<std::string> columns{"absorbed_left", "absorbed_right", "mass_1"};
  CHECK(worst_deviation(with_step(paper_problem(0, 2, 8), 100, bridge), Model::bd,
                        {100, 300, 1000, 5000}, columns, 200'000) < 5);
  // Here one step may bounce off one wall and pass the other.
  CHECK(worst_deviation(with_step(smooth, 0.02, bridge), Model::bd, {0.02, 0.06, 0.2}, columns,
                        200'000) < 5);
}

TEST_CASE("in Kramers' equation a wall seems to lie 1.46 stopping distances further out") {
  const double mass = GENERATE(16.0, 1e-3);
  const double left = 25 / (0.25 * std::sqrt(mass)) + minus_zeta_half;
  const double right = 25 / (0.0625 * std::sqrt(mass)) + minus_zeta_half;
  const Summary law = summary(with_mass(paper_problem(1, 2, 8), mass), kramers_law);
  CHECK_THAT(law.right->probability, WithinRel(left / (left + right), 1e-5));
  CHECK_THAT(law.mean_path_fraction[0] + law.mean_path_fraction[1], WithinAbs(1, 1e-5));
}

TEST_CASE("between mirrors Kramers' equation gives two Gaussians and their images") {
  const double mass = 2;
  const double diffusivity = 0.7;
  const double time = GENERATE(0.7, 5.0);
  const double relaxation = mass * diffusivity;
  const double lost = -std::expm1(-time / relaxation);
  const double flight = relaxation * lost / std::sqrt(mass);
  const double variance = diffusivity * (2 * time - relaxation * lost * (2 + lost));
  const std::vector<double> x = linear_grid(49, 51, 9);
  std::vector<double> exact(x.size());
  for (std::size_t i = 0; i < x.size(); ++i) {
    for (double n = -8; n <= 8; ++n) {
      for (const double mean : {0.3 + flight, 0.3 - flight, 1.7 + flight, 1.7 - flight}) {
        exact[i] += std::exp(-std::pow(x[i] - 50 - mean - 4 * n, 2) / (2 * variance)) /
                    std::sqrt(8 * std::numbers::pi * variance);
      }
    }
  }
  const Problem box =
      with_mass(closed({.alpha = 1, .start = 50.3, .layers = {{49, 51, diffusivity}}}), mass);
  CHECK(error_of_peak(density(box, {time}, x, kramers_law)["density"], exact) < 1e-4);
}

TEST_CASE("a light particle follows the isothermal continuum") {
  Problem problem = paper_problem(1, 2, 8);
  problem.start = {Profile::formula("1 + x/20"), -10, 5};
  const std::vector<double> times{300, 1000, 4000};
  CHECK(error_of_peak(curves(with_mass(problem, 1e-6), times, kramers_law),
                      curves(problem, times)) < 3e-4);
}

TEST_CASE("Langevin walkers follow Kramers' equation") {
  // The step is a hundredth of the shorter relaxation time; the continuum is 40 errors away.
  Problem problem{.alpha = 1,
                  .start = -0.2,
                  .layers = {{-1, 0, 1}, {0, 0.5, 0.4}},
                  .left_wall = GENERATE(Wall::absorbing(), Wall::reflecting()),
                  .ld = {.time_step = 0.002, .mass = 0.5}};
  CHECK(worst_deviation(problem, Model::ld, {0.4, 1, 2.5},
                        {"absorbed_left", "absorbed_right", "mass_2"}, 20'000) < 5);
}

TEST_CASE("the laws of the dynamics refuse by name what they do not cover") {
  Problem problem = interval_problem(0.3);
  problem.alpha = 1;
  CHECK_THROWS_WITH(summary(problem, kramers_law), Contains("layer.1.drift"));
  problem.layers[0].drift = Profile::formula("sin(t)");
  CHECK_THROWS_WITH(summary(problem, euler_law), Contains("time"));
  CHECK_THROWS_WITH(summary(membrane_problem(), euler_law), Contains("membrane"));
}

}  // namespace
}  // namespace skewdiff::testing
