// Highway includes this file once for each instruction set, which its kind of guard allows.
#if defined(SKEWDIFF_COMPLEX_BATCH) == defined(HWY_TARGET_TOGGLE)
#ifdef SKEWDIFF_COMPLEX_BATCH
#undef SKEWDIFF_COMPLEX_BATCH
#else
#define SKEWDIFF_COMPLEX_BATCH
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <span>

#include "solvers/numerics/scaled.hpp"
#include "solvers/numerics/vector_exponential.hpp"

HWY_BEFORE_NAMESPACE();
namespace skewdiff::HWY_NAMESPACE::vectors {

/// A vector of complex numbers that go through the same steps, so that one sweep serves several
/// nodes of a contour. No step may branch on a value, so a batch has neither Smith's division nor a
/// wide exponent: who uses one must check that the results stayed in range.
///
/// Templates that know no instruction set hold and copy batches. So the parts are stored as plain
/// doubles, copies are spelt out as vector moves, and only what they never call is forced inline.
class ComplexBatch {
 public:
  static constexpr std::size_t size = hn::MaxLanes(Tag());
  using Numbers = std::array<Complex<double>, size>;

  ComplexBatch() : ComplexBatch(0) {}
  explicit ComplexBatch(double value) { set(hn::Set(Tag(), value), hn::Zero(Tag())); }
  HWY_INLINE ComplexBatch(hn::Vec<Tag> real, hn::Vec<Tag> imaginary) { set(real, imaginary); }
  ComplexBatch(const ComplexBatch& other) noexcept { set(other.re(), other.im()); }
  ComplexBatch& operator=(const ComplexBatch& other) noexcept {
    set(other.re(), other.im());
    return *this;
  }

  /// Up to `size` numbers. The last one fills what is left.
  static ComplexBatch of(std::span<const Complex<double>> numbers) {
    ComplexBatch batch;
    for (std::size_t k = 0; k < size; ++k) {
      batch.re_[k] = numbers[std::min(k, numbers.size() - 1)].re;
      batch.im_[k] = numbers[std::min(k, numbers.size() - 1)].im;
    }
    return batch;
  }

  Complex<double> operator[](std::size_t k) const { return {re_[k], im_[k]}; }

  HWY_INLINE hn::Vec<Tag> re() const { return hn::LoadU(Tag(), re_.data()); }
  HWY_INLINE hn::Vec<Tag> im() const { return hn::LoadU(Tag(), im_.data()); }

 private:
  HWY_INLINE void set(hn::Vec<Tag> real, hn::Vec<Tag> imaginary) {
    hn::StoreU(real, Tag(), re_.data());
    hn::StoreU(imaginary, Tag(), im_.data());
  }

