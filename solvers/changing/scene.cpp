#include "solvers/changing/scene.hpp"

#include <algorithm>
#include <cmath>

#include "model/profile_shape.hpp"
#include "model/refuse.hpp"
#include "solvers/changing/courses.hpp"

namespace skewdiff {
namespace {

/// Finds where an unbounded layer can end. It works with s = ±x, which rises outwards.
class FarEdge {
 public:
  FarEdge(const Problem& problem, std::size_t side, const std::vector<double>& times,
          double horizon)
      : problem_(problem),
        side_(side),
        layer_(side == left_side ? problem.layers.front() : problem.layers.back()),
        sign_(side == left_side ? -1 : 1),
        times_(times),
        horizon_(horizon) {}

  double beyond(std::span<const Point> points) const {
    double s = sign_ * (side_ == left_side ? layer_.right : layer_.left);
    for (const double t : times_) {
      if (problem_.layers.size() == 1)
        s = std::max(s, sign_ * wall_position(problem_, 1 - side_, t));
    }
    for (const Membrane& membrane : problem_.membranes) s = std::max(s, sign_ * membrane.x);
    for (const Point& point : points) s = std::max(s, sign_ * point.x);
    if (problem_.start.is_given())
      s = std::max({s, sign_ * problem_.start.left, sign_ * problem_.start.right});
    if (std::isinf(s)) s = 0;
    const double spread = std::sqrt(layer_.diffusivity(sign_ * s) * horizon_);
    s = last_feature(layer_.initial, "initial", s, spread);
    s = last_feature(layer_.source, "source", s, spread);

    // Let p solve D p² + b p = θ, for the outward drift b at its worst. Then e^(∫p dx − θt) falls
    // in the mean, so the chance to go so far before the horizon H is under e^(θH − ∫p dx).
    const double theta = 40 / horizon_;
    const double first = s;
    double stride = 1e-6 * spread;
    for (double exponent = 0; exponent < 80; s += stride) {
      if (!(s - first < 1e9 * spread)) {
        refuse(
            "walls.{} is unbounded, and no place was found that nothing reaches by t = {:g}; give "
            "the layer a finite edge, or ask for earlier times",
            side_name(side_), horizon_);
      }
      stride = std::max(1.05 * stride, 1e-12 * std::abs(s));
      const double p = least_slope(s, stride, theta);
      exponent += p * stride;
      if (p * stride > 4) stride /= 2;
    }
    return sign_ * s;
  }

 private:
  double least_slope(double s, double stride, double theta) const {
    const double near = sign_ * s;
    const double far = sign_ * (s + stride);
    double least = HUGE_VAL;
    for (const double t : times_) {
      const double d = layer_.diffusivity(far, t);
      const double b = sign_ * layer_.drift(far, t) +
                       (problem_.alpha * (d - layer_.diffusivity(near, t)) -
                        d * (layer_.potential(far, t) - layer_.potential(near, t))) /
                           stride;
      const double root = std::sqrt(b * b + 4 * d * theta);
      // A step in the potential holds back no more than its height allows, which is not counted on.
      least = std::min({least, b > 0 ? 2 * theta / (root + b) : (root - b) / (2 * d), 8 / stride});
    }
    return least;
  }

  /// The place from which a profile keeps one value outwards, if that is beyond s.
  double last_feature(const Profile& profile, std::string_view name, double s,
                      double spread) const {
    if (!profile.depends_on_x()) return s;
    std::vector<double> places(profile.knots().begin(), profile.knots().end());
    const double end = sign_ * (s + 1e9 * spread);
    const auto [low, high] = std::minmax({sign_ * s, end});
    const std::vector<double> named = probing_for(profile, low, high, Scale::relative).places;
    places.insert(places.end(), named.begin(), named.end());
    for (double distance = 1e-6 * spread; distance < 1e9 * spread; distance *= 1.02)
      places.push_back(sign_ * (s + distance));
    double last = s;
    std::vector<double> values(places.size());
    for (const double t : profile.depends_on_time() ? times_ : std::vector{0.0}) {
      profile.evaluate(places, t, values);
      const double far = profile(end, t);
      double size = 0;
      for (const double value : values) size = std::max(size, std::abs(value));
      for (std::size_t i = 0; i < places.size(); ++i) {
        if (std::abs(values[i] - far) > 1e-15 * size) last = std::max(last, sign_ * places[i]);
      }
    }
    if (last > s + 1e8 * spread) {
      refuse(
          "layer.{}.{} does not level off towards the unbounded side; give the layer a finite edge",
          side_ == left_side ? 1 : problem_.layers.size(), name);
    }
    return s + 1.02 * (last - s);
  }

  const Problem& problem_;
  std::size_t side_;
  const Layer& layer_;
  double sign_;
  const std::vector<double>& times_;
  double horizon_;
};

Problem cut_off(const Problem& original, const std::vector<double>& times, double horizon,
                std::span<const Point> points) {
  Problem problem = original;
  if (original.left_wall.is_unbounded())
    problem.layers.front().left = FarEdge(original, left_side, times, horizon).beyond(points);
  if (original.right_wall.is_unbounded())
    problem.layers.back().right = FarEdge(original, right_side, times, horizon).beyond(points);
  return problem;
}

}  // namespace

Scene::Scene(const Problem& original, double first, double horizon, std::span<const Point> points)
    : earliest(first),
      problem(cut_off(original, {0}, horizon, points)),
      timeline(problem, earliest, horizon) {
  if (original.is_unbounded()) {
    // The first cut knew only the medium of t = 0. A wall that moves may need all the times.
    std::vector<double> times = timeline.samples();
    for (double k = 1; k < 16; ++k) times.push_back(horizon * k / 16);
    problem = cut_off(original, times, horizon, points);
    timeline = Timeline(problem, earliest, horizon);
  }
  zones = zones_of(problem, timeline);
}

}  // namespace skewdiff
