#include "solvers/elements/modes.hpp"

#include <cmath>
#include <numbers>

#include "solvers/elements/sweep.hpp"

namespace skewdiff {
namespace {

/// How many modes decay more slowly than `rate`: the negative pivots, plus the modes that each
/// piece has between held ends (after Wittrick and Williams).
double modes_below(const Line& line, Sweep<Complex<double>>& sweep, double rate) {
  sweep.excite({{-rate}, {}, {}});
  const auto pieces = sweep.responses();
  double modes = 0;
  double behind = -rate * line.ends[left_side].capacity;
  for (std::size_t e = 0; e < line.elements.size(); ++e) {
    const auto* slab = std::get_if<Slab>(&line.elements[e].body);
    const double squared_phase =
        slab ? (rate - slab->decay) * slab->crossing_time - slab->half_peclet * slab->half_peclet
             : 0;
    if (squared_phase > 0) modes += std::floor(std::sqrt(squared_phase) / std::numbers::pi);
    for (std::size_t i = sweep.first_piece(e); i < sweep.first_piece(e + 1); ++i) {
      const TwoPort<Complex<double>>& port = pieces[i].port;
      // Any other piece is too short for a second mode, and its transmission changes sign at the
      // first.
      if (!slab && port.to_right.value.re < 0) ++modes;
      if (i == 0 && line.ends[left_side].is_held) {
        behind = port.right_self.re;
        continue;
      }
      double pivot = port.left_self.re + behind;
      if (pivot == 0) pivot = -unit_roundoff<double> * std::abs(behind);
      if (pivot < 0) ++modes;
      behind = admittance(port.determinant.re, port.right_self.re, behind, 1 / pivot);
    }
  }
  const Termination& last = line.ends[right_side];
  return modes + (!last.is_held && behind - rate * last.capacity < 0 ? 1 : 0);
}

/// A solution that is multiplied by λ in each turn has to_left λ² − (left_self + right_self) λ +
/// to_right = 0, and a pole is where λ = 1. The two |λ| move apart as |Im s| grows, so if they lie
/// on both sides of 1 at s, there is no pole above s.
bool is_above_poles(const Line& ring, Sweep<Complex<double>>& sweep, const Complex<double>& s) {
  sweep.excite({sweep_variable(ring, s), {}, {}});
  const TwoPort<Complex<double>> whole = sweep.whole();
  const Scaled<Complex<double>> inverse{reciprocal(whole.left_self + whole.right_self)};
  const auto left = whole.to_left * inverse;
  const auto right = whole.to_right * inverse;
  const Complex<double> half = (square_root((left * right).plain() * -4.0 + 1.0) + 1.0) * 0.5;
  const auto is_smaller = [&](const Scaled<Complex<double>>& a) {
    return std::log(std::hypot(a.value.re, a.value.im) / std::hypot(half.re, half.im)) +
               a.exponent <
           0;
  };
  return is_smaller(left) && is_smaller(right);
}

}  // namespace

double slowest_rate(const Line& line, RatePrecision precision) {
  Sweep<Complex<double>> sweep(line);
  const double enough = line.is_closed() ? 2 : 1;
  return threshold_rate([&](double rate) { return modes_below(line, sweep, rate) >= enough; },
                        2 / (line.root_time * line.root_time), precision);
}

double affinity(const Line& ring) {
  Sweep<Complex<double>> sweep(ring);
  sweep.excite({{1 / (ring.root_time * ring.root_time)}, {}, {}});
  double sum = 0;
  double size = 0;
  for (const auto& piece : sweep.responses()) {
    const auto gain = piece.port.to_right / piece.port.to_left;
    const double step = std::log(std::abs(gain.value.re)) + gain.exponent;
    sum += step;
    size += 1 + std::abs(step);
  }
  return std::abs(sum) > 16 * unit_roundoff<double> * size ? sum : 0;
}

double enclosing_curvature(const Line& ring, double apex, double depth, double lowest,
                           double highest) {
  // λ winds by at most y times the time for a turn, d ln λ/ds at s = 0. The first complex pole
  // needs a whole winding, so under half a winding every pole is real.
  Sweep<SecondOrder> steady(ring);
  steady.excite({SecondOrder(0, 1), {}, {}});
  const TwoPort<SecondOrder> whole = steady.whole();
  const long double sum = (whole.left_self + whole.right_self)[0];
  const long double difference = std::abs((whole.to_right - whole.to_left).plain()[0]);
  const long double slope = (whole.left_self + whole.right_self)[1] -
                            sum * (whole.to_right.value[1] / whole.to_right.value[0]);
  const auto turn = static_cast<double>(slope / difference);

  Sweep<Complex<double>> sweep(ring);
  // Where the poles are far apart a flat parabola can be checked at no cost, though not summed.
  for (double c = highest; c > 1e-30 * highest; c /= 2) {
    const double top = std::sqrt((depth + apex) / c);
    bool encloses = true;
    for (double y = top; encloses && y > apex; y /= 1.25)
      encloses = is_above_poles(ring, sweep, {apex - c * y * y, y});
    if (!encloses) continue;
    if (top * turn < std::numbers::pi) return highest;
    // Halving it keeps the poles as far from the contour as the step of the sum needs.
    return c / 2 >= lowest ? c / 2 : 0;
  }
  return 0;
}

}  // namespace skewdiff
