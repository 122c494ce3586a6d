#include "solvers/elements/series_kernels.hpp"

#include "model/gauss_rule.hpp"

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "solvers/elements/series_kernels.cpp"
#include <hwy/foreach_target.h>
// This must follow.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace skewdiff::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

/// A function at the twelve points, then its value at the right end and that of the flux, padded to
/// whole vectors.
struct alignas(64) Column {
  std::array<double, 16> values{};
};
using Matrix = std::array<Column, 12>;

/// The running integral by columns, with the whole integral as row 12.
constexpr Matrix integration() {
  const auto rows = gauss_legendre<12>.partial_weights();
  Matrix columns{};
  for (std::size_t j = 0; j < 12; ++j) {
    for (std::size_t i = 0; i < 12; ++i) columns[j].values[i] = rows[i][j];
    columns[j].values[12] = gauss_legendre<12>.weight[j];
  }
  return columns;
}

/// The products of a matrix with two vectors, whose sums hide each other's latency.
HWY_INLINE void multiply(const Matrix& matrix, const double* a, const double* b, Column& of_a,
                         Column& of_b) {
  const hn::CappedTag<double, 8> d;
  for (std::size_t i = 0; i < 16; i += hn::Lanes(d)) {
    auto first = hn::Zero(d);
    auto second = hn::Zero(d);
    for (std::size_t j = 0; j < 12; ++j) {
      const auto column = hn::Load(d, &matrix[j].values[i]);
      first = hn::MulAdd(column, hn::Set(d, a[j]), first);
      second = hn::MulAdd(column, hn::Set(d, b[j]), second);
    }
    hn::Store(first, d, &of_a.values[i]);
    hn::Store(second, d, &of_b.values[i]);
  }
}

}  // namespace

void continue_series(const std::array<double, 12>& m, const std::array<double, 12>& r,
                     std::span<std::array<SeriesTerm<12>, 2>> terms) {
  // Both integrals as one matrix: u ↦ ∫ r ∫ m u, and in row 13 the flux −∫ m u at the end.
  static constexpr Matrix integral = integration();
  Matrix step;
  for (std::size_t j = 0; j < 12; j += 2) {
    std::array<Column, 2> slopes;
    for (std::size_t k = 0; k < 2; ++k) {
      for (std::size_t i = 0; i < 12; ++i)
        slopes[k].values[i] = r[i] * integral[j + k].values[i] * m[j + k];
    }
    multiply(integral, slopes[0].values.data(), slopes[1].values.data(), step[j], step[j + 1]);
    for (const std::size_t k : {j, j + 1}) step[k].values[13] = -integral[k].values[12] * m[k];
  }
  std::array<Column, 2> next;
  for (std::size_t n = 1; n < terms.size(); ++n) {
    multiply(step, terms[n - 1][0].u.data(), terms[n - 1][1].u.data(), next[0], next[1]);
    for (std::size_t k = 0; k < 2; ++k) {
      for (std::size_t i = 0; i < 12; ++i) terms[n][k].u[i] = next[k].values[i];
      terms[n][k].end_u = next[k].values[12];
      terms[n][k].end_flux = next[k].values[13];
    }
  }
}

}  // namespace skewdiff::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace skewdiff {

HWY_EXPORT(continue_series);

void continue_series(const std::array<double, 12>& m, const std::array<double, 12>& r,
                     std::span<std::array<SeriesTerm<12>, 2>> terms) {
  HWY_DYNAMIC_DISPATCH(continue_series)(m, r, terms);
}

}  // namespace skewdiff
#endif
