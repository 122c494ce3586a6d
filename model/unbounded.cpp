#include "model/unbounded.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <skewdiff/model/limits.hpp>

#include "model/breaks.hpp"
#include "model/far_samples.hpp"
#include "model/gauss_rule.hpp"
#include "model/layer_keys.hpp"
#include "model/quantity.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// e^(−115) is 1e-50.
constexpr double cut_depth = 115;

double outward_sign(std::size_t side) { return side == left_side ? -1 : 1; }

/// How far beyond `from` a load stays above 1e-50 of its peak; infinite if it never dies out.
double extent_of(const Profile& load, double from, double sign) {
  if (load.is_zero()) return 0;
  if (!load.depends_on_x() || load.depends_on_time()) return HUGE_VAL;
  const std::vector<double> x = samples_beyond({load}, from, sign, 1e-30, 1e30);
  std::vector<double> values(x.size());
  load.evaluate(x, 0, values);
  double peak = 0;
  std::size_t end = 0;
  for (std::size_t i = 0; i < x.size(); ++i) {
    peak = std::max(peak, std::abs(values[i]));
    if (!(std::abs(values[i]) <= 1e-50 * peak)) end = i + 1;
  }
  return end == x.size() ? HUGE_VAL : std::abs(x[end] - from);
}

double load_extent(const Layer& layer, double from, double sign) {
  return std::max(extent_of(layer.initial, from, sign), extent_of(layer.source, from, sign));
}

/// Chernoff's bound on the chance to have come this far: P(T < t) ≤ e^(st) E[e^(−sT)] for every s.
/// With a reflecting wall behind the start, which only hastens the passage, E[e^(−sT)] = 1/u, where
/// u″ + V u′ = s u, u(0) = 1 and u′(0) = 0 in the variable ξ = ∫ dx/√D, and ∫ V dξ = ln(A w √D).
class PassageBound {
 public:
  explicit PassageBound(double time) : time_(time) {}

  /// Goes on through a stretch of constant V, with the given Δξ and ∫ V dξ.
  void advance(double root_time, double gain) {
    const double p = gain / 2;
    for (std::size_t j = 0; j < slope_.size(); ++j) {
      // u is a sum of e^(δz) and e^(−σz), with z from 0 to 1, δσ = s Δξ² and σ − δ = 2p.
      const double product = rate(j) * root_time * root_time;
      const double larger = std::sqrt(p * p + product) + std::abs(p);
      const double delta = p > 0 ? product / larger : larger;
      const double sigma = p > 0 ? larger : product / larger;
      const double slope = slope_[j] * root_time;
      const double fall = std::exp(-(delta + sigma));
      const double mean = -std::expm1(-(delta + sigma)) / (delta + sigma);
      const double growth = fall + (sigma + slope) * mean;
      log_u_[j] += delta + std::log(growth);
      slope_[j] = (delta * (sigma + slope) * mean + slope * fall) / (growth * root_time);
    }
  }

  /// Minus the logarithm of the best bound.
  double depth() const {
    double best = 0;
    for (std::size_t j = 0; j < slope_.size(); ++j)
      best = std::max(best, log_u_[j] - rate(j) * time_);
    return best;
  }

 private:
  double rate(std::size_t j) const { return std::ldexp(1 / time_, 2 * static_cast<int>(j)); }

  double time_;
  std::array<double, 12> log_u_{};
  std::array<double, 12> slope_{};  ///< u′/u
};

/// The points from `from` to `to`, in that order, between which the layer is nearly uniform.
std::vector<double> steps_between(const Layer& layer, std::size_t index, double from, double to) {
  std::vector<double> points;
  for (const LayerKey& key : std::span(layer_keys).first(3)) {
    try {
      const auto breaks =
          breaks_of(layer.*key.profile, {std::min(from, to), std::max(from, to), key.scale, 256});
      points.insert(points.end(), breaks->fine.begin(), breaks->fine.end());
    } catch (const InputError& error) {
      refuse("layer.{}.{} {}", index + 1, key.name, error.what());
    }
  }
  std::ranges::sort(points);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  if (to < from) std::ranges::reverse(points);
  return points;
}

}  // namespace

