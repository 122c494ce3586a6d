#include <numbers>

#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

using std::numbers::pi;

/// The flux through one wall of interval_problem(): images at first, then modes.
double interval_flux(double t, double drift) {
  double sum = 0;
  for (int n = 0; n < 30; ++n) {
    const double odd = 2 * n + 1;
    const double term = t < 1 ? std::exp(-odd * odd / (2 * t)) / std::sqrt(2 * pi * t * t * t)
                              : pi / 4 * std::exp(-odd * odd * pi * pi * t / 8);
    sum += (n % 2 == 0 ? odd : -odd) * term;
  }
  return sum * std::exp(drift - drift * drift * t / 2);
}

TEST_CASE("laplace keeps 8 digits in both tails") {
  const double drift = GENERATE(0.0, 3.0, 40.0);
  const Table table = curves(interval_problem(drift), log_grid(2e-3, 100, 150));
  const double peak = std::ranges::max(table["flux_right"]);
  for (std::size_t i = 0; i < table.rows(); ++i) {
    const double exact = interval_flux(table["t"][i], drift);
    const double value = table["flux_right"][i];
    CAPTURE(drift, table["t"][i]);
    if (value != 0 || exact > 1e-30 * peak) CHECK_THAT(value, WithinRel(exact, 1e-8));
  }
}

TEST_CASE("a Péclet number of 1000 gives the inverse Gaussian") {
  const Method method = GENERATE(Method::laplace, Method::volumes);
  const std::vector<double> times = linear_grid(1.5e-3, 2.6e-3, 30);
  std::vector<double> exact(times.size());
  std::ranges::transform(times, exact.begin(), [](double t) { return interval_flux(t, 500); });
  const Options options{.method = method, .columns = {"flux_right"}};
  CHECK(error_of_peak(curves(interval_problem(500), times, options)["flux_right"], exact) < 1e-8);
}

TEST_CASE("local exponents at a ratio of 1e12 pass from -1/2 to -3/2") {
  const auto [share, exponent] =
      GENERATE(std::pair(0.25, -0.520), std::pair(0.5, -0.952), std::pair(0.75, -1.497));
  const double time = 625 * std::pow(1e12, share);
  const auto flux = curves(paper_problem(0.25, 1, 1e12), {time / 1.001, time * 1.001})["flux_left"];
  CHECK_THAT(std::log(flux[1] / flux[0]) / (2 * std::log(1.001)), WithinAbs(exponent, 6e-4));
}

TEST_CASE("volumes converge at second order") {
  const Problem problem =
      GENERATE(paper_problem(0, 2, 8), paper_problem(1, 2, 8), membrane_problem());
  const std::vector<double> times = default_times(problem);
  const std::vector<double> later(times.begin() + 60, times.end());
  const Table exact = curves(problem, later);
  const auto error = [&](std::size_t cells) {
    return error_of_peak(curves(problem, later, {.cells = cells}), exact);
  };
  CHECK_THAT(order_of(error(64), error(128)), WithinAbs(2, 0.05));
}

TEST_CASE("the density jumps by the partition coefficient at all times") {
  const double alpha = GENERATE(0.0, 0.3, 1.0);
  Problem problem = paper_problem(alpha, 2, 8);
  problem.layers[1].potential = 0.7;
  problem.start = -2;
  const Method method = GENERATE(Method::laplace, Method::volumes);
  const Table table = density(problem, {10, 300, 5000}, {}, {.method = method});
  int jumps = 0;
  for (std::size_t i = 1; i < table.rows(); ++i) {
    if (table["x"][i - 1] != 0 || table["x"][i] != 0) continue;
    ++jumps;
    CHECK_THAT(table["density"][i] / table["density"][i - 1],
               WithinRel(std::pow(0.25, alpha - 1) * std::exp(-0.7), 1e-12));
  }
  CHECK(jumps == 3);
}

TEST_CASE("results do not depend on the units") {
  const double metre = 1e-9;
  const double second = 1e-12;
  const Problem plain = membrane_problem();
  Problem si = plain;
  for (Layer& layer : si.layers) {
    layer = {layer.left * metre, layer.right * metre, layer.diffusivity(0) * metre * metre / second,
             layer.drift(0) * metre / second, layer.potential};
  }
  si.start = 0.5 * metre;
  si.left_wall = Wall::reactive(0.7 * metre / second);
  si.membranes = {{metre, 0.4 * metre / second}};
  Options options = GENERATE(
      Options{}, Options{.method = Method::volumes}, Options{.model = Model::mc1},
      Options{.model = Model::mc2, .integrator = Integrator::spectral},
      Options{.model = Model::mc1, .integrator = Integrator::cvode, .clock = Clock::continuous});
  options.columns = {"survival"};
  CHECK(error_of_peak(curves(si, {0.31 * second, 4.1 * second}, options)["survival"],
                      curves(plain, {0.31, 4.1}, options)["survival"]) < 2 * tolerance_of(options));
}

TEST_CASE("a tolerance that is out of reach is reported with what was reached") {
  const Method method = GENERATE(Method::laplace, Method::volumes);
  CHECK_THROWS_MATCHES(curves(membrane_problem(), {1, 2}, {.method = method, .tolerance = 1e-18}),
                       AccuracyError,
                       Catch::Predicate<AccuracyError>([](const AccuracyError& error) {
                         return Contains("reached an error of").match(error.what());
                       }));
}

}  // namespace
}  // namespace skewdiff::testing
