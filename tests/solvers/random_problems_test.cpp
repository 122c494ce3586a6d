#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

std::vector<double> some_times(const Problem& problem) {
  const std::vector<double> span = default_times(problem);
  return log_grid(span.front(), span.back(), 12);
}

/// The estimate must meet the tolerance, and cover the error as far as the reference can tell.
void check_covered(const Table& table, const Table& exact, const Options& options) {
  CAPTURE(table.diagnostics.method);
  CHECK(table.diagnostics.error_estimate <= tolerance_of(options));
  CHECK(error_of_peak(table, exact) <=
        table.diagnostics.error_estimate + exact.diagnostics.error_estimate);
  for (const Column& column : table.columns) {
    if (column.name != "x") CHECK(std::ranges::min(column.values) >= 0);
  }
}

TEST_CASE("the continuum's methods agree within their estimates") {
  const int seed = GENERATE(range(0, 60));
  CAPTURE(seed);
  const Problem problem = random_problem(seed);
  const std::vector<double> times = some_times(problem);
  const std::vector<double> x = linear_grid(problem.left(), problem.right(), 7);
  const Table exact = curves(problem, times);
  const Table exact_density = density(problem, times, x);
  for (const Options& options : {Options{.tails = false}, Options{.method = Method::volumes},
                                 Options{.method = Method::volumes, .tolerance = 1e-5}}) {
    check_covered(curves(problem, times, options), exact, options);
    check_covered(density(problem, times, x, options), exact_density, options);
  }
  const Table by_volumes = to_table(summary(problem, {.method = Method::volumes}));
  check_covered(by_volumes, to_table(summary(problem)), {});
}

TEST_CASE("volumes are not misled by two limits that agree by chance") {
  // A single value has no neighbours to expose the coincidence.
  SECTION("in a density") {
    const auto [seed, time, tolerance] =
        GENERATE(table<int, double, double>({{196, 0.04615689182193395, 1e-6},
                                             {1783, 0.0028261120351767877, 1e-3},
                                             {2321, 0.0052040852657413818, 1e-4}}));
    const Problem problem = random_problem(seed);
    const std::vector<double> x = linear_grid(problem.left(), problem.right(), 7);
    const Options options{.method = Method::volumes, .tolerance = tolerance};
    check_covered(density(problem, {time}, x, options), density(problem, {time}, x), options);
  }
  SECTION("in a mass") {
    const Problem problem = random_problem(522);
    const std::vector<double> times{0.0017050313641839164};
    Options options;
    options.columns = {"mass_1"};
    const Table exact = curves(problem, times, options);
    options.method = Method::volumes;
    check_covered(curves(problem, times, options), exact, options);
  }
}

TEST_CASE("volumes agree with laplace through every integrator") {
  const int seed = GENERATE(range(0, 8));
  CAPTURE(seed);
  const Problem problem = random_problem(seed);
  const std::vector<double> times = some_times(problem);
  for (const Integrator integrator : {Integrator::spectral, Integrator::cvode}) {
    const Options options{.integrator = integrator, .tolerance = 1e-5};
    check_covered(curves(problem, times, options), curves(problem, times), options);
  }
}

TEST_CASE("a chain's integrators agree within their estimates") {
  const int seed = GENERATE(range(0, 20));
  CAPTURE(seed);
  Problem problem = random_problem(seed);
  const std::vector<double> times = some_times(problem);
  const Table exact = curves(problem, times, {.model = Model::mc2, .clock = Clock::continuous});
  for (const Integrator integrator : {Integrator::spectral, Integrator::cvode}) {
    const Options options{.model = Model::mc2,
                          .integrator = integrator,
                          .clock = Clock::continuous,
                          .tolerance = 1e-6};
    check_covered(curves(problem, times, options), exact, options);
  }
}

TEST_CASE("probability is conserved to rounding") {
  const Problem problem = random_problem(GENERATE(range(0, 20)));
  Options options = GENERATE(Options{}, Options{.cells = 20}, Options{.model = Model::mc2});
  options.tolerance = 2e-12;  // a value under the tolerance may be given as 0
  const Table table = curves(problem, some_times(problem), options);
  for (std::size_t i = 0; i < table.rows(); ++i) {
    double total = table["absorbed_left"][i] + table["absorbed_right"][i];
    CHECK_THAT(total + table["survival"][i], WithinAbs(1, 1e-11));
    for (const Column& column : table.columns)
      total += column.name.starts_with("mass") ? column.values[i] : 0;
    CHECK_THAT(total, WithinAbs(1, 1e-11));
  }
}

TEST_CASE("a mirrored problem has mirrored curves") {
  Problem problem = random_problem(GENERATE(range(0, 20)));
  problem.membranes.clear();  // a permeability refers to the density on the left
  Problem mirrored = problem;
  std::ranges::reverse(mirrored.layers);
  for (Layer& layer : mirrored.layers) {
    layer = {-layer.right, -layer.left, layer.diffusivity, -layer.drift(0), layer.potential};
  }
  std::swap(mirrored.left_wall, mirrored.right_wall);
  mirrored.start = -problem.start.left;
  const Options options =
      GENERATE(Options{}, Options{.method = Method::volumes}, Options{.model = Model::mc2});
  const Table table = curves(problem, some_times(problem), options);
  const Table image = curves(mirrored, some_times(problem), options);
  CHECK(error_of_peak(image["flux_right"], table["flux_left"]) < 2e-8);
  CHECK(error_of_peak(image["absorbed_left"], table["absorbed_right"]) < 2e-8);
}

}  // namespace
}  // namespace skewdiff::testing
