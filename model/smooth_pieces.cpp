#include "model/smooth_pieces.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <skewdiff/model/limits.hpp>

#include "model/gauss_rule.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// An interpolation error of δ leaves the Gauss rule an error near δ² on a smooth function, and
/// near δ times the piece's width beside a kink.
constexpr double largest_misfit = 1e-9;
constexpr double largest_change = 1;

class Bisection {
 public:
  Bisection(const std::vector<Integrand>& integrands, double left, double right, std::size_t probes)
      : integrands_(integrands),
        left_(left),
        probe_spacing_((right - left) / static_cast<double>(probes)),
        narrowest_(std::max(1e-13 * (right - left), 1024 * std::numeric_limits<double>::epsilon() *
                                                        std::max(std::abs(left), std::abs(right)))),
        points_{left} {}

  void extend_to(double to) {
    const double from = points_.back();
    const auto is_resolved = [&](const Integrand& f) { return resolves(f, from, to); };
    if (to - from <= narrowest_ || std::ranges::all_of(integrands_, is_resolved)) {
      points_.push_back(to);
    } else {
      extend_to(std::midpoint(from, to));
      extend_to(to);
    }
    if (points_.size() > limits::sites / 2) {
      refuse("the profiles near x = {} need more than {} cells; smooth them or lower the drift", to,
             limits::sites / 2);
    }
  }

  std::vector<double> points() && { return std::move(points_); }

 private:
  bool resolves(const Integrand& integrand, double from, double to) const {
    const double first = integrand.value(from);
    const double last = integrand.value(to);
    if (std::abs(last - first) > largest_change) return false;
    if (integrand.source->is_constant() || !integrand.source->knots().empty()) return true;

    GaussRule::Values values{};
    for (std::size_t k = 0; k < GaussRule::size; ++k) {
      values[k] = integrand.value(std::lerp(from, to, gauss.node[k]));
      if (std::abs(values[k] - first) > largest_change) return false;
    }
    const auto fits = [&](double x, double value) {
      double polynomial = 0;
      for (std::size_t k = 0; k < GaussRule::size; ++k) {
        polynomial += values[k] * gauss.basis(k, (x - from) / (to - from));
      }
      return std::abs(polynomial - value) <= largest_misfit + 1e-14 * std::abs(value);
    };
    if (!fits(from, first) || !fits(to, last)) return false;
    for (double k = std::ceil((from - left_) / probe_spacing_);; ++k) {
      const double x = left_ + k * probe_spacing_;
      if (x >= to) return true;
      if (!fits(x, integrand.value(x))) return false;
    }
  }

  const std::vector<Integrand>& integrands_;
  double left_;
  double probe_spacing_;
  double narrowest_;
  std::vector<double> points_;
};

}  // namespace

std::vector<double> smooth_pieces(const std::vector<Integrand>& integrands, double left,
                                  double right, std::size_t probes) {
  // Rows of two tables that differ by rounding alone count as one.
  const double rounding = 1e-13 * std::max({right - left, std::abs(left), std::abs(right)});
  std::vector<double> knots;
  for (const Integrand& integrand : integrands) {
    const auto rows = integrand.source->knots();
    const auto merged = static_cast<std::ptrdiff_t>(knots.size());
    const auto first = std::ranges::upper_bound(rows, left);
    knots.insert(knots.end(), first, std::lower_bound(first, rows.end(), right - rounding));
    std::inplace_merge(knots.begin(), knots.begin() + merged, knots.end());
  }
  Bisection bisection(integrands, left, right, probes);
  double last = left;
  for (const double knot : knots) {
    if (knot - last > rounding) bisection.extend_to(last = knot);
  }
  bisection.extend_to(right);
  return std::move(bisection).points();
}

}  // namespace skewdiff