  alignas(size * sizeof(double)) std::array<double, size> re_;
  std::array<double, size> im_;
};

inline ComplexBatch operator-(const ComplexBatch& a) { return {hn::Neg(a.re()), hn::Neg(a.im())}; }
inline ComplexBatch operator+(const ComplexBatch& a, const ComplexBatch& b) {
  return {hn::Add(a.re(), b.re()), hn::Add(a.im(), b.im())};
}
inline ComplexBatch operator-(const ComplexBatch& a, const ComplexBatch& b) {
  return {hn::Sub(a.re(), b.re()), hn::Sub(a.im(), b.im())};
}
inline ComplexBatch operator+(const ComplexBatch& a, double b) {
  return {hn::Add(a.re(), hn::Set(Tag(), b)), a.im()};
}
inline ComplexBatch operator*(const ComplexBatch& a, double b) {
  return {hn::Mul(a.re(), hn::Set(Tag(), b)), hn::Mul(a.im(), hn::Set(Tag(), b))};
}
inline ComplexBatch operator*(const ComplexBatch& a, const ComplexBatch& b) {
  return {hn::NegMulAdd(a.im(), b.im(), hn::Mul(a.re(), b.re())),
          hn::MulAdd(a.im(), b.re(), hn::Mul(a.re(), b.im()))};
}

HWY_INLINE hn::Vec<Tag> squared_moduli(const ComplexBatch& a) {
  return hn::MulAdd(a.re(), a.re(), hn::Mul(a.im(), a.im()));
}
HWY_INLINE hn::Vec<Tag> magnitudes(const ComplexBatch& a) {
  return hn::Add(hn::Abs(a.re()), hn::Abs(a.im()));
}

/// Not finite where the square of a number leaves the range: 0 · ∞ sees to that.
inline ComplexBatch reciprocal(const ComplexBatch& a) {
  const auto square = squared_moduli(a);
  const auto scale = hn::MulAdd(hn::Zero(Tag()), square, hn::Div(hn::Set(Tag(), 1), square));
  return {hn::Mul(a.re(), scale), hn::Neg(hn::Mul(a.im(), scale))};
}
inline ComplexBatch operator/(const ComplexBatch& a, const ComplexBatch& b) {
  return a * reciprocal(b);
}

/// The largest.
inline double magnitude(const ComplexBatch& a) {
  return hn::GetLane(hn::MaxOfLanes(Tag(), magnitudes(a)));
}
/// The least.
inline double real_part(const ComplexBatch& a) {
  return hn::GetLane(hn::MinOfLanes(Tag(), a.re()));
}
inline bool is_zero(const ComplexBatch& a) {
  return hn::AllTrue(Tag(), hn::Eq(magnitudes(a), hn::Zero(Tag())));
}

/// True if every magnitude lies between 1/limit and limit.
inline bool is_within(const ComplexBatch& a, double limit) {
  const auto size = magnitudes(a);
  return hn::AllTrue(
      Tag(), hn::And(hn::Gt(size, hn::Set(Tag(), 1 / limit)), hn::Lt(size, hn::Set(Tag(), limit))));
}

/// As for one number.
inline ComplexBatch square_root(const ComplexBatch& z) {
  const Tag d;
  const auto is_tiny = hn::Lt(magnitudes(z), hn::Set(d, 1e-150));
  const auto size = hn::Sqrt(squared_moduli(z));
  const auto larger = hn::Sqrt(hn::Mul(hn::Add(size, hn::Abs(z.re())), hn::Set(d, 0.5)));
  const auto smaller = hn::Div(hn::Abs(z.im()), hn::Add(larger, larger));
  const auto is_left = hn::Lt(z.re(), hn::Zero(d));
  return {
      hn::IfThenZeroElse(is_tiny, hn::IfThenElse(is_left, smaller, larger)),
      hn::IfThenZeroElse(is_tiny, hn::CopySign(hn::IfThenElse(is_left, larger, smaller), z.im()))};
}

inline Decay<ComplexBatch> decay(const ComplexBatch& z) {
  const Exponential parts(hn::Neg(z.re()), z.im());
  // The modulus is power + gain, so that 1 − power − gain keeps its digits for a small z.
  const auto gain = hn::Mul(hn::Mul(parts.rest, taylor<1, 1, 1, 14>(parts.rest)), parts.power);
  const auto modulus = hn::Add(parts.power, gain);
  const auto turned = hn::Mul(modulus, parts.versine);
  const auto across = hn::Mul(modulus, parts.sine);
  return {{hn::Sub(modulus, turned), hn::Neg(across)},
          {hn::Add(hn::Sub(hn::Sub(hn::Set(Tag(), 1), parts.power), gain), turned), across}};
}

/// By Goertzel's recurrence, as for one complex number.
inline std::array<ComplexBatch, 4> polynomials_at(std::span<const std::array<double, 4>> terms,
                                                  const ComplexBatch& z) {
  const Tag d;
  const auto sum = hn::Add(z.re(), z.re());
  const auto product = squared_moduli(z);
  std::array last{hn::Zero(d), hn::Zero(d), hn::Zero(d), hn::Zero(d)};
  std::array before = last;
  for (std::size_t n = terms.size() - 1; n > 0; --n) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < 4; ++i) {
      const auto rest = hn::NegMulAdd(product, before[i], hn::Set(d, terms[n][i]));
      before[i] = last[i];
      last[i] = hn::MulAdd(sum, last[i], rest);
    }
  }
  std::array<ComplexBatch, 4> values;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < 4; ++i) {
    const auto rest = hn::NegMulAdd(product, before[i], hn::Set(d, terms[0][i]));
    values[i] = {hn::MulAdd(z.re(), last[i], rest), hn::Mul(z.im(), last[i])};
  }
  return values;
}

}  // namespace skewdiff::HWY_NAMESPACE::vectors
HWY_AFTER_NAMESPACE();

namespace skewdiff {

template <>
struct ScalarOf<HWY_NAMESPACE::vectors::ComplexBatch> {
  using Type = double;
};

template <>
struct Scaled<HWY_NAMESPACE::vectors::ComplexBatch> {
  using Number = HWY_NAMESPACE::vectors::ComplexBatch;

  Number value{};

  static Scaled exp(const Number& z) { return {decay(-z).left}; }
  const Number& plain() const { return value; }
  const Scaled& rescaled() const { return *this; }

  friend Scaled operator-(const Scaled& a) { return {-a.value}; }
  friend Scaled operator+(const Scaled& a, const Scaled& b) { return {a.value + b.value}; }
  friend Scaled operator-(const Scaled& a, const Scaled& b) { return {a.value - b.value}; }
  friend Scaled operator*(const Scaled& a, const Scaled& b) { return {a.value * b.value}; }
  friend Scaled operator*(const Scaled& a, const Number& b) { return {a.value * b}; }
  friend Scaled operator*(const Scaled& a, double b) { return {a.value * b}; }
  friend Scaled operator/(const Scaled& a, const Scaled& b) { return {a.value / b.value}; }
};

}  // namespace skewdiff

#endif
