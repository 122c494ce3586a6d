#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "solvers/elements/coefficients.hpp"
#include "solvers/elements/two_port.hpp"

namespace skewdiff {

class PowerSeries;

/// A list that keeps its storage, and does not clear what it hands out again.
template <class Number>
class ResponseList {
 public:
  explicit ResponseList(std::size_t expected) : expected_(expected) {}

  void clear() { size_ = 0; }
  void drop_last() { --size_; }
  Response<Number>& add() {
    if (size_ == items_.size()) items_.resize(std::max(size_ + 1, expected_));
    return items_[size_++];
  }
  std::span<Response<Number>> items() { return {items_.data(), size_}; }
  std::span<const Response<Number>> items() const { return {items_.data(), size_}; }

 private:
  std::size_t expected_;
  std::vector<Response<Number>> items_;
  std::size_t size_ = 0;
};

/// Any smooth part of a medium: a formula, the rows of a table, a shell, a slab with matter in it.
/// At each s it is cut into as few pieces as will do, by halving: short ones are power series,
/// which may span many rows, and long ones are asymptotic. Each piece is built when first needed,
/// and kept.
class SmoothStretch {
 public:
  /// `integrals` is the most that will be asked for.
  SmoothStretch(const SmoothRegion& region, double from, double to, std::size_t integrals);
  SmoothStretch(SmoothStretch&& other) noexcept;
  SmoothStretch& operator=(SmoothStretch&& other) noexcept;
  ~SmoothStretch();

  /// Adds the two-ports from left to right.
  template <class Number>
  void respond(const Excitation<Number>& at, ResponseList<Number>& out) const;

  /// Its power series from left to right, for any |s| up to the frequency. Valid until the next
  /// call.
  std::span<const PowerSeries* const> series_up_to(double frequency) const;

  /// About how many those are; infinite if asymptotic pieces would do better.
  double series_needed(double frequency) const;

  // Estimates, within a few per cent.
  double root_time() const;  ///< ∫ dx/√D
  double forcing() const;    ///< ∫ |d ln w|

 private:
  class Tree;
  std::unique_ptr<Tree> tree_;
};

template <class Number>
void respond(const SmoothStretch& stretch, const Excitation<Number>& at,
             ResponseList<Number>& out) {
  stretch.respond(at, out);
}

}  // namespace skewdiff
