#include "support/compare.hpp"

namespace skewdiff::testing {
namespace {

using Side = TwoFluids::Side;

TEST_CASE("the summary agrees with the paper's closed forms") {
  const double alpha = GENERATE(0.0, 0.25, 0.5, 1.0);
  const double ratio = GENERATE(0.1, 1.0, 4.0, 1e6, 1e12);
  const auto fluids = TwoFluids::from_viscosities(alpha, 2, 2 * ratio);
  const Summary result = summary(fluids.problem());
  CHECK_THAT(result.left->probability, WithinRel(fluids.exit_probability(Side::left), 1e-13));
  CHECK_THAT(result.right->probability, WithinRel(fluids.exit_probability(Side::right), 1e-13));
  CHECK_THAT(*result.left->mean_time, WithinRel(fluids.mean_exit_time(Side::left), 1e-13));
  CHECK_THAT(*result.right->mean_time, WithinRel(fluids.mean_exit_time(Side::right), 1e-13));
  CHECK_THAT(result.time_fraction[0], WithinRel(fluids.time_fraction(Side::left), 1e-13));
  CHECK_THAT(result.mean_path_fraction[0], WithinRel(fluids.mean_path_fraction(Side::left), 1e-9));
  const auto masses = summary(fluids.problem(Wall::reflecting())).stationary_mass;
  CHECK_THAT(masses[1] / masses[0], WithinRel(fluids.stationary_mass_ratio(), 1e-13));
}

TEST_CASE("the mean path fraction has its exact values") {
  const auto [alpha, exact] =
      GENERATE(std::pair(0.0, 0.309135034762), std::pair(0.5, 0.47343947397),
               std::pair(1.0, 0.643593286428));
  CHECK_THAT(summary(paper_problem(alpha, 2, 8)).mean_path_fraction[0], WithinAbs(exact, 1e-12));
  CHECK_THAT(TwoFluids::from_viscosities(alpha, 2, 8).mean_path_fraction(Side::left),
             WithinAbs(exact, 1e-12));
}

TEST_CASE("at short times the density is two half Gaussians, far into the tails") {
  const auto fluids = TwoFluids::from_viscosities(GENERATE(0.0, 0.5, 1.0), 2, 8);
  const std::vector<double> x{-11, -5, -0.1, 0, 0.1, 2, 5.5};
  const std::vector<double> values = density(fluids.problem(), {2}, x)["density"];
  for (std::size_t i = 0; i < x.size(); ++i) {
    CHECK_THAT(values[i], WithinRel(fluids.short_time_density(x[i], 2), 1e-8));
  }
}

TEST_CASE("Appendix A's closed form describes the flux between the two time scales") {
  const auto fluids = TwoFluids::from_viscosities(GENERATE(0.0, 0.25, 0.75), 1, 1e8);
  const double time = std::sqrt(fluids.first_time_scale() * fluids.second_time_scale());
  CHECK_THAT(curves(fluids.problem(), {time})["flux_left"][0],
             WithinRel(fluids.intermediate_flux(time), 3e-4));
}

TEST_CASE("the erfc profile has the prefactor 2/d in the isothermal calculus") {
  const auto fluids = TwoFluids::from_viscosities(1, 1, 1e8);
  const double time = 100 * fluids.first_time_scale();
  CHECK_THAT(density(fluids.problem(Wall::reflecting()), {time}, {0})["density"][0],
             WithinAbs(0.03997, 5e-6));
  CHECK_THAT(fluids.erfc_profile(0, time), WithinRel(0.04, 1e-14));
}

}  // namespace
}  // namespace skewdiff::testing
