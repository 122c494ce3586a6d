#include "solvers/inversion/parabola.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "solvers/inversion/contour_kernels.hpp"

namespace skewdiff {
namespace {

// On s = γ + iy − cy² the trapezoidal rule with the step h adds f(t + 2π/h) e^(−2πγ/h) to f(t).
// With γ = 3/t and h = 0.45/t that factor is e^(−42), and the terms exceed the sum by e³ at most.
constexpr double apex_times_time = 3;
constexpr double step_times_time = 0.45;
/// The sum ends where e^(st) is e to minus this.
constexpr double parabola_depth = 42;
/// The nanoseconds that one parabola may take, by the estimate of the transform.
constexpr double parabola_budget = 1e10;

/// True if no transform is more than e³ times as large anywhere on the parabola as near its apex.
bool stays_small(Transform& transform, std::span<const std::size_t> outputs, double apex,
                 double curvature, double top) {
  // The second point guards against a zero of F at the first.
  std::vector<Complex<double>> nodes{{apex}, {apex, apex}};
  for (double y = top; y > apex; y /= 1.4) nodes.push_back({apex - curvature * y * y, y});
  std::vector<double> logs(nodes.size() * outputs.size());
  transform.log_magnitudes(nodes, outputs, logs);
  for (std::size_t i = 0; i < logs.size(); ++i) {
    const std::size_t row = i - i % nodes.size();
    if (!(logs[i] <= std::max({logs[row], logs[row + 1], -650.0}) + 3)) return false;
  }
  return true;
}

}  // namespace

void improve_on_parabola(Transform& transform, const Request& request, std::size_t first,
                         std::size_t end, std::span<const std::size_t> outputs,
                         Estimates& estimates) {
  const auto times = std::span(request.times).subspan(first, end - first);
  const double apex = apex_times_time / times.back();
  const double step = step_times_time / times.back();
  const double drop = apex + parabola_depth / times.front();
  const Transform::Traits traits = transform.traits();
  const double most_nodes = std::clamp(parabola_budget / traits.cost, 2e3, 4e6);
  const double flattest = drop / std::pow(most_nodes * step, 2);
  // Past c = 1/4γ the negative axis comes nearer to the contour, in y, than the origin does.
  double curvature = transform.curvature_around_poles(apex, drop - apex, flattest, 1 / (4 * apex));
  while (curvature >= flattest &&
         !stays_small(transform, outputs, apex, curvature, std::sqrt(drop / curvature)))
    curvature /= 3;
  if (curvature < flattest || std::sqrt(drop / curvature) > traits.highest_frequency) return;

  const auto count = static_cast<std::size_t>(std::sqrt(drop / curvature) / step) + 2;
  const std::size_t batch =
      std::clamp<std::size_t>(4'000'000 / outputs.size(), 1, most_contour_nodes);
  std::vector<double> sums(outputs.size() * times.size());
  // The rounding of each term, and of its phase y t, is independent of the others'.
  std::vector<double> largest(outputs.size());
  std::vector<double> rounding(outputs.size());
  std::vector<Complex<double>> nodes;
  std::vector<Complex<double>> terms;
  for (std::size_t from = 0; from < count; from += batch) {
    nodes.clear();
    for (std::size_t k = from; k < std::min(count, from + batch); ++k) {
      const double y = step * static_cast<double>(k);
      nodes.push_back({apex - curvature * y * y, y});
    }
    terms.resize(outputs.size() * nodes.size());
    transform.evaluate(nodes, outputs, terms, 0);
    for (std::size_t k = 0; k < nodes.size(); ++k) {
      const auto [x, y] = nodes[k];
      const Complex<double> weight =
          Complex<double>{-2 * curvature * y, 1} * (step / std::numbers::pi / (y == 0 ? 2 : 1));
      const double growth = std::exp(x * (x > 0 ? times.back() : times.front()));
      for (std::size_t i = 0; i < outputs.size(); ++i) {
        Complex<double>& term = terms[i * nodes.size() + k];
        term = term * weight;
        const double size = magnitude(term) * growth;
        largest[i] = std::max(largest[i], size);
        rounding[i] = std::hypot(rounding[i], size * (traits.rounding + 2 * y * times.back()));
      }
    }
    add_contour_sums(nodes, {terms, nodes.size()}, times, parabola_depth + 2, sums.data(),
                     times.size());
    request.pulse();
  }
  // What the step adds comes from later times, where the function may be far larger than here.
  // Chernoff's bound nearer to 0 limits it.
  const Complex<double> lower{apex / 16};
  std::vector<double> later(outputs.size());
  transform.log_magnitudes({&lower, 1}, outputs, later);
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    const double aliasing = 10 * apex *
                            std::exp(later[i] + lower.re * times.back() -
                                     (apex - lower.re) * 2 * std::numbers::pi / step);
    const double error = 3 * unit_roundoff<double> * (rounding[i] + 8 * largest[i]) + aliasing;
    for (std::size_t j = 0; j < times.size(); ++j) {
      const std::size_t at = outputs[i] * estimates.times + first + j;
      if (!(error < estimates.errors[at]) || !std::isfinite(sums[i * times.size() + j])) continue;
      estimates.values[at] = sums[i * times.size() + j];
      estimates.errors[at] = error;
    }
  }
}

}  // namespace skewdiff
