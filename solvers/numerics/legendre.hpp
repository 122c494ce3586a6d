#pragma once

#include <cstddef>
#include <span>
#include <vector>

/// Legendre polynomials, the quadrature rules that rest on them, and interpolation at their nodes.
namespace skewdiff {

/// Sets values[k] = P_k(ξ).
void legendre_values(double xi, std::span<double> values);

/// A rule on [−1, 1] with rising nodes, and the polynomial that interpolates at them.
class NodalRule {
 public:
  /// Exact to degree 2 · size − 1.
  static NodalRule gauss(std::size_t size);
  /// Has ξ = 1 among its nodes, and is exact to degree 2 · size − 2.
  static NodalRule radau(std::size_t size);
  /// Has both ends among its nodes, and is exact to degree 2 · size − 3.
  static NodalRule lobatto(std::size_t size);

  std::size_t size() const { return nodes_.size(); }
  double node(std::size_t i) const { return nodes_[i]; }
  double weight(std::size_t i) const { return weights_[i]; }

  /// ℓ_j′(ξ_i), where ℓ_j is the polynomial that is 1 at node j and 0 at the others.
  double derivative(std::size_t i, std::size_t j) const { return derivatives_[i * size() + j]; }

  /// The coefficient of P_degree in ℓ_j.
  double legendre_weight(std::size_t degree, std::size_t j) const;

  /// Sets values[j] = ℓ_j(ξ).
  void basis(double xi, std::span<double> values) const;

  /// The polynomial that takes `values` at the nodes, at ξ.
  double interpolate(std::span<const double> values, double xi) const;

  /// The slope of that polynomial at node i.
  double slope(std::span<const double> values, std::size_t i) const;

 private:
  NodalRule(std::vector<double> nodes, std::vector<double> weights);

  std::vector<double> nodes_;
  std::vector<double> weights_;
  std::vector<double> barycentric_;  ///< 1/∏ (ξ_j − ξ_k)
  std::vector<double> derivatives_;
};

}  // namespace skewdiff
