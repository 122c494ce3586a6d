#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

namespace skewdiff {

/// Σ a_i b_i over the length of a.
double dot_product(std::span<const double> a, std::span<const double> b);

template <class Number>
Number dot_product(std::span<const Number> a, std::span<const Number> b) {
  Number sum{};
  for (std::size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

/// y += factor · x over the length of x.
void add_multiple(std::span<double> y, double factor, std::span<const double> x);

template <class Number>
void add_multiple(std::span<Number> y, Number factor, std::span<const Number> x) {
  for (std::size_t i = 0; i < x.size(); ++i) y[i] += factor * x[i];
}

/// A square matrix that is 0 outside an envelope: row i to the left of the diagonal, and column i
/// above it, begin at first[i]. Elimination fills nothing outside the envelope, so a band whose
/// width varies, or one with the corners of a ring, costs no more than it must.
template <class Number>
class Skyline {
 public:
  Skyline() = default;

  explicit Skyline(std::vector<std::size_t> first)
      : first_(std::move(first)), offset_(first_.size() + 1) {
    for (std::size_t i = 0; i < size(); ++i) offset_[i + 1] = offset_[i] + i - first_[i];
    entries_.resize(size() + 2 * offset_.back());
  }

  std::size_t size() const { return first_.size(); }
  const std::vector<std::size_t>& first() const { return first_; }

  /// All the entries in the envelope, in an order that depends only on `first`.
  std::span<Number> entries() { return entries_; }
  std::span<const Number> entries() const { return entries_; }

  /// An entry within the envelope.
  Number& operator()(std::size_t row, std::size_t column) {
    if (row == column) return entries_[row];
    return row > column ? strip(lower, row)[column - first_[row]]
                        : strip(upper, column)[row - first_[column]];
  }

  std::vector<Number> times(std::span<const Number> x) const {
    std::vector<Number> y(size());
    for (std::size_t i = 0; i < size(); ++i) {
      y[i] = entries_[i] * x[i] + dot_product(strip(lower, i), x.subspan(first_[i]));
      add_multiple(std::span(y).subspan(first_[i]), x[i], strip(upper, i));
    }
    return y;
  }

  /// Replaces A by the factors of s − A = L D U, where L and U have ones on their diagonals. There
  /// is no pivoting: where A moves matter about, each leading block belongs to the process that is
  /// killed on leaving a part of the medium, and is regular.
  void factor_resolvent(const Number& s) {
    const Skyline& factors = *this;
    for (std::size_t i = 0; i < size(); ++i) {
      const std::size_t begin = first_[i];
      const std::span<Number> row = strip(lower, i);
      const std::span<Number> column = strip(upper, i);
      // Crout's order: first row i of L D and column i of D U, and then the division by D.
      for (std::size_t j = begin; j < i; ++j) {
        const std::size_t from = std::max(begin, first_[j]);
        row[j - begin] =
            -row[j - begin] - dot_product(factors.strip(upper, j).last(j - from),
                                          factors.strip(lower, i).subspan(from - begin));
        column[j - begin] =
            -column[j - begin] - dot_product(factors.strip(lower, j).last(j - from),
                                             factors.strip(upper, i).subspan(from - begin));
      }
      for (std::size_t j = begin; j < i; ++j) row[j - begin] = row[j - begin] * entries_[j];
      entries_[i] =
          1.0 / (s - entries_[i] - dot_product(factors.strip(lower, i), factors.strip(upper, i)));
      for (std::size_t j = begin; j < i; ++j) column[j - begin] = column[j - begin] * entries_[j];
    }
  }

  /// Replaces x by (s − A)⁻¹ x, or by the same with the transpose, after factor_resolvent.
  void solve(std::span<Number> x, bool transposed = false) const {
    for (std::size_t i = 0; i < size(); ++i) {
      x[i] = x[i] - dot_product(strip(transposed ? upper : lower, i),
                                std::span<const Number>(x).subspan(first_[i]));
    }
    for (std::size_t i = 0; i < size(); ++i) x[i] = x[i] * entries_[i];
    for (std::size_t i = size(); i-- > 0;)
      add_multiple(x.subspan(first_[i]), -x[i], strip(transposed ? lower : upper, i));
  }

 private:
  /// The diagonal, or its inverse in the factors, is followed by the rows of the lower half and
  /// then by the columns of the upper.
  static constexpr std::size_t lower = 0;
  static constexpr std::size_t upper = 1;

  std::span<Number> strip(std::size_t half, std::size_t i) {
    return entries().subspan(size() + half * offset_.back() + offset_[i], i - first_[i]);
  }
  std::span<const Number> strip(std::size_t half, std::size_t i) const {
    return entries().subspan(size() + half * offset_.back() + offset_[i], i - first_[i]);
  }

  std::vector<std::size_t> first_;
  std::vector<std::size_t> offset_;
  std::vector<Number> entries_;
};

/// (s − A)⁻¹ for a real matrix.
class SkylineResolvent {
 public:
  SkylineResolvent(Skyline<double> matrix, double s);

  double shift() const { return shift_; }  ///< s
  std::vector<double> times(std::vector<double> x) const;
  std::vector<double> transpose_times(std::vector<double> x) const;

 private:
  double shift_;
  Skyline<double> factors_;
};

}  // namespace skewdiff
