#include "query/density_points.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <skewdiff/model/limits.hpp>

#include "model/medium.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// The medium at t = 0, with each wall that moves at its furthest out among the times.
Problem widest_of(const Problem& problem, const std::vector<double>& times) {
  Problem widest = at_time(problem, 0);
  double& left = widest.layers.front().left;
  double& right = widest.layers.back().right;
  for (const double t : times) {
    if (problem.left_wall.position) left = std::min(left, (*problem.left_wall.position)(0, t));
    if (problem.right_wall.position) right = std::max(right, (*problem.right_wall.position)(0, t));
  }
  return widest;
}

/// The landmarks, the jumps, and the places where a load that dies out is above 1e-6 of its peak.
std::vector<double> places_of_interest(const Medium& medium) {
  std::vector<double> places = landmarks_of(medium.original());
  for (const Segment& segment : medium.segments()) {
    if (segment.left > medium.problem().left()) places.push_back(segment.left);
    if (holds_infinite_amount(medium.original().layers[segment.layer])) continue;
    const Layer& layer = medium.layer_of(segment);
    for (const Profile& load : {layer.initial, layer.source}) {
      double peak = 0;
      for (const double x : segment.breaks) peak = std::max(peak, std::abs(load(x)));
      std::ranges::copy_if(segment.breaks, std::back_inserter(places),
                           [&](double x) { return std::abs(load(x)) > 1e-6 * peak; });
    }
  }
  return places;
}

/// The whole medium, but on an unbounded side only as far as the drift and 6 spreads carry.
std::array<double, 2> occupied_span(const Medium& medium, double latest) {
  const Problem& problem = medium.problem();
  std::array<double, 2> span{problem.left(), problem.right()};
  if (!problem.is_unbounded()) return span;
  const auto [lowest, highest] = std::ranges::minmax(places_of_interest(medium));
  const double time = latest > 0 ? latest : natural_time(medium.original());
  const auto reach = [&](const Segment& segment, double x, double outward) {
    const Layer& layer = medium.layer_of(segment);
    return 6 * std::sqrt(2 * layer.diffusivity(x) * time) +
           std::max(0.0, outward * layer.drift(x)) * time;
  };
  if (problem.left_wall.is_unbounded()) {
    span[left_side] =
        std::max(span[left_side], lowest - reach(medium.segments().front(), lowest, -1));
  }
  if (problem.right_wall.is_unbounded()) {
    span[right_side] =
        std::min(span[right_side], highest + reach(medium.segments().back(), highest, 1));
  }
  return span;
}

/// `cells` + 1 even places, and more around a release of this spread that lies among them.
std::vector<double> places_between(double left, double right, int cells, double start,
                                   double spread) {
  const double length = right - left;
  std::vector<double> places(static_cast<std::size_t>(cells) + 1, right);
  for (std::size_t i = 0; i + 1 < places.size(); ++i)
    places[i] = left + length * static_cast<double>(i) / cells;
  if (spread > 0) places.push_back(start);
  // Eight to a spread out to three spreads, then ever wider until the even places are as close.
  for (double offset = 0, gap = spread / 8; gap > 0 && gap < length / cells / 2;
       offset += gap, gap = std::max(gap, offset / 24)) {
    for (const double x : {start - offset, start + offset})
      places.push_back(std::clamp(x, left, right));
  }
  std::ranges::sort(places);
  const auto coincide = [&](double a, double b) { return b - a < 1e-14 * length; };
  places.erase(std::unique(places.begin(), places.end(), coincide), places.end());
  places.back() = right;
  return places;
}

}  // namespace

std::vector<Point> default_points(const Problem& problem, const std::vector<double>& times) {
  const double earliest =
      std::ranges::min(times, {}, [](double t) { return t > 0 ? t : HUGE_VAL; });
  const double latest = std::ranges::max(times);
  const Problem widest = widest_of(problem, times);
  const Medium medium(widest, {latest});
  const auto [first, last] = occupied_span(medium, latest);
  // A cap is too thin for points of its own.
  std::span<const Segment> segments = medium.segments();
  if (medium.cap(left_side)) segments = segments.subspan(1);
  if (medium.cap(right_side)) segments = segments.first(segments.size() - 1);

  std::vector<Point> points;
  for (const Segment& segment : segments) {
    const double left = &segment == &segments.front() ? first : segment.left;
    const double right = &segment == &segments.back() ? last : segment.right;
    const double share =
        std::max((right - left) / (last - first), 0.5 / static_cast<double>(segments.size()));
    const auto cells = static_cast<int>(std::max(1.0, std::round(200 * share)));
    const double start = problem.start.left;
    const bool holds_start =
        problem.start.is_point() && segment.left <= start && start <= segment.right;
    const double spread =
        holds_start ? std::sqrt(2 * medium.diffusivity(segment, start) * earliest) : 0;
    for (const double x : places_between(left, right, cells, start, spread))
      points.push_back({x, x == right});
  }
  const auto diverges = [&](std::size_t side) {
    return medium.cap(side) && medium.cap(side)->density_exponent < 0;
  };
  if (diverges(right_side)) points.pop_back();
  if (diverges(left_side)) points.erase(points.begin());
  return points;
}

std::vector<Point> points_at(const Problem& problem, const std::vector<double>& x) {
  if (x.size() > limits::grid_points)
    refuse("--x has {} values; allowed: up to {}", x.size(), limits::grid_points);
  const double left = problem.left_wall.position ? -HUGE_VAL : problem.left();
  const double right = problem.right_wall.position ? HUGE_VAL : problem.right();
  std::vector<Point> points;
  for (const double place : x) {
    if (!(place >= left && place <= right && std::abs(place) <= limits::largest_magnitude)) {
      refuse("--x {} is outside the medium; it must lie within [{}, {}]", place,
             std::max(left, -limits::largest_magnitude),
             std::min(right, limits::largest_magnitude));
    }
    if (place == left || place == right) {
      const auto cap = wall_cap(at_time(problem, 0), place == left ? left_side : right_side);
      if (cap && cap->density_exponent < 0) {
        refuse(
            "--x {} is on a wall where D falls to 0 and the density is infinite; give a place "
            "inside",
            place);
      }
    }
    points.push_back({place});
  }
  return points;
}

}  // namespace skewdiff
