// Highway includes this file once for each instruction set, which its kind of guard allows.
#if defined(SKEWDIFF_VECTOR_EXPONENTIAL) == defined(HWY_TARGET_TOGGLE)
#ifdef SKEWDIFF_VECTOR_EXPONENTIAL
#undef SKEWDIFF_VECTOR_EXPONENTIAL
#else
#define SKEWDIFF_VECTOR_EXPONENTIAL
#endif

#include <hwy/highway.h>

#include <array>
#include <cstddef>

HWY_BEFORE_NAMESPACE();
namespace skewdiff::HWY_NAMESPACE::vectors {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;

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

}  // namespace skewdiff::HWY_NAMESPACE::vectors
HWY_AFTER_NAMESPACE();

#endif
