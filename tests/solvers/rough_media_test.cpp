#include <numbers>

#include "support/compare.hpp"

// Jumps, zeros and strong drift, each against a closed form.

namespace skewdiff::testing {
namespace {

Options either_method() { return {.method = GENERATE(Method::laplace, Method::volumes)}; }

/// The density of the time to pass a distance with the drift 1.
double inverse_gaussian(double distance, double diffusivity, double t) {
  return distance / std::sqrt(4 * std::numbers::pi * diffusivity * t * t * t) *
         std::exp(-std::pow(distance - t, 2) / (4 * diffusivity * t));
}

TEST_CASE("a jump in D counts wherever and however it is written") {
  const double left = GENERATE(0.0, -1234.5);
  const double jump = left + 0.4;
  const Profile diffusivity =
      GENERATE_COPY(Profile::formula("x < a ? 1 : 0.1", {{"a", jump}}),
                    Profile::formula("0.55 - 0.45*sign(x - a)", {{"a", jump}}),
                    Profile::table({left, jump, jump, left + 1}, {1, 1, 0.1, 0.1}),
                    Profile::table({left, jump, jump + 1e-12, left + 1}, {1, 1, 0.1, 0.1}),
                    Profile::function([jump](double x) { return x <= jump ? 1 : 0.1; }));
  const double alpha = GENERATE(0.0, 0.5);
  const Problem problem{
      .alpha = alpha, .start = left + 0.25, .layers = {{left, left + 1, diffusivity}}};
  // The walls share the particle by the resistances ∫ dx/D^α on either side of the start.
  const double expected = 0.25 / (0.4 + 0.6 / std::pow(0.1, alpha));
  CHECK_THAT(summary(problem, either_method()).right->probability, WithinRel(expected, 1e-8));
}

TEST_CASE("a square barrier in a formula is three layers") {
  const Problem three{
      .alpha = 0.5, .start = 7.25, .layers = {{7, 7.4, 1}, {7.4, 7.6, 1, 0, 2}, {7.6, 8, 1}}};
  Problem one = three;
  one.layers = {{7, 8, 1, 0, Profile::formula("2*(x > 7.4 && x < 7.6)")}};
  Options options = either_method();
  CHECK_THAT(summary(one, options).right->probability,
             WithinRel(0.25 / (0.8 + 0.2 * std::exp(2)), 1e-8));
  options.columns = {"flux_right", "survival"};
  CHECK(error_of_peak(curves(one, {0.05, 0.3}, options),
                      curves(three, {0.05, 0.3}, {.columns = options.columns})) < 2e-8);
}

TEST_CASE("a membrane that misses an interface by rounding lies on it") {
  Problem problem{.alpha = 0, .start = 0.1, .layers = {{0, 0.3, 1}, {0.3, 1, 2}}};
  problem.membranes = {{GENERATE(0.3, 0.1 + 0.2, std::nextafter(0.3, 0)), 1}};
  // Itô's resistance is the length, and the membrane's is 1/(permeability · w on its left).
  CHECK_THAT(summary(problem).right->probability, WithinRel(0.05, 1e-10));
}

TEST_CASE("the permeability and the stationary masses follow a drift that varies") {
  // Both are Gaussian integrals: w = exp(±cx²).
  const Problem hill{
      .alpha = 1, .start = 0.1, .layers = {{-0.5, 1.5, 1, Profile::formula("400*x")}}};
  CHECK_THAT(*summary(hill).permeability,
             WithinRel(std::exp(-50) / std::sqrt(std::numbers::pi / 200), 1e-8));
  const Profile inward = Profile::formula("-100*x");
  const Problem well =
      closed({.alpha = 1, .start = 0.1, .layers = {{-1, -0.5, 1, inward}, {-0.5, 1.5, 1, inward}}});
  CHECK_THAT(summary(well).stationary_mass[0],
             WithinRel(std::erfc(5 / std::numbers::sqrt2) / 2, 1e-8));
}

TEST_CASE("a neutral allele is fixed with its frequency, in Kimura and Ohta's time") {
  const double p = GENERATE(0.1, 0.7);
  const Summary result =
      summary({.alpha = 0, .start = p, .layers = {{0, 1, Profile::formula("x*(1 - x)/2")}}});
  CHECK_THAT(result.right->probability, WithinRel(p, 1e-8));
  CHECK_THAT(*result.right->mean_time, WithinRel(-2 * (1 - p) * std::log(1 - p) / p, 1e-8));
}

TEST_CASE("where D = x(1 - x) mixes, the mean relaxes as the first Legendre mode") {
  const Problem problem =
      closed({.alpha = 1, .start = 0.1, .layers = {{0, 1, Profile::formula("x*(1 - x)")}}});
  CHECK_THAT(curves(problem, {0.3}, {.columns = {"mean_x"}})["mean_x"][0],
             WithinRel(0.5 - 0.4 * std::exp(-0.6), 1e-8));
}

TEST_CASE("a wall that cannot be reached, a zero and a pole are refused") {
  const auto with = [](const char* diffusivity, const char* potential) {
    return Problem{
        .alpha = 1,
        .start = 0.1,
        .layers = {{0, 1, Profile::formula(diffusivity), 0, Profile::formula(potential)}}};
  };
  CHECK_THROWS_WITH(summary(with("x*(1 - x)", "0")), Contains("reach"));
  CHECK_THROWS_WITH(summary(with("(x - 0.47000000000000003)^2", "0")),
                    Contains("layer.1.diffusivity"));
  CHECK_THROWS_WITH(summary(with("1", "1/(x - 0.47000000000000003)")),
                    Contains("layer.1.potential"));
}

TEST_CASE("a strong drift gives the inverse Gaussian, with all columns") {
  const double diffusivity = GENERATE(1e-4, 1e-6);
  const Problem problem{.alpha = 1,
                        .start = 0.1,
                        .layers = {{0, 1, diffusivity, 1}},
                        .left_wall = Wall::reflecting()};
  const double width = std::sqrt(2 * diffusivity);
  const Table table = curves(problem, linear_grid(0.9 - 5 * width, 0.9 + 5 * width, 7));
  for (std::size_t i = 0; i < table.rows(); ++i) {
    CHECK_THAT(table["flux_right"][i],
               WithinRel(inverse_gaussian(0.9, diffusivity, table["t"][i]), 1e-7));
    CHECK_THAT(table["survival"][i] + table["absorbed_right"][i], WithinAbs(1, 2e-8));
  }
  CHECK_THAT(curves(problem)["absorbed_right"].back(), WithinAbs(1, 1e-3));
}

TEST_CASE("a block start in a strong flow is the mean of its points") {
  const Problem problem{.alpha = 1,
                        .start = Start(1, 0.2, 0.3),
                        .layers = {{0, 1, 1e-3, 1}},
                        .left_wall = Wall::reflecting()};
  constexpr int cells = 2000;
  double expected = 0;
  for (int k = 0; k < cells; ++k)
    expected += inverse_gaussian(0.7 + 0.1 * (k + 0.5) / cells, 1e-3, 0.72) / cells;
  CHECK_THAT(curves(problem, {0.6, 0.72})["flux_right"][1], WithinRel(expected, 1e-6));
}

TEST_CASE("with weak noise the mean time is the drift's, and a small correction") {
  const Problem problem{.alpha = 0,
                        .start = 0,
                        .layers = {{-0.8, 20, 5e-4, Profile::formula("(30 - x)/10")}},
                        .left_wall = Wall::reflecting()};
  // ∫ dx/v + D ∫ v′/v³ dx, and terms in D² of under 1e-7.
  CHECK_THAT(*summary(problem).mean_time,
             WithinAbs(10 * std::log(3) - 5e-4 * (1 - 1.0 / 9) / 2, 1e-7));
}

TEST_CASE("a mesh that is too coarse for the drift ends, and does not pass for right") {
  const Problem problem{.alpha = 1,
                        .start = 0.1,
                        .layers = {{0, 1, 1, Profile::formula("5000*(1 + x)")}},
                        .left_wall = Wall::reflecting()};
  const Options options{.cells = GENERATE(2U, 8U)};
  try {
    const Summary result = summary(problem, options);
    const bool is_near = std::abs(*result.mean_time * 5000 / std::log(2 / 1.1) - 1) < 0.5;
    CHECK((is_near || !result.diagnostics.warnings.empty()));
    CHECK(std::isfinite(curves(problem, {}, options)["survival"].back()));
  } catch (const std::exception& refusal) {
    CHECK_THAT(refusal.what(), Contains("--cells"));
  }
}

TEST_CASE("laplace keeps 12 digits, and its tails, in a smooth medium") {
  // In Stratonovich's calculus D = x²/2 is free diffusion in ln x.
  const double e = std::numbers::e;
  const Problem problem{
      .alpha = 0.5, .start = 1, .layers = {{1 / e, e, Profile::formula("x^2 / 2")}}};
  const std::vector<double> times{0.008, 0.02, 0.3, 5, 50};
  const Options options{.tolerance = 1e-12, .columns = {"flux_left"}};
  const Table found = curves(problem, times, options);
  const auto expected = curves(interval_problem(), times, options)["flux_left"];
  CHECK_THAT(found.diagnostics.method, Contains("laplace"));
  CHECK(error_of_peak(found["flux_left"], expected) < 2e-12);
  for (std::size_t i = 0; i < times.size(); ++i)
    CHECK_THAT(found["flux_left"][i], WithinRel(expected[i], 2e-8));
}

}  // namespace
}  // namespace skewdiff::testing
