#include "solvers/fixed_contour.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>

#include "solvers/contour_kernels.hpp"

namespace skewdiff {
namespace {

using std::numbers::pi;

/// s(u) = μ(1 + sin(iu − a)) with the parameters of Weideman and Trefethen (2007), which balance
/// the three errors of the trapezoidal rule over times from t₁/Λ to t₁.
struct Hyperbola {
  explicit Hyperbola(double log_span)
      : angle(pi / 4 + 0.387 / (1 + 0.27 * log_span)),  // a fit to the best angle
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
  constexpr double widest = 10;
  const double whole = std::log(request.times.back() / request.times.front());
  const auto times = static_cast<double>(request.times.size());
  const double term_cost = 1.5 + 0.1 * static_cast<double>(request.quantities.size());
  double best = std::numeric_limits<double>::infinity();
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
    const Hyperbola shape(std::log(times_.back() / times_.front()));
    const double steps = shape.steps(depth);
    const double step = shape.extent / steps;
    const double scale = pi * (4 * shape.angle - pi) / (step * times_.back());
    const auto [sine, cosine] = sin_cos(shape.angle);
    // One real node that takes no part in the sum shows how fast F falls with s.
    nodes_.reserve(static_cast<std::size_t>(steps) + 2);
    weights_.reserve(nodes_.capacity());
    nodes_.push_back({scale * (1 - sine) / 4});
    weights_.push_back({});
    for (double k = 0; k <= steps; ++k) {
      const double rise = std::exp(k * step);
      const double cosh = (rise + 1 / rise) / 2;
      const double sinh = (rise - 1 / rise) / 2;
      nodes_.push_back({scale * (1 - sine * cosh), scale * cosine * sinh});
      weights_.push_back(Complex<double>{-sine * sinh, cosine * cosh} *
                         (scale * step / (k == 0 ? 2 * pi : pi)));
    }
  }

  void invert(Estimates& estimates) {
    std::vector<std::size_t> outputs(sizes_.size());
    std::iota(outputs.begin(), outputs.end(), 0);
    const std::size_t batch =
        std::clamp<std::size_t>(4'000'000 / outputs.size(), 2, most_contour_nodes);
    std::vector<Complex<double>> terms;
    for (std::size_t from = 0; from < nodes_.size(); from += batch) {
      const auto nodes = std::span(nodes_).subspan(from, std::min(batch, nodes_.size() - from));
      terms.resize(outputs.size() * nodes.size());
      passage_ = std::max(passage_, transform_.evaluate(nodes, outputs, terms));
      for (const std::size_t output : outputs) {
        weigh(output, from, std::span(terms).subspan(output * nodes.size(), nodes.size()));
      }
      add_contour_sums(nodes, terms, times_, depth_ + 2, &estimates.values[first_],
                       estimates.times);
      request_.pulse();
    }
    bound_errors(estimates);
  }

 private:
  /// What one transform shows of itself on the nodes.
  struct Sizes {
    double inner = 0;    ///< F at a quarter of the apex
    double apex = 0;     ///< F at the apex
    double largest = 0;  ///< of |F|
    double risen = 0;    ///< the same, but without the fall that a pole at 0 causes
  };

  void weigh(std::size_t output, std::size_t from, std::span<Complex<double>> terms) {
    Sizes& sizes = sizes_[output];
    if (from == 0) sizes = {magnitude(terms[0]), magnitude(terms[1])};
    const bool has_pole = !transform_.dies_out(output);
    for (std::size_t k = from == 0 ? 1 : 0; k < terms.size(); ++k) {
      const double size = magnitude(terms[k]);
      sizes.largest = std::max(sizes.largest, size);
      sizes.risen = std::max(sizes.risen,
                             has_pole ? size * magnitude(nodes_[from + k]) / nodes_[1].re : size);
    }
    for (std::size_t k = 0; k < terms.size(); ++k) terms[k] = terms[k] * weights_[from + k];
  }

  /// The rule's error is e^(−depth) times the size of F near the negative axis, which two things
  /// lift above its size on the nodes: a fall like e^(−c√s), and the growth that drift causes.
  void bound_errors(Estimates& estimates) const {
    const Transform::Traits traits = transform_.traits();
    const bool is_valid = nodes_.back().im < traits.highest_frequency;
    const double apex = nodes_[1].re;
    std::vector<Complex<double>> amplification(times_.size());
    exponentials({apex}, times_, amplification.data());
    for (std::size_t output = 0; output < sizes_.size(); ++output) {
      const Sizes& sizes = sizes_[output];
      const double apex_size = std::max(sizes.apex, std::numeric_limits<double>::min());
      const double growth = std::max(1.0, std::max(passage_, sizes.risen / apex_size) / 4);
      const double on_axis = std::max(sizes.largest, sizes.inner / apex_size * sizes.inner);
      const double aliasing = 2 * std::exp(-depth_) * on_axis * growth * growth * std::sqrt(growth);
      const double rounding = unit_roundoff<double> * traits.rounding * sizes.largest;
      const std::size_t row = output * estimates.times + first_;
      for (std::size_t j = 0; j < times_.size(); ++j) {
        // Far out in an early tail the sum and the function are both under Chernoff's bound.
        const double ceiling = 1e3 * sizes.largest * amplification[j].re * growth;
        estimates.errors[row + j] =
            (std::min(aliasing, ceiling) + rounding * amplification[j].re) / times_[j];
      }
      for (std::size_t i = row; i < row + times_.size(); ++i) {
        if (is_valid && std::isfinite(estimates.values[i] + estimates.errors[i])) continue;
        estimates.values[i] = 0;
        estimates.errors[i] = std::numeric_limits<double>::infinity();
      }
    }
  }

  Transform& transform_;
  const Request& request_;
  std::size_t first_;
  std::span<const double> times_;
  double depth_;
  std::vector<Complex<double>> nodes_;
  std::vector<Complex<double>> weights_;  ///< step · s′(u)/π, halved at the apex
  std::vector<Sizes> sizes_;
  double passage_ = 0;
};

}  // namespace

Estimates invert_on_fixed_contours(Transform& transform, const Request& request, double accuracy) {
  const auto& times = request.times;
  Estimates estimates(request.quantities.size(), times.size());
  if (estimates.values.empty()) return estimates;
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
