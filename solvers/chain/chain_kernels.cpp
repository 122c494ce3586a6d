#include "solvers/chain/chain_kernels.hpp"

#include <algorithm>
#include <cmath>

#include "model/quantity.hpp"

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/chain/chain_kernels.cpp"
#include <hwy/foreach_target.h>
// This must follow.
#include <hwy/highway.h>

// With ℓ the admittance of a site and all behind it, and b the source that has reached it:
//
//     escape = ℓ/(ℓ + onward),   passed = b · onward/(ℓ + onward),
//     ℓ′ = σ + backward′ · escape,   b′ = start′ + passed.
//
// Nothing is subtracted, so contrasts and barriers cost no digits.

HWY_BEFORE_NAMESPACE();
namespace skewdiff::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, 8>;
using Real = hn::Vec<Tag>;

/// One complex number for each node.
struct alignas(64) Row {
  std::array<double, most_sweep_nodes> re{};
  std::array<double, most_sweep_nodes> im{};

  HWY_INLINE void load(std::size_t k, Real& x, Real& y) const {
    x = hn::LoadU(Tag(), &re[k]);
    y = hn::LoadU(Tag(), &im[k]);
  }
  HWY_INLINE void store(std::size_t k, Real x, Real y) {
    hn::StoreU(x, Tag(), &re[k]);
    hn::StoreU(y, Tag(), &im[k]);
  }

  /// Subnormal numbers are slow, and a ratio above ½ never rounds them down to 0.
  void flush(std::size_t count) {
    for (std::size_t k = 0; k < count; ++k) {
      if (std::abs(re[k]) + std::abs(im[k]) < 1e-295) re[k] = im[k] = 0;
    }
  }

  Complex<double> operator[](std::size_t k) const { return {re[k], im[k]}; }
};

/// With p̂_i = own + coupling · p̂_(i+1), extends sum + weight · p̂_i by one site.
HWY_INLINE void extend(Row& sum, Row& weight, std::size_t k, double added, Real own_re, Real own_im,
                       Real coupling_re, Real coupling_im) {
  Real x;
  Real y;
  Real u;
  Real v;
  weight.load(k, x, y);
  x = hn::Add(x, hn::Set(Tag(), added));
  sum.load(k, u, v);
  sum.store(k, hn::MulAdd(x, own_re, hn::NegMulAdd(y, own_im, u)),
            hn::MulAdd(x, own_im, hn::MulAdd(y, own_re, v)));
  weight.store(k, hn::NegMulAdd(y, coupling_im, hn::Mul(x, coupling_re)),
               hn::MulAdd(y, coupling_re, hn::Mul(x, coupling_im)));
}

template <bool with_runs>
void eliminate_sites(const ChainSweep& sweep, std::size_t side, std::span<Complex<double>> fluxes,
                     std::span<const std::size_t> run_ends, std::span<RunMap> maps) {
  const Tag d;
  const auto& sites = sweep.chain.sites;
  const std::size_t count = sweep.nodes.size();
  // Rates are taken in units of the first node, so that their squares stay in range.
  const double unit =
      1 / std::max(magnitude(sweep.nodes.front()), magnitude(sweep.nodes.back()) * 1e-6 + 1e-100);
  Row node;
  Row escape;
  Row passed;
  for (std::size_t k = 0; k < most_sweep_nodes; ++k) {
    node.re[k] = sweep.nodes[std::min(k, count - 1)].re * unit;
    node.im[k] = sweep.nodes[std::min(k, count - 1)].im * unit;
  }
  escape.re.fill(1);
  std::array<Row, with_runs ? 4 : 0> map{};
  std::size_t run = 0;

  for (std::size_t step = 0; step < sites.size(); ++step) {
    const std::size_t i = side == right_side ? step : sites.size() - 1 - step;
    const Chain::Site& site = sites[i];
    const double sign = sweep.alternating && i % 2 == 1 ? -1 : 1;
    const double killing =
        sweep.alternating ? 2 * rest_probability(sweep.chain, site) / sweep.chain.time_step : 0;
    const auto onward = hn::Set(d, (side == right_side ? site.right_rate : site.left_rate) * unit);
    const auto backward =
        hn::Set(d, (side == right_side ? site.left_rate : site.right_rate) * unit);
    for (std::size_t k = 0; k < count; k += hn::Lanes(d)) {
      Real x;
      Real y;
      Real u;
      Real v;
      node.load(k, x, y);
      escape.load(k, u, v);
      x = hn::MulAdd(backward, u, hn::Add(x, hn::Set(d, killing * unit)));
      y = hn::MulAdd(backward, v, y);
      const auto pivot = hn::Add(x, onward);
      const auto scale = hn::Div(hn::Set(d, 1), hn::MulAdd(pivot, pivot, hn::Mul(y, y)));
      const auto inverse_re = hn::Mul(pivot, scale);
      const auto minus_inverse_im = hn::Mul(y, scale);
      escape.store(k, hn::MulAdd(x, inverse_re, hn::Mul(y, minus_inverse_im)),
                   hn::Mul(onward, minus_inverse_im));
      passed.load(k, u, v);
      u = hn::Add(u, hn::Set(d, sign * site.start));
      const auto own_re = hn::MulAdd(u, inverse_re, hn::Mul(v, minus_inverse_im));
      const auto own_im = hn::NegMulAdd(u, minus_inverse_im, hn::Mul(v, inverse_re));
      passed.store(k, hn::Mul(own_re, onward), hn::Mul(own_im, onward));
      if constexpr (with_runs) {
        const double next = i + 1 < sites.size() ? sites[i + 1].left_rate * unit : 0;
        const auto coupling_re = hn::Mul(inverse_re, hn::Set(d, next));
        const auto coupling_im = hn::Mul(minus_inverse_im, hn::Set(d, -next));
        const bool is_first = i == (run == 0 ? 0 : run_ends[run - 1]);
        extend(map[0], map[1], k, sign, own_re, own_im, coupling_re, coupling_im);
        extend(map[2], map[3], k, is_first ? 1 : 0, own_re, own_im, coupling_re, coupling_im);
      }
    }
    if (step % 64 == 63) passed.flush(count);
    if constexpr (with_runs) {
      if (step % 64 == 63) map[3].flush(count);
      if (i + 1 < run_ends[run]) continue;
      for (std::size_t k = 0; k < count; ++k) {
        maps[run * count + k] = {map[0][k] * unit, map[1][k], map[2][k] * unit, map[3][k]};
      }
      map = {};
      ++run;
    }
  }
  const bool flips = sweep.alternating && (side == left_side || sites.size() % 2 == 1);
  for (std::size_t k = 0; k < count; ++k) fluxes[k] = flips ? -passed[k] : passed[k];
}

}  // namespace

void eliminate(const ChainSweep& sweep, std::size_t side, std::span<Complex<double>> fluxes,
               std::span<const std::size_t> run_ends, std::span<RunMap> maps) {
  run_ends.empty() ? eliminate_sites<false>(sweep, side, fluxes, run_ends, maps)
                   : eliminate_sites<true>(sweep, side, fluxes, run_ends, maps);
}

}  // namespace skewdiff::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace skewdiff {

HWY_EXPORT(eliminate);

void eliminate(const ChainSweep& sweep, std::size_t side, std::span<Complex<double>> fluxes,
               std::span<const std::size_t> run_ends, std::span<RunMap> maps) {
  HWY_DYNAMIC_DISPATCH(eliminate)(sweep, side, fluxes, run_ends, maps);
}

}  // namespace skewdiff
#endif
