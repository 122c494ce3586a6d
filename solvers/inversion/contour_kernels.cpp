#include "solvers/inversion/contour_kernels.hpp"

#include <algorithm>
#include <array>
#include <cstdint>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/inversion/contour_kernels.cpp"
#include <hwy/foreach_target.h>
// This must follow.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace skewdiff::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Block = std::array<double, 8>;

/// The times from `first` on, with the last one repeated to fill the lanes.
HWY_INLINE hn::Vec<Tag> load_times(std::span<const double> times, std::size_t first) {
  if (first + hn::Lanes(Tag()) <= times.size()) return hn::LoadU(Tag(), &times[first]);
  Block block{};
  for (std::size_t j = 0; j < block.size(); ++j)
    block[j] = times[std::min(first + j, times.size() - 1)];
  return hn::LoadU(Tag(), block.data());
}

/// Σ (sign · x)^k first!/(first + stride · k)! over k < terms, as two chains that run side by side.
template <int first, int stride, int sign, std::size_t terms>
HWY_INLINE hn::Vec<Tag> taylor(hn::Vec<Tag> x) {
  static_assert(terms % 2 == 0);
  static constexpr auto coefficients = [] {
    std::array<double, terms> values{1};
    for (std::size_t k = 1; k < terms; ++k) {
      values[k] = sign * values[k - 1];
      for (int i = 0; i < stride; ++i) values[k] /= first + stride * static_cast<int>(k) - i;
    }
    return values;
  }();
  const Tag d;
  const auto square = hn::Mul(x, x);
  auto of_evens = hn::Set(d, coefficients[terms - 2]);
  auto of_odds = hn::Set(d, coefficients[terms - 1]);
#pragma GCC unroll 8
  for (std::size_t k = terms - 2; k > 0; k -= 2) {
    of_evens = hn::MulAdd(of_evens, square, hn::Set(d, coefficients[k - 2]));
    of_odds = hn::MulAdd(of_odds, square, hn::Set(d, coefficients[k - 1]));
  }
  return hn::MulAdd(of_odds, x, of_evens);
}

/// Takes the nearest whole multiple of high + low off x, and returns the count in the low bits.
HWY_INLINE auto reduce(hn::Vec<Tag>& x, double high, double low) {
  const Tag d;
  const auto shifter = hn::Set(d, 0x1.8p52);
  const auto shifted = hn::MulAdd(x, hn::Set(d, 1 / (high + low)), shifter);
  const auto count = hn::Sub(shifted, shifter);
  x = hn::NegMulAdd(count, hn::Set(d, low), hn::NegMulAdd(count, hn::Set(d, high), x));
  return hn::BitCast(hn::RebindToUnsigned<Tag>(), shifted);
}

/// e^(exponent + i angle) = power · e^rest · (1 − versine + i sine), in a third of the operations
/// that Highway's Exp, Sin and Cos take apart. A modulus under e^(−708) gives 0, and one over e^709
/// infinity.
struct Exponential {
  HWY_INLINE Exponential(hn::Vec<Tag> exponent, hn::Vec<Tag> angle) {
    const Tag d;
    const hn::RebindToUnsigned<Tag> du;
    rest = hn::Min(hn::Max(exponent, hn::Set(d, -709.1)), hn::Set(d, 709.8));
    angle = hn::Min(hn::Max(angle, hn::Set(d, -1e15)), hn::Set(d, 1e15));
    const auto octaves = reduce(rest, 0x1.62e42feep-1, 0x1.a39ef35793c76p-33);      // ln 2
    const auto half_turns = reduce(angle, 0x1.921fb544p+1, 0x1.0b4611a626331p-33);  // π
    power = hn::BitCast(d, hn::Xor(hn::ShiftLeft<52>(hn::Add(octaves, hn::Set(du, 1023))),
                                   hn::ShiftLeft<63>(half_turns)));
    // From the half angle: 1 − cos a = 2 sin²(a/2) and sin a = 2 sin(a/2) cos(a/2).
    const auto half = hn::Mul(angle, hn::Set(d, 0.5));
    const auto square = hn::Mul(half, half);
    const auto sinc = taylor<1, 2, -1, 8>(square);
    const auto chord = hn::Mul(angle, sinc);
    versine = hn::Mul(chord, hn::Mul(half, sinc));
    sine = hn::Mul(chord, hn::MulAdd(hn::Mul(square, hn::Set(d, -0.5)), taylor<2, 2, -1, 8>(square),
                                     hn::Set(d, 1)));
  }

  hn::Vec<Tag> power;  ///< ± a power of 2
  hn::Vec<Tag> rest;
  hn::Vec<Tag> versine;
  hn::Vec<Tag> sine;
};

/// e^(st)
HWY_INLINE void store_exponential(const Complex<double>& s, hn::Vec<Tag> t, Block& re, Block& im) {
  const Tag d;
  const Exponential parts(hn::Mul(hn::Set(d, s.re), t), hn::Mul(hn::Set(d, s.im), t));
  const auto modulus = hn::Mul(taylor<0, 1, 1, 14>(parts.rest), parts.power);
  hn::StoreU(hn::NegMulAdd(modulus, parts.versine, modulus), d, re.data());
  hn::StoreU(hn::Mul(modulus, parts.sine), d, im.data());
}

}  // namespace

