#include "validation/data/likelihood.hpp"

#include <algorithm>
#include <cmath>

#include "model/medium.hpp"

namespace skewdiff {
namespace {

/// For a value of which nothing is known but that it underflows.
constexpr double log_of_nothing = -750;

void add_gauss_rule(std::span<const double> group, WeightedPoints& points) {
  const auto count = static_cast<double>(group.size());
  const auto add = [&](double at, double weight) {
    points.at.push_back(std::clamp(at, group.front(), group.back()));
    points.weights.push_back(weight);
  };
  if (group.front() == group.back()) return add(group.front(), count);
  // In shares of the group's width, so that no power overflows.
  const double width = group.back() - group.front();
  const auto moment = [&](double about, int power) {
    double sum = 0;
    for (const double value : group) {
      const double offset = (value - group.front()) / width - about;
      sum += offset * (power > 1 ? offset : 1) * (power > 2 ? offset : 1);
    }
    return sum / count;
  };
  const double mean = moment(0, 1);
  const double variance = moment(mean, 2);
  // The nodes are the roots of z² − (μ₃/μ₂) z − μ₂, the quadratic that is orthogonal to 1 and z.
  const double centre = moment(mean, 3) / variance / 2;
  const double radius = std::sqrt(centre * centre + variance);
  for (const double sign : {-1.0, 1.0}) {
    add(group.front() + width * (mean + centre + sign * radius),
        count * (1 - sign * centre / radius) / 2);
  }
}

}  // namespace

std::vector<SmoothPart> smooth_parts(const Problem& problem) {
  const Medium medium(problem);
  std::vector<SmoothPart> parts;
  for (const Segment& segment : medium.segments()) {
    parts.push_back({segment.left, segment.right,
                     segment.is_uniform && problem.layers[segment.layer].decay.is_constant() &&
                         problem.geometry == Geometry::slab});
  }
  // A medium cuts off an infinite layer.
  parts.front().left = problem.left();
  parts.back().right = problem.right();
  return parts;
}

WeightedPoints condensed(std::span<const double> sorted,
                         const std::function<double(double)>& group_end) {
  WeightedPoints points;
  for (auto first = sorted.begin(); first != sorted.end();) {
    const auto last = std::upper_bound(first, sorted.end(), std::max(*first, group_end(*first)));
    add_gauss_rule({first, last}, points);
    first = last;
  }
  return points;
}

std::vector<double> logs_with_tails(std::span<const double> points, std::span<const double> values,
                                    const TailForm& form) {
  std::vector<double> logs(values.size());
  std::ranges::transform(values, logs.begin(),
                         [](double value) { return value > 0 ? std::log(value) : log_of_nothing; });
  if (values.empty()) return logs;
  const auto peak = static_cast<std::size_t>(std::ranges::max_element(values) - values.begin());
  // Going down from 0 wraps round, which ends a loop as going up does.
  for (const std::size_t way : {std::size_t{1}, ~std::size_t{0}}) {
    const auto shape = [&](std::size_t i) {
      return (way == 1 ? form.after : form.before)(points[i], points[peak]);
    };
    const auto known = [&](std::size_t i) {
      return way != 1 && form.prefactor ? form.prefactor(points[i]) : 0;
    };
    std::size_t last = peak;
    for (std::size_t i = peak + way; i < values.size(); i += way) {
      if (values[i] > 0) {
        last = i;
        continue;
      }
      // The slope is taken over a fixed number of points. One that depended on the values would
      // jump as a fit changes them.
      std::size_t base = last;
      for (std::size_t k = 0; k < 3 + values.size() / 32 && base != peak; ++k) base -= way;
      const double slope =
          (logs[last] - known(last) - logs[base] + known(base)) / (shape(last) - shape(base));
      const double continued =
          logs[last] + known(i) - known(last) + slope * (shape(i) - shape(last));
      if (continued < logs[last] && std::isfinite(continued)) logs[i] = continued;
    }
  }
  return logs;
}

TailForm tails_in_time(double origin) {
  return {[origin](double time, double /*peak*/) { return 1 / (time - origin); },
          [](double time, double /*peak*/) { return time; },
          [origin](double time) { return -1.5 * std::log(time - origin); }};
}

TailForm tails_in_space() {
  const auto square = [](double x, double peak) { return (x - peak) * (x - peak); };
  return {square, square};
}

}  // namespace skewdiff
