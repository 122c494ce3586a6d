#include "solvers/inversion/fixed_contour.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

#include "solvers/inversion/contour_kernels.hpp"

namespace skewdiff {
namespace {

using std::numbers::pi;

/// s(u) = μ(1 + sin(iu − a)), after Weideman and Trefethen. The trapezoidal rule with N steps of h
/// has three errors over the times from t₁/Λ to t₁:
///
///     e^(−2π(π/2 − a)/h)            from the poles, which the strip in u reaches at a = π/2,
///     e^(μt₁ − 2πa/h)               from the other side, where the hyperbola is a vertical line,
///     e^(μ(t₁/Λ)(1 − sin a cosh Nh))   from ending the sum.
///
/// Making them equal gives μ = π(4a − π)/(h t₁) and the extent Nh below, and leaves the angle a
/// free.
struct Hyperbola {
  explicit Hyperbola(double log_span)
      : angle(pi / 4 + 0.387 / (1 + 0.27 * log_span)),  // the a of fewest steps, fitted
        extent(std::acosh(((pi - 2 * angle) * std::exp(log_span) + 4 * angle - pi) /
                          ((4 * angle - pi) * std::sin(angle)))) {}

  /// How many steps bring the error to e^(−depth).
  double steps(double depth) const { return std::ceil(depth * extent / (pi * (pi - 2 * angle))); }

  double angle;   ///< a
  double extent;  ///< the last u
};

/// ln Λ of the windows that cost least: wide ones need fewer transforms, narrow ones fewer
/// exponentials for each time.
double best_log_span(const Request& request, double node_cost, double depth) {
  constexpr double widest = 10;  // past Λ = e^10 a window saves next to nothing
  const double whole = std::log(request.times.back() / request.times.front());
  const auto times = static_cast<double>(request.times.size());
  // In nanoseconds: one exponential for a node and a time, and one product for each quantity.
  const double term_cost = 1.5 + 0.1 * static_cast<double>(request.quantities.size());
  double best = HUGE_VAL;
  for (double windows = std::floor(whole / widest) + 1;; ++windows) {
    const double cost =
        Hyperbola(whole / windows).steps(depth) * (windows * node_cost + times * term_cost);
    if (cost >= best) return whole / (windows - 1);
    best = cost;
  }
}

class Window {
 public:
  Window(Transform& transform, const Request& request, std::size_t first, std::size_t end,
         double depth)
      : transform_(transform),
        request_(request),
        first_(first),
        times_(std::span(request.times).subspan(first, end - first)),
        depth_(depth),
        sizes_(request.quantities.size()) {
    place_contour();
    // Probes take no part in the sum. They run beside the negative axis, from where the contour
    // ends and e^(st) no longer counts to where the rule can just tell a pole from 0 (|s|t =
    // 0.005), a tenth of their distance above it, so that they miss the poles. F varies as a power
    // of s, so steps of 6 find its size, and of 14 near 0, where it is nearly constant.
    double rate = -nodes_.back().re;
    for (; rate * times_.back() > 0.005; rate /= rate * times_.back() < 3 ? 14 : 6)
      nodes_.push_back({-rate, rate / 10});
    nodes_.push_back({-rate, rate / 10});
  }

  void invert(Estimates& estimates) {
    std::vector<std::size_t> outputs(sizes_.size());
    std::iota(outputs.begin(), outputs.end(), 0);
    // No more than 64 MB of terms at once.
    const std::size_t batch =
        std::clamp<std::size_t>(4'000'000 / outputs.size(), 1, most_contour_nodes);
    std::vector<Complex<double>> terms;
    for (std::size_t from = 0; from < nodes_.size(); from += batch) {
      const auto nodes = std::span(nodes_).subspan(from, std::min(batch, nodes_.size() - from));
      terms.resize(outputs.size() * nodes.size());
      transform_.evaluate(nodes, outputs, terms, 0);
      for (const std::size_t output : outputs) {
        weigh(sizes_[output], from, std::span(terms).subspan(output * nodes.size(), nodes.size()));
      }
      const std::size_t summed = std::min(nodes.size(), std::max(weights_.size(), from) - from);
      add_contour_sums(nodes.first(summed), {terms, nodes.size()}, times_, depth_ + 2,
                       &estimates.values[first_], estimates.times);
      request_.pulse();
    }
    bound_errors(estimates);
  }

 private:
  /// The largest |F| of one transform; near 0, times |s|t. A NaN makes it infinite.
  struct Sizes {
    double on_contour = 0;
    double on_axis = 0;
  };