void add_contour_sums(std::span<const Complex<double>> nodes, TermRows terms,
                      std::span<const double> times, double cutoff, double* sums,
                      std::size_t stride) {
  const Tag d;
  const std::size_t lanes = hn::Lanes(d);
  std::array<Block, most_contour_nodes> re;  // NOLINT(*-member-init): written before it is read
  std::array<Block, most_contour_nodes> im;  // NOLINT(*-member-init)
  for (std::size_t first = 0; first < times.size(); first += lanes) {
    const auto t = load_times(times, first);
    std::size_t used = 0;
    for (; used < nodes.size() && nodes[used].re * times[first] > -cutoff; ++used) {
      store_exponential(nodes[used], t, re[used], im[used]);
    }
    for (std::size_t row = 0; row * terms.stride < terms.values.size(); ++row) {
      auto from_re = hn::Zero(d);
      auto from_im = hn::Zero(d);
      for (std::size_t k = used; k-- > 0;) {
        const Complex<double>& term = terms.values[row * terms.stride + k];
        from_re = hn::MulAdd(hn::Set(d, term.im), hn::LoadU(d, re[k].data()), from_re);
        from_im = hn::MulAdd(hn::Set(d, term.re), hn::LoadU(d, im[k].data()), from_im);
      }
      double* target = &sums[row * stride + first];
      if (first + lanes <= times.size()) {
        hn::StoreU(hn::Add(hn::LoadU(d, target), hn::Add(from_re, from_im)), d, target);
        continue;
      }
      Block total{};
      hn::StoreU(hn::Add(from_re, from_im), d, total.data());
      for (std::size_t j = 0; first + j < times.size(); ++j) target[j] += total[j];
    }
  }
}

void exponentials(const Complex<double>& s, std::span<const double> times,
                  Complex<double>* values) {
  const std::size_t lanes = hn::Lanes(Tag());
  for (std::size_t first = 0; first < times.size(); first += lanes) {
    Block re{};
    Block im{};
    store_exponential(s, load_times(times, first), re, im);
    for (std::size_t j = 0; j < std::min(lanes, times.size() - first); ++j) {
      values[first + j] = {re[j], im[j]};
    }
  }
}

void falloffs(const NodeBlock& nodes, double crossing_time, FalloffBlock& results) {
  const Tag d;
  const auto one = hn::Set(d, 1);
  for (std::size_t k = 0; k < nodes_per_block; k += hn::Lanes(d)) {
    const auto re = hn::Mul(hn::LoadU(d, &nodes.re[k]), hn::Set(d, crossing_time));
    const auto im = hn::Mul(hn::LoadU(d, &nodes.im[k]), hn::Set(d, crossing_time));
    // As in square_root().
    const auto is_tiny = hn::Lt(hn::Add(hn::Abs(re), hn::Abs(im)), hn::Set(d, 1e-150));
    const auto size = hn::Sqrt(hn::MulAdd(re, re, hn::Mul(im, im)));
    const auto larger = hn::Sqrt(hn::Mul(hn::Add(size, hn::Abs(re)), hn::Set(d, 0.5)));
    const auto smaller = hn::Div(hn::Abs(im), hn::Add(larger, larger));
    const auto is_left = hn::Lt(re, hn::Zero(d));
    const auto x_re = hn::IfThenZeroElse(is_tiny, hn::IfThenElse(is_left, smaller, larger));
    const auto x_im =
        hn::IfThenZeroElse(is_tiny, hn::CopySign(hn::IfThenElse(is_left, larger, smaller), im));
    hn::StoreU(x_re, d, &results.root.re[k]);
    hn::StoreU(x_im, d, &results.root.im[k]);

    const Exponential parts(hn::Neg(x_re), x_im);
    const auto gain = hn::Mul(hn::Mul(parts.rest, taylor<1, 1, 1, 14>(parts.rest)), parts.power);
    const auto modulus = hn::Add(parts.power, gain);
    const auto turned = hn::Mul(modulus, parts.versine);
    hn::StoreU(hn::Sub(modulus, turned), d, &results.left.re[k]);
    hn::StoreU(hn::Neg(hn::Mul(modulus, parts.sine)), d, &results.left.im[k]);
    hn::StoreU(hn::Add(hn::Sub(hn::Sub(one, parts.power), gain), turned), d, &results.lost_re[k]);
  }
}

}  // namespace skewdiff::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace skewdiff {

HWY_EXPORT(add_contour_sums);
HWY_EXPORT(exponentials);
HWY_EXPORT(falloffs);

void add_contour_sums(std::span<const Complex<double>> nodes, TermRows terms,
                      std::span<const double> times, double cutoff, double* sums,
                      std::size_t stride) {
  HWY_DYNAMIC_DISPATCH(add_contour_sums)(nodes, terms, times, cutoff, sums, stride);
}

void exponentials(const Complex<double>& s, std::span<const double> times,
                  Complex<double>* values) {
  HWY_DYNAMIC_DISPATCH(exponentials)(s, times, values);
}

void falloffs(const NodeBlock& nodes, double crossing_time, FalloffBlock& results) {
  HWY_DYNAMIC_DISPATCH(falloffs)(nodes, crossing_time, results);
}

}  // namespace skewdiff
#endif
