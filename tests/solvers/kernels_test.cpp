#include <cmath>
#include <random>

#include "solvers/inversion/contour_kernels.hpp"
#include "support/instruction_sets.hpp"

namespace skewdiff::testing {
namespace {

TEST_CASE("vectors of roots and decays agree with the scalar ones in long double") {
  on_each_instruction_set([] {
    std::mt19937_64 random(1);
    std::uniform_real_distribution<double> decades(-40, 5);
    std::uniform_real_distribution<double> angles(-3.1, 3.1);
    double worst = 0;
    for (int trial = 0; trial < 500; ++trial) {
      NodeBlock nodes;  // the first stays 0
      for (std::size_t k = 1; k < nodes_per_block; ++k) {
        const double size = std::pow(10, decades(random));
        const double angle = angles(random);
        nodes.re[k] = size * std::cos(angle);
        nodes.im[k] = size * std::sin(angle);
      }
      FalloffBlock block;
      falloffs(nodes, 2, block);
      for (std::size_t k = 0; k < nodes_per_block; ++k) {
        const auto exact = falloff<long double>({2 * nodes.re[k], 2 * nodes.im[k]});
        const auto compare = [&](Complex<double> value, Complex<long double> right) {
          // An exponential inherits the rounding of its exponent.
          const double scale = magnitude(right) * (1 + magnitude(exact.root)) + 1e-300;
          const double error = magnitude(Complex<long double>{value.re, value.im} - right) / scale;
          worst = std::isnan(error) ? HUGE_VAL : std::max(worst, error);
        };
        compare(block[k].root, exact.root);
        compare(block[k].decay.left, exact.decay.left);
        compare(block[k].decay.lost, exact.decay.lost);
      }
    }
    // Within the rounding that the error bounds allow a transform.
    CHECK(worst < 8 * unit_roundoff<double>);
  });
}

}  // namespace
}  // namespace skewdiff::testing