  void place_contour() {
    // Late in a window e^(st) amplifies rounding most, so a narrow one is placed early in a wider.
    const double last = std::max(times_.back(), 3 * times_.front());
    const Hyperbola shape(std::log(last / times_.front()));
    const auto steps = static_cast<std::size_t>(shape.steps(depth_));
    const double step = shape.extent / static_cast<double>(steps);
    const double scale = pi * (4 * shape.angle - pi) / (step * last);
    const auto [sine, cosine] = sin_cos(shape.angle);
    const double first_gain = std::expm1(step);
    nodes_.reserve(steps + 24);
    weights_.reserve(steps + 1);
    double gain = 0;  // e^u − 1, from which cosh u − 1 follows without cancellation
    for (std::size_t k = 0; k <= steps; ++k, gain += first_gain * (1 + gain)) {
      const double excess = gain * gain / (2 * (1 + gain));
      const double sinh = gain - excess;
      nodes_.push_back({scale * ((1 - sine) - sine * excess), scale * cosine * sinh});
      weights_.push_back(Complex<double>{-sine * sinh, cosine * (1 + excess)} *
                         (scale * step / (k == 0 ? 2 * pi : pi)));
    }
  }

  void weigh(Sizes& sizes, std::size_t from, std::span<Complex<double>> terms) const {
    for (std::size_t k = 0; k < terms.size(); ++k) {
      const bool is_probe = from + k >= weights_.size();
      double& largest = is_probe ? sizes.on_axis : sizes.on_contour;
      const double width = is_probe ? std::min(1.0, -nodes_[from + k].re * times_.back()) : 1;
      const double size = magnitude(terms[k]) * width;
      largest = std::isnan(size) ? HUGE_VAL : std::max(largest, size);
      if (!is_probe) terms[k] = terms[k] * weights_[from + k];
    }
  }

  /// The rule's error is e^(−depth) times the size of F near the negative axis. In an early tail
  /// and under a drift that is far more than its size on the contour.
  void bound_errors(Estimates& estimates) const {
    const Transform::Traits traits = transform_.traits();
    const bool is_valid = nodes_[weights_.size() - 1].im < traits.highest_frequency;
    const double apex = nodes_.front().re;
    std::vector<double> amplification(times_.size());
    real_exponentials(apex, times_, amplification.data());
    for (std::size_t output = 0; output < sizes_.size(); ++output) {
      const Sizes& sizes = sizes_[output];
      // Beside the axis the probes miss a tenth of the exponent of any growth, which the power 1/8
      // restores. The factors 6 and 3 count the three errors, twice where they come from both arms.
      const double growth = std::max(1.0, sizes.on_axis / std::max(sizes.on_contour, 1e-300));
      const double aliasing =
          std::exp(-depth_) * std::max(6 * sizes.on_contour,
                                       3 * sizes.on_axis * std::sqrt(std::sqrt(std::sqrt(growth))));
      const double rounding = unit_roundoff<double> * (traits.rounding + 8) * sizes.on_contour;
      const std::size_t row = output * estimates.times + first_;
      for (std::size_t j = 0; j < times_.size(); ++j) {
        // Far out in an early tail the sum and the function are both under Chernoff's bound, F
        // e^(st)/t at the apex, times a factor that allows for a peak a thousandth as wide as its
        // time.
        const double ceiling = 1e3 * sizes.on_contour * amplification[j];
        estimates.errors[row + j] =
            (std::min(aliasing, ceiling) + rounding * amplification[j]) / times_[j];
      }
      for (std::size_t i = row; i < row + times_.size(); ++i) {
        if (is_valid && std::isfinite(estimates.values[i] + estimates.errors[i])) continue;
        estimates.values[i] = 0;
        estimates.errors[i] = HUGE_VAL;
      }
    }
  }

  Transform& transform_;
  const Request& request_;
  std::size_t first_;
  std::span<const double> times_;
  double depth_;
  std::vector<Complex<double>> nodes_;    ///< on the contour, then the probes
  std::vector<Complex<double>> weights_;  ///< step · s′(u)/π, halved at the apex
  std::vector<Sizes> sizes_;
};

}  // namespace

Estimates invert_on_fixed_contours(Transform& transform, const Request& request, double accuracy) {
  const auto& times = request.times;
  Estimates estimates(request.quantities.size(), times.size());
  if (estimates.values.empty()) return estimates;
  // e^(−37) is the roundoff. Under 12 the rule has too few nodes for its error to be asymptotic.
  const double depth = std::clamp(-std::log(accuracy), 12.0, 37.0);
  const double span = std::exp(best_log_span(request, transform.traits().cost, depth)) * (1 + 1e-9);
  for (std::size_t first = 0; first < times.size();) {
    const auto end = static_cast<std::size_t>(std::ranges::upper_bound(times, times[first] * span) -
                                              times.begin());
    Window(transform, request, first, end, depth).invert(estimates);
    first = end;
  }
  return estimates;
}

}  // namespace skewdiff
