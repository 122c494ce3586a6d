#pragma once

#include <algorithm>
#include <cstddef>
#include <skewdiff/model/profile.hpp>
#include <span>
#include <utility>
#include <vector>

namespace skewdiff {

/// A curve through the rows of a table. At a jump, which is two rows at one x, it has the value of
/// the second.
class Interpolant {
 public:
  Interpolant(std::vector<double> x, std::vector<double> y, Interpolation interpolation)
      : x_(std::move(x)), y_(std::move(y)) {
    if (interpolation == Interpolation::monotone_cubic && x_.size() > 2) {
      slope_.assign(x_.size(), 0);
      for (std::size_t first = 0, last = 0; last < x_.size(); ++last) {
        if (last + 1 < x_.size() && x_[last + 1] > x_[last]) continue;
        fit_slopes(std::exchange(first, last + 1), last);
      }
    }
    buckets_per_length_ = static_cast<double>(x_.size()) / (x_.back() - x_.front());
    rows_before_bucket_.assign(x_.size() + 2, 0);
    for (const double knot : x_) ++rows_before_bucket_[bucket_of(knot) + 1];
    for (std::size_t b = 1; b < rows_before_bucket_.size(); ++b) {
      rows_before_bucket_[b] += rows_before_bucket_[b - 1];
    }
  }

  std::span<const double> knots() const { return x_; }

  double operator()(double x) const {
    if (!(x >= x_.front())) return y_.front();
    if (x >= x_.back()) return y_.back();
    const std::size_t bucket = bucket_of(x);
    const auto above = std::upper_bound(x_.begin() + rows_before_bucket_[bucket],
                                        x_.begin() + rows_before_bucket_[bucket + 1], x);
    const auto i = static_cast<std::size_t>(above - x_.begin()) - 1;
    if (y_[i] == y_[i + 1]) return y_[i];
    const double u = (x - x_[i]) / width(i);
    const double v = (x_[i + 1] - x) / width(i);
    if (slope_.empty()) return v * y_[i] + u * y_[i + 1];
    return v * v * ((1 + 2 * u) * y_[i] + u * width(i) * slope_[i]) +
           u * u * ((1 + 2 * v) * y_[i + 1] - v * width(i) * slope_[i + 1]);
  }

 private:
  double width(std::size_t i) const { return x_[i + 1] - x_[i]; }
  double secant(std::size_t i) const { return (y_[i + 1] - y_[i]) / width(i); }

  /// Equal buckets narrow the search for a row, so that evenly spaced tables need none.
  std::size_t bucket_of(double x) const {
    return std::min(static_cast<std::size_t>((x - x_.front()) * buckets_per_length_), x_.size());
  }

  /// PCHIP slopes: a weighted harmonic mean of the secants, and zero at a turning point. The
  /// curve never leaves the range of two neighbouring rows, so a positive table stays positive.
  /// The rows from `first` to `last` have no jump between them.
  void fit_slopes(std::size_t first, std::size_t last) {
    if (last == first + 1) slope_[first] = slope_[last] = secant(first);
    if (last <= first + 1) return;
    for (std::size_t i = first + 1; i < last; ++i) {
      if (secant(i - 1) * secant(i) <= 0) continue;
      const double before = 2 * width(i) + width(i - 1);
      const double after = width(i) + 2 * width(i - 1);
      slope_[i] = (before + after) / (before / secant(i - 1) + after / secant(i));
    }
    slope_[first] = end_slope(first, first + 1);
    slope_[last] = end_slope(last - 1, last - 2);
  }

  /// The slope of the parabola through the last three rows, limited to keep the shape.
  double end_slope(std::size_t outer, std::size_t inner) const {
    const double slope = secant(outer) + (secant(outer) - secant(inner)) * width(outer) /
                                             (width(outer) + width(inner));
    const double steepest = 3 * secant(outer);
    return std::clamp(slope, std::min(0.0, steepest), std::max(0.0, steepest));
  }

  std::vector<double> x_;
  std::vector<double> y_;
  std::vector<double> slope_;  ///< empty for linear interpolation
  std::vector<std::ptrdiff_t> rows_before_bucket_;
  double buckets_per_length_;
};

}  // namespace skewdiff
