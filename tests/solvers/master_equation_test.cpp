#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

/// The sites' probabilities after some steps, straight from the transition matrix.
std::vector<double> stepped(const Chain& chain, int steps) {
  const Tridiagonal matrix = transition_matrix(chain);
  std::vector<double> p(chain.size());
  std::ranges::transform(chain.sites, p.begin(), &Chain::Site::start);
  for (int step = 0; step < steps; ++step) {
    const std::vector<double> old = p;
    for (std::size_t i = 0; i < p.size(); ++i) {
      p[i] = matrix.diagonal[i] * old[i] + (i > 0 ? matrix.lower[i - 1] * old[i - 1] : 0) +
             (i + 1 < p.size() ? matrix.upper[i] * old[i + 1] : 0);
    }
  }
  return p;
}

TEST_CASE("the discrete clock is the matrix power, with and without rest") {
  const auto [left, right] =
      GENERATE(std::pair(2.0, 8.0), std::pair(1.0, 1.0), std::pair(1.0, 1.001));
  const Problem problem =
      paper_problem(0.5, left, right, GENERATE(Wall::absorbing(), Wall::reflecting()));
  const Options options{.model = Model::mc1,
                        .integrator = GENERATE(Integrator::contour, Integrator::spectral)};
  const int steps = GENERATE(7, 1000, 1001);
  CAPTURE(left, right, steps);
  CHECK(error_of_peak(density(problem, {steps + 0.5}, {}, options)["density"],
                      stepped(mc1_chain(problem), steps)) < 1e-10);
}

TEST_CASE("odd and even steps still differ after 1e12 of them") {
  const Problem problem = paper_problem(0, 1, 1, Wall::reflecting());
  const std::vector<double> even = density(problem, {1e12}, {}, {.model = Model::mc1})["density"];
  // Walkers rest on the reflecting sites, which mixes the parities.
  CHECK(error_of_peak(even, std::vector<double>(51, 1.0 / 51)) < 1e-10);
  Problem aligned = problem;
  aligned.mc1.wall_rule = WallRule::aligned;
  const auto values = density(aligned, {1e12, 1e12 + 1}, {}, {.model = Model::mc1})["density"];
  CHECK_THAT(values[25], WithinRel(0.04, 1e-10));
  CHECK(values[51 + 25] == 0);
}

TEST_CASE("the two clocks have their own laws") {
  const auto absorbed = [](Clock clock) {
    return curves(paper_problem(0, 2, 8), {300},
                  {.model = Model::mc1, .clock = clock})["absorbed_left"][0];
  };
  CHECK_THAT(absorbed(Clock::discrete), WithinAbs(0.0237798242, 1e-10));
  CHECK_THAT(absorbed(Clock::continuous), WithinAbs(0.0238525841, 1e-10));
}

TEST_CASE("a lattice's summary holds the moments of its curves") {
  const Problem problem{.alpha = 0.3,
                        .start = 1,
                        .layers = {{-3, 0, 0.25}, {0, 4, 0.1}},
                        .mc1 = {.spacing = 1, .time_step = 1}};
  const Table table = curves(problem, linear_grid(0, 3000, 3001), {.model = Model::mc1});
  std::array<double, 3> moments{};
  for (std::size_t i = 0; i < table.rows(); ++i) {
    for (std::size_t k = 0; k < 3; ++k) moments[k] += std::pow(i, k) * table["flux_left"][i];
  }
  const WallSummary left = *summary(problem, {.model = Model::mc1}).left;
  const double mean = moments[1] / moments[0];
  CHECK_THAT(left.probability, WithinRel(moments[0], 1e-10));
  CHECK_THAT(*left.mean_time, WithinRel(mean, 1e-9));
  CHECK_THAT(*left.time_variance, WithinRel(moments[2] / moments[0] - mean * mean, 1e-8));
  CHECK_THAT(*summary(problem, {.model = Model::mc1, .clock = Clock::mean}).left->mean_time,
             WithinRel(mean, 1e-9));
}

TEST_CASE("aligned walls remove the first-order error of the lattices") {
  // Each lattice's interface rule is of second order in one calculus only.
  const auto [model, alpha] = GENERATE(std::pair(Model::mc1, 1.0), std::pair(Model::mc2, 0.5));
  const auto [rule, order] =
      GENERATE(std::pair(WallRule::step_off, 1.0), std::pair(WallRule::aligned, 2.0));
  Problem problem = paper_problem(alpha, 2, 8);
  const std::vector<double> times{1000, 3000, 9000};
  const std::vector<double> exact = curves(problem, times)["absorbed_left"];
  const auto error = [&, lattice = model, walls = rule](double spacing) {
    problem.mc1 = {spacing, spacing * spacing, walls};
    problem.mc2 = {spacing * spacing * 2 / 3, 2.0 / 3, walls};
    return error_of_peak(
        curves(problem, times, {.model = lattice, .clock = Clock::continuous})["absorbed_left"],
        exact);
  };
  CHECK_THAT(order_of(error(0.25), error(0.125)), WithinAbs(order, 0.05));
}

TEST_CASE("lattices tend to the continuum in every medium") {
  Problem smooth{
      .alpha = 0.5,
      .start = 0.5,
      .layers = {{0, 1, Profile::formula("1 + 2*x"), 0.5, Profile::formula("sin(4*x)")}}};
  Problem sphere = smooth;
  sphere.geometry = Geometry::sphere;
  sphere.left_wall = Wall::reflecting();
  Problem problem = GENERATE_COPY(membrane_problem(), smooth, sphere);
  problem.mc1 = {.spacing = 1e-3, .wall_rule = WallRule::aligned};
  problem.mc2 = {.time_step = 2e-7, .wall_rule = WallRule::aligned};
  CHECK_THAT(*summary(problem, {.model = GENERATE(Model::mc1, Model::mc2)}).mean_time,
             WithinRel(*summary(problem).mean_time, 1e-3));
}

TEST_CASE("a chain of one's own can be integrated") {
  const Chain chain{.sites = {{.size = 1, .left_rate = 2, .right_rate = 1, .start = 1}},
                    .layers = 1};
  const Integrator integrator =
      GENERATE(Integrator::contour, Integrator::spectral, Integrator::cvode);
  CHECK_THAT(curves(chain, {0.5}, {.integrator = integrator})["flux_left"][0],
             WithinRel(2 * std::exp(-1.5), 1e-6));
}

}  // namespace
}  // namespace skewdiff::testing
