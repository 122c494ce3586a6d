// A small walker of one's own, tested against the exact law.

#include <cmath>
#include <iostream>
#include <random>
#include <vector>

#include <skewdiff/skewdiff.hpp>

namespace {

constexpr int half_width = 10;
constexpr double left_diffusivity = 0.25;
constexpr double right_diffusivity = 0.0625;

/// The hop rate toward a bond is the bond's own D, which makes the calculus isothermal.
skewdiff::Table simulate(int walkers) {
  std::mt19937_64 random(1);
  std::vector<double> times;
  std::vector<double> walls;
  for (int walker = 0; walker < walkers; ++walker) {
    int site = 0;
    double time = 0;
    while (std::abs(site) < half_width) {
      const double leftward = site <= 0 ? left_diffusivity : right_diffusivity;
      const double rightward = site < 0 ? left_diffusivity : right_diffusivity;
      time += std::exponential_distribution(leftward + rightward)(random);
      site += std::bernoulli_distribution(leftward / (leftward + rightward))(random) ? -1 : 1;
    }
    times.push_back(time);
    walls.push_back(site < 0 ? skewdiff::exit_wall::left : skewdiff::exit_wall::right);
  }
  return skewdiff::exit_samples(times, walls);
}

}  // namespace

int main() {
  skewdiff::Problem problem{
      .alpha = skewdiff::calculus::isothermal,
      .start = 0,
      .layers = {{-half_width, 0, left_diffusivity}, {0, half_width, right_diffusivity}}};
  const skewdiff::Table samples = simulate(20'000);

  // So coarse a lattice has a small bias, which the test states.
  const skewdiff::CheckReport report = skewdiff::check(problem, samples, {.allow = 0.005});
  std::cout << report;

  problem.alpha = skewdiff::calculus::ito;
  const skewdiff::CheckReport as_ito = skewdiff::check(problem, samples, {.allow = 0.005});
  std::cout << "\nOffered as Itô, the same samples fail. " << as_ito.diagnosis << '\n';
  return report.passed && !as_ito.passed ? 0 : 1;
}