bool holds_infinite_amount(const Layer& layer) {
  const double anchor =
      std::isfinite(layer.left) ? layer.left : (std::isfinite(layer.right) ? layer.right : 0);
  return (std::isinf(layer.left) && std::isinf(load_extent(layer, anchor, -1))) ||
         (std::isinf(layer.right) && std::isinf(load_extent(layer, anchor, 1)));
}

bool holds_infinite_amount(const Problem& problem) {
  return holds_infinite_amount(problem.layers.front()) ||
         holds_infinite_amount(problem.layers.back());
}

std::vector<double> landmarks_of(const Problem& problem) {
  std::vector<double> places{problem.left(), problem.start.left, problem.start.right};
  for (const Layer& layer : problem.layers) places.push_back(layer.right);
  for (const Membrane& membrane : problem.membranes) places.push_back(membrane.x);
  std::erase_if(places, [](double x) { return !std::isfinite(x); });
  if (places.empty()) places.push_back(0);
  std::ranges::sort(places);
  places.erase(std::unique(places.begin(), places.end()), places.end());
  return places;
}

double natural_time(const Problem& problem) {
  std::vector<double> places = landmarks_of(problem);
  if (problem.geometry != Geometry::slab && places.size() == 1 && places[0] > 0)
    places.push_back(2 * places[0]);
  double root_time = 0;
  for (std::size_t i = 1; i < places.size(); ++i) {
    const double middle = (places[i - 1] + places[i]) / 2;
    const Layer& layer = *std::ranges::lower_bound(problem.layers, middle, {}, &Layer::right);
    root_time += (places[i] - places[i - 1]) / std::sqrt(layer.diffusivity(middle));
  }
  return root_time > 0 && std::isfinite(root_time) ? root_time * root_time : 1;
}

double cut_position(const Problem& problem, std::size_t side, const Horizon& horizon) {
  const std::size_t index = side == left_side ? 0 : problem.layers.size() - 1;
  const Layer& layer = problem.layers[index];
  const double sign = outward_sign(side);
  const double time = horizon.time > 0 ? horizon.time : natural_time(problem);
  std::vector<double> places = landmarks_of(problem);
  places.insert(places.end(), horizon.places.begin(), horizon.places.end());
  double from = side == left_side ? std::ranges::min(places) : std::ranges::max(places);
  // Where matter lies at infinity, what counts is the journey from the cut inward.
  const double loaded = load_extent(layer, from, sign);
  if (std::isfinite(loaded)) from += sign * loaded;
  const double direction = std::isfinite(loaded) ? 1 : -1;

  const double curvature = static_cast<int>(problem.geometry);  // A ∝ x to this power
  const auto log_weight = [&](double x) {
    return (problem.alpha - 0.5) * std::log(layer.diffusivity(x)) - layer.potential(x) +
           (curvature > 0 ? curvature * std::log(x) : 0);
  };
  const bool is_uniform =
      layer.diffusivity.is_constant() && layer.drift.is_constant() && layer.potential.is_constant();
  const double diffused = std::sqrt(layer.diffusivity(from) * time);
  const double spread = std::isfinite(diffused) && diffused > 0 ? diffused : 1e-3;
  // The steps grow from one that is short beside the spread, and long beside the rounding of x.
  double length = std::max(spread * (is_uniform ? 1e-2 : 1e-6), 1e-9 * std::abs(from));
  PassageBound bound(time);
  for (double x = from + sign * length; length < limits::largest_magnitude; length *= 1.5) {
    const std::vector<double> points = steps_between(layer, index, x, from + sign * 1.5 * length);
    for (std::size_t i = 1; i < points.size(); x = points[i++]) {
      const auto slowness = [&](double at) { return 1 / std::sqrt(layer.diffusivity(at)); };
      const auto carried = [&](double at) { return layer.drift(at) / layer.diffusivity(at); };
      const double gain =
          log_weight(points[i]) - log_weight(x) + gauss_integral(carried, x, points[i]);
      bound.advance(sign * gauss_integral(slowness, x, points[i]), direction * gain);
      // The second moment weighs what gets this far by the square of the distance.
      const double weight = 2 * std::log1p(std::abs(points[i] - from) / spread);
      if (bound.depth() >= cut_depth + weight) return points[i];
    }
  }
  refuse(
      "layer.{} carries matter past |x| = {} by t = {:g}, so it cannot be cut; give it a finite "
      "edge, or ask for earlier times",
      index + 1, limits::largest_magnitude, time);
}

}  // namespace skewdiff
