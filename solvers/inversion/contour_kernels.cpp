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

#include "solvers/numerics/vector_exponential.hpp"

HWY_BEFORE_NAMESPACE();
namespace skewdiff::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using vectors::Exponential;
using vectors::Tag;
using vectors::taylor;
using Block = std::array<double, 8>;

/// The times from `first` on, with the last one repeated to fill the lanes.
HWY_INLINE hn::Vec<Tag> load_times(std::span<const double> times, std::size_t first) {
  if (first + hn::Lanes(Tag()) <= times.size()) return hn::LoadU(Tag(), &times[first]);
  Block block{};
  for (std::size_t j = 0; j < block.size(); ++j)
    block[j] = times[std::min(first + j, times.size() - 1)];
  return hn::LoadU(Tag(), block.data());
}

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

void real_exponentials(double s, std::span<const double> times, double* values) {
  const Tag d;
  for (std::size_t first = 0; first < times.size(); first += hn::Lanes(d)) {
    const Exponential parts(hn::Mul(hn::Set(d, s), load_times(times, first)), hn::Zero(d));
    Block block{};
    hn::StoreU(hn::Mul(taylor<0, 1, 1, 14>(parts.rest), parts.power), d, block.data());
    std::copy_n(block.begin(), std::min(hn::Lanes(d), times.size() - first), &values[first]);
  }
}

}  // namespace skewdiff::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace skewdiff {

HWY_EXPORT(add_contour_sums);
HWY_EXPORT(exponentials);
HWY_EXPORT(real_exponentials);

void add_contour_sums(std::span<const Complex<double>> nodes, TermRows terms,
                      std::span<const double> times, double cutoff, double* sums,
                      std::size_t stride) {
  HWY_DYNAMIC_DISPATCH(add_contour_sums)(nodes, terms, times, cutoff, sums, stride);
}

void exponentials(const Complex<double>& s, std::span<const double> times,
                  Complex<double>* values) {
  HWY_DYNAMIC_DISPATCH(exponentials)(s, times, values);
}

void real_exponentials(double s, std::span<const double> times, double* values) {
  HWY_DYNAMIC_DISPATCH(real_exponentials)(s, times, values);
}

}  // namespace skewdiff
#endif
