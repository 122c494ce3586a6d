#include "solvers/elements/asymptotic.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "solvers/numerics/taylor.hpp"

namespace skewdiff {
namespace {

constexpr std::size_t point_count = 16;
constexpr const auto& piece_rule = gauss_legendre<point_count>;

template <class Number>
using AtPoints = std::array<Number, point_count>;

constexpr AtPoints<double> extrapolation_to(double z) {
  AtPoints<double> weights{};
  for (std::size_t k = 0; k < point_count; ++k) weights[k] = piece_rule.basis(k, z);
  return weights;
}

/// The weights that give the last two Legendre coefficients, to within a factor near 1. The
/// barycentric weights are proportional to the Gauss weights times P₁₅.
constexpr std::array<AtPoints<double>, 2> last_coefficients() {
  std::array<AtPoints<double>, 2> weights{};
  const double unit = 1 / piece_rule.barycentric[point_count / 2] / 4;
  for (std::size_t k = 0; k < point_count; ++k) {
    weights[0][k] = piece_rule.barycentric[k] * unit;
    weights[1][k] = piece_rule.barycentric[k] * unit * (2 * piece_rule.node[k] - 1);
  }
  return weights;
}

/// The sizes by which convergence is judged: of the value, and of a derivative where the value is
/// 0.
double size_of(const Complex<double>& z) { return magnitude(z); }
template <class Real, std::size_t order>
double size_of(const Taylor<Real, order>& z) {
  for (const Real term : z.terms) {
    if (term != 0) return std::abs(static_cast<double>(term));
  }
  return 0;
}

template <class Number>
double largest(const AtPoints<Number>& values) {
  double size = 0;
  for (const Number& value : values) size = std::max(size, size_of(value));
  return size;
}

/// A function that a polynomial of degree 15 follows, with its values at z = 0 and z = 1.
template <class Number>
struct SmoothFunction {
  AtPoints<Number> values;
  std::array<Number, 2> ends;
};

/// The derivative of values from which a constant is taken first, so that a constant gives exactly
/// 0.
template <class Number>
AtPoints<Number> slopes_of(AtPoints<Number> values) {
  const Number level = values[point_count / 2];
  for (Number& value : values) value = value - level;
  return largest(values) == 0 ? values : derivative_at_nodes<point_count> * values;
}

/// The function with these values, or nothing if the points do not resolve it.
template <class Number>
std::optional<SmoothFunction<Number>> resolved(const AtPoints<Number>& y, double noise) {
  static constexpr std::array to_ends{extrapolation_to(0), extrapolation_to(1)};
  static constexpr auto to_tail = last_coefficients();
  // Working with the differences keeps a constant exact.
  AtPoints<Number> rest = y;
  for (Number& value : rest) value = value - y[0];
  const double tail =
      size_of(weighted_sum(to_tail[0], rest)) + size_of(weighted_sum(to_tail[1], rest));
  if (!(tail <= 4 * noise * largest(y))) return std::nullopt;
  return SmoothFunction<Number>{
      y, {y[0] + weighted_sum(to_ends[0], rest), y[0] + weighted_sum(to_ends[1], rest)}};
}

/// Repeats y ← y + correction(y) until that is lost in rounding; nothing if it never is.
template <class Number, class Correction>
std::optional<SmoothFunction<Number>> fixed_point(AtPoints<Number> y, double noise,
                                                  Correction correction) {
  // A Taylor number's derivatives settle a round or two after its value.
  int spare = std::is_same_v<Number, Complex<double>> ? 0 : 2;
  for (int round = 0; round < 24; ++round) {
    const AtPoints<Number> change = correction(y);
    for (std::size_t k = 0; k < point_count; ++k) y[k] = y[k] + change[k];
    const double step = largest(change);
    if (step == 0 || (step <= noise * largest(y) / 8 && spare-- == 0)) return resolved(y, noise);
  }
  return std::nullopt;
}

/// The polynomial that obeys y′ = a y + f at the points (Levin's collocation), by Gaussian
/// elimination. For a moderate a the matrix is nearly singular, but what that adds solves y′ = a y,
/// and does no harm.
template <class Number>
AtPoints<Number> collocated(const AtPoints<Number>& a, AtPoints<Number> f) {
  std::array<AtPoints<Number>, point_count> rows{};
  for (std::size_t i = 0; i < point_count; ++i) {
    for (std::size_t j = 0; j < point_count; ++j)
      rows[i][j] = Number{derivative_at_nodes<point_count>.columns[j][i]};
    rows[i][i] = rows[i][i] - a[i];
  }
  for (std::size_t k = 0; k < point_count; ++k) {
    std::size_t pivot = k;
    for (std::size_t i = k + 1; i < point_count; ++i) {
      if (magnitude(rows[i][k]) > magnitude(rows[pivot][k])) pivot = i;
    }
    std::swap(rows[k], rows[pivot]);
    std::swap(f[k], f[pivot]);
    rows[k][k] = reciprocal(rows[k][k]);
    for (std::size_t i = k + 1; i < point_count; ++i) {
      const Number factor = rows[i][k] * rows[k][k];
      for (std::size_t j = k + 1; j < point_count; ++j)
        rows[i][j] = rows[i][j] - factor * rows[k][j];
      f[i] = f[i] - factor * f[k];
    }
  }
  for (std::size_t k = point_count; k-- > 0;) {
    for (std::size_t j = k + 1; j < point_count; ++j) f[k] = f[k] - rows[k][j] * f[j];
    f[k] = f[k] * rows[k][k];
  }
  return f;
}

/// Some smooth solution of y′ = a y + f. For a large rate a it is −f/a with corrections, and for a
/// small one the solution with y(0) = 0. Between them it is found by collocation.
template <class Number>
std::optional<SmoothFunction<Number>> smooth_solution(const AtPoints<Number>& a,
                                                      const AtPoints<Number>& f, double noise) {
  const auto [least, most] =
      std::ranges::minmax(a, {}, [](const Number& z) { return magnitude(z); });
  AtPoints<Number> y{};
  if (largest(f) == 0) return SmoothFunction<Number>{};
  if (magnitude(most) <= 3) {
    AtPoints<Number> factor = running_integral<point_count> * a;
    for (std::size_t k = 0; k < point_count; ++k) {
      factor[k] = decay(factor[k]).left;
      y[k] = f[k] * factor[k];
    }
    const Number end =
        weighted_sum(piece_rule.weight, y) / decay(weighted_sum(piece_rule.weight, a)).left;
    y = running_integral<point_count> * y;
    for (std::size_t k = 0; k < point_count; ++k) y[k] = y[k] / factor[k];
    return SmoothFunction<Number>{y, {Number{}, end}};
  }
  if (magnitude(least) < AsymptoticPiece::least_phase / 2)
    return resolved(collocated(a, f), 4 * noise);
  AtPoints<Number> inverse{};
  for (std::size_t k = 0; k < point_count; ++k) {
    inverse[k] = reciprocal(a[k]);
    y[k] = -(f[k] * inverse[k]);
  }
  return fixed_point(y, 4 * noise, [&](const AtPoints<Number>& trial) {
    AtPoints<Number> change = slopes_of(trial);
    for (std::size_t k = 0; k < point_count; ++k)
      change[k] = (change[k] - f[k]) * inverse[k] - trial[k];
    return change;
  });
}

template <class Function>
auto at_points(Function function) {
  AtPoints<decltype(function(std::size_t{}))> values{};
  for (std::size_t k = 0; k < point_count; ++k) values[k] = function(k);
  return values;
}

}  // namespace

AsymptoticPiece::AsymptoticPiece(const SmoothRegion& region, double from, double to)
    : piece_(region, from, to),
      log_slope_(derivative_at_nodes<size> * piece_.local_log_weight),
      is_loaded_(region.is_loaded()) {
  for (std::size_t k = 0; k < size; ++k) log_slope_[k] += piece_.peclet[k];
  // The rounding of x moves each coefficient by its own change across the piece, times this.
  const double shift =
      4 * unit_roundoff<double> * std::max(std::abs(from), std::abs(to)) / (to - from);
  const auto [low, high] = std::ranges::minmax(piece_.conductance);
  const double change = std::min(
      1.0, high / low - 1 + std::abs(piece_.local_log_weight.back()) + (is_loaded_ ? 1 : 0));
  noise_ = 3e-14 + 8 * std::min(region.medium->error(), 1e-9) + shift * change;
}

template <class Number>
bool AsymptoticPiece::respond(const Excitation<Number>& at, Response<Number>& out) const {
  using Amplitude = Scaled<Number>;
  const auto& b = log_slope_;
  const auto& conductance = piece_.conductance;
  const auto sink =
      at_points([&](std::size_t k) { return (at.s + piece_.decay[k]) * piece_.capacity[k]; });
  const auto root = at_points(
      [&](std::size_t k) { return square_root(sink[k] * (1 / conductance[k]) + b[k] * b[k] / 4); });
  // A round trip must also lose e^(−45), so that it can be left out beside 1.
  if (!std::ranges::all_of(root, [](const Number& r) {
        return 2 * magnitude(r) >= least_phase && 2 * real_part(r) >= 45;
      }))
    return false;

  // Branch 0 falls to the right, and has Y ≈ G (b/2 + r). Branch 1 falls to the left.
  const auto half_inverse = at_points([&](std::size_t k) { return reciprocal(root[k] + root[k]); });
  const auto branch = [&](double sign) {
    const auto guess = at_points([&](std::size_t k) {
      const Number larger = root[k] + std::abs(b[k]) / 2;
      return (sign * b[k] >= 0 ? larger * conductance[k] : sink[k] / larger) * sign;
    });
    return fixed_point(guess, noise_, [&](const AtPoints<Number>& y) {
      const AtPoints<Number> slope = slopes_of(y);
      return at_points([&](std::size_t k) {
        return (slope[k] + sink[k] - y[k] * (y[k] * (1 / conductance[k]) + -b[k])) *
               half_inverse[k] * sign;
      });
    });
  };
  const auto rightward = branch(1);
  const auto leftward = rightward ? branch(-1) : std::nullopt;
  if (!leftward) return false;

  // With ΔY their difference and a = Y/G, each branch has c = exp(∫ a of the other)/ΔY. The two
  // integrals add up to ln(w/ΔY) across the piece, which gives the larger without its rounding.
  const std::array rate{
      at_points([&](std::size_t k) { return rightward->values[k] * (1 / conductance[k]); }),
      at_points([&](std::size_t k) { return leftward->values[k] * (1 / conductance[k]); })};
  const std::array gap{rightward->ends[0] - leftward->ends[0],
                       rightward->ends[1] - leftward->ends[1]};
  const bool drifts_right = piece_.log_gain > 0;
  const Amplitude downstream =
      Amplitude::exp(drifts_right ? weighted_sum(piece_rule.weight, rate[1])
                                  : -weighted_sum(piece_rule.weight, rate[0])) *
      gap[drifts_right ? 0 : 1];
  const Amplitude upstream = downstream * Amplitude::exp(Number{-std::abs(piece_.log_gain)});
  const Amplitude to_right = drifts_right ? downstream : upstream;
  const Amplitude to_left = drifts_right ? upstream : downstream;
  // At s = 0 the round trip is all that is left of the admittance against the drift.
  const Number round_trip =
      (to_right * reciprocal(gap[0]) * (to_left * reciprocal(gap[1]))).plain();
  out.port = {.left_self = rightward->ends[0] + round_trip * gap[0],
              .right_self = round_trip * gap[1] - leftward->ends[1],
              .determinant = -(rightward->ends[0] * leftward->ends[1]),
              .to_left = to_left,
              .to_right = to_right};
  out.load = {};
  if (!is_loaded_ && at.integrals == 0) return true;

  // A load f gives c = (S₀ + S₁)/ΔY, where S₀′ = a₁ S₀ + f travels right and S₁′ = a₀ S₁ − f left.
  const auto inverse_gap = at_points(
      [&](std::size_t k) { return reciprocal(rightward->values[k] - leftward->values[k]); });
  const auto negated = [](const AtPoints<Number>& values) {
    return at_points([&](std::size_t k) { return -values[k]; });
  };
  const auto load = at_points([&](std::size_t k) {
    return at.initial * piece_.loads[0][k] + at.steady * piece_.loads[1][k];
  });
  const auto sent_right = smooth_solution(rate[1], load, noise_);
  const auto sent_left =
      sent_right ? smooth_solution(rate[0], negated(load), noise_) : std::nullopt;
  if (!sent_left) return false;
  const std::array own{(sent_right->ends[0] + sent_left->ends[0]) / gap[0],
                       (sent_right->ends[1] + sent_left->ends[1]) / gap[1]};
  out.load = {Amplitude{sent_left->ends[0]} - to_left * own[1],
              Amplitude{sent_right->ends[1]} - to_right * own[0]};

  // The integral of each branch is a difference of end values of one more such solution.
  for (std::size_t i = 0; i < at.integrals; ++i) {
    const auto f =
        at_points([&](std::size_t k) { return inverse_gap[k] * piece_.integrands(k)[i]; });
    const auto from_left = smooth_solution(negated(rate[1]), negated(f), noise_);
    const auto from_right = from_left ? smooth_solution(negated(rate[0]), f, noise_) : std::nullopt;
    if (!from_right) return false;
    const Amplitude falling =
        Amplitude{from_left->ends[0] * gap[0]} - to_right * from_left->ends[1];
    const Amplitude rising =
        Amplitude{from_right->ends[1] * gap[1]} - to_left * from_right->ends[0];
    IntegralWeights<Number>& weights = out.integrals[i];
    // Each solution is held at 0 at the far end by a multiple of the other.
    weights.left = falling - to_right * reciprocal(gap[1]) * rising;
    weights.right = rising - to_left * reciprocal(gap[0]) * falling;
    const Number whole =
        weighted_sum(piece_rule.weight, at_points([&](std::size_t k) {
                       return f[k] * (sent_right->values[k] + sent_left->values[k]);
                     }));
    weights.load = Amplitude{whole} - weights.left * own[0] - weights.right * own[1];
  }
  return true;
}

template bool AsymptoticPiece::respond(const Excitation<Complex<double>>&,
                                       Response<Complex<double>>&) const;
template bool AsymptoticPiece::respond(const Excitation<FirstOrder>&, Response<FirstOrder>&) const;
template bool AsymptoticPiece::respond(const Excitation<SecondOrder>&,
                                       Response<SecondOrder>&) const;

}  // namespace skewdiff
