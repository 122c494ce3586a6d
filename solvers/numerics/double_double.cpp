#include "solvers/numerics/double_double.hpp"

#include <array>
#include <cstddef>

namespace skewdiff {
namespace {

constexpr DoubleDouble ln_two{0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56};
constexpr DoubleDouble half_pi{0x1.921fb54442d18p+0, 0x1.1a62633145c07p-54};

constexpr auto inverse_factorial = [] {
  std::array<DoubleDouble, 28> values{1};
  for (std::size_t n = 1; n < values.size(); ++n)
    values[n] = values[n - 1] / static_cast<double>(n);
  return values;
}();

/// Σ x^k/(1 + stride·k)! over k < terms. Those from `small` on are under 1e-16 and need a double.
DoubleDouble series(DoubleDouble x, std::size_t stride, std::size_t small, std::size_t terms) {
  double tail = 0;
  for (std::size_t k = terms; k-- > small;) {
    tail = tail * static_cast<double>(x) + static_cast<double>(inverse_factorial[1 + stride * k]);
  }
  DoubleDouble sum = tail;
  for (std::size_t k = small; k-- > 0;) sum = sum * x + inverse_factorial[1 + stride * k];
  return sum;
}

/// e^x − 1 for |x| ≤ 0.35, from that of x/16 by e^(2y) − 1 = (e^y − 1)(e^y + 1).
DoubleDouble small_expm1(DoubleDouble x) {
  const DoubleDouble part = x.scaled(1.0 / 16);
  DoubleDouble gain = part * series(part, 1, 7, 14);
  for (int i = 0; i < 4; ++i) gain = gain * (gain + 2);
  return gain;
}

}  // namespace

DoubleDouble exp(DoubleDouble x) {
  const double octaves = std::nearbyint(static_cast<double>(x) / static_cast<double>(ln_two));
  if (!(std::abs(octaves) < 1020)) return std::exp(static_cast<double>(x));
  return (small_expm1(x - ln_two * octaves) + 1).scaled(std::ldexp(1.0, static_cast<int>(octaves)));
}

DoubleDouble expm1(DoubleDouble x) {
  return std::abs(static_cast<double>(x)) <= 0.35 ? small_expm1(x) : exp(x) - 1;
}

std::pair<DoubleDouble, DoubleDouble> sin_cos(DoubleDouble angle) {
  const double quadrant = std::nearbyint(static_cast<double>(angle) / static_cast<double>(half_pi));
  const DoubleDouble rest = angle - half_pi * quadrant;
  const DoubleDouble sine = rest * series(-(rest * rest), 2, 8, 14);
  const DoubleDouble cosine = sqrt(1 - sine * sine);
  const double turn = quadrant - 4 * std::floor(quadrant / 4);
  if (turn == 0) return {sine, cosine};
  if (turn == 1) return {cosine, -sine};
  if (turn == 2) return {-sine, -cosine};
  return {-cosine, sine};
}

}  // namespace skewdiff
