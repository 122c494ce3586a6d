#pragma once

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "model/quantity.hpp"

namespace skewdiff {

/// Orthonormal polynomials on a row of elements: φ_k = √((2k + 1)/h) P_k(ξ) on an element of width
/// h, with ξ from −1 to 1. Nothing ties an element to its neighbour.
class PiecewiseBasis {
 public:
  PiecewiseBasis(std::vector<double> edges, std::size_t terms)
      : edges_(std::move(edges)), terms_(terms) {}

  std::size_t elements() const { return edges_.size() - 1; }
  std::size_t terms() const { return terms_; }  ///< on each element
  std::size_t size() const { return elements() * terms_; }
  const std::vector<double>& edges() const { return edges_; }
  double width(std::size_t element) const { return edges_[element + 1] - edges_[element]; }

  /// φ_k/P_k.
  double norm(std::size_t element, std::size_t k) const;

  std::size_t element_at(const Point& point) const;

  /// The function with these coefficients at a point.
  double value(std::span<const double> coefficients, const Point& point) const;

  /// Its integral over an element, times (x − origin)^power for a power up to 2.
  double moment(std::span<const double> coefficients, std::size_t element, int power = 0,
                double origin = 0) const;

 private:
  std::vector<double> edges_;
  std::size_t terms_;
};

}  // namespace skewdiff
