#include "solvers/changing/element_mesh.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/breaks.hpp"

namespace skewdiff {
namespace {

/// An element may span this Péclet number, unless that takes more than so many elements. Beyond
/// them, refinement finds the places that the matter reaches.
constexpr double element_peclet = 16;
constexpr double most_elements_for_drift = 128;

/// A stretch between two cuts. Lengths are measured in ξ = ∫ dx/√D, in which a front of age t has
/// the width √(2t) in every layer.
struct Stretch {
  MeshElement whole;
  double length = 0;
  double peclet = 0;
  std::array<double, 2> end_width{HUGE_VAL, HUGE_VAL};  ///< that an element may have at each end
};

Stretch measured(const Scene& scene, MeshElement whole, const std::vector<double>& times) {
  const Layer& layer = scene.problem.layers[scene.zones[whole.zone].layer];
  const bool changes = layer.diffusivity.depends_on_time() || layer.drift.depends_on_time() ||
                       layer.potential.depends_on_time();
  const double width = whole.right - whole.left;
  const double middle = std::midpoint(whole.left, whole.right);
  Stretch stretch{whole};
  double least = HUGE_VAL;
  double mean = 0;
  const std::size_t count = changes ? times.size() : 1;
  for (const double t : std::span(times).first(count)) {
    const double d = layer.diffusivity(middle, t);
    const double rise =
        layer.potential(middle + width / 4, t) - layer.potential(middle - width / 4, t);
    const double peclet = std::abs(layer.drift(middle, t) * width / d - 2 * rise);
    // A place that a wall has passed need not have a value any more.
    if (!(d > 0) || !std::isfinite(d + peclet)) continue;
    least = std::min(least, d);
    mean += d / static_cast<double>(count);
    stretch.peclet = std::max(stretch.peclet, peclet);
  }
  stretch.length = width / std::sqrt(std::max(least, mean / 100));
  return stretch;
}

/// The least age at which a front that sets out after t = 0 matters: the time from a jump to the
/// next result or the next jump, or the time in which the problem changes smoothly.
double youngest_front(const Timeline& timeline, std::span<const double> times) {
  double age = HUGE_VAL;
  double last_jump = 0;
  std::vector<double> durations;
  for (std::size_t i = 1; i < timeline.stops.size(); ++i) {
    const Stop& stop = timeline.stops[i];
    durations.push_back(stop.t - timeline.stops[i - 1].t);
    if (!stop.is_jump) continue;
    const auto next = std::ranges::upper_bound(times, stop.t * (1 + time_resolution));
    age = std::min({age, stop.t - last_jump, next == times.end() ? HUGE_VAL : *next - stop.t});
    last_jump = stop.t;
  }
  if (durations.size() < 4) return age;
  const auto quartile = durations.begin() + std::ssize(durations) / 4;
  std::ranges::nth_element(durations, quartile);
  return std::min(age, *quartile);
}

std::vector<Stretch> stretches_of(const Scene& scene, double first_width, double later_width) {
  const Problem& problem = scene.problem;
  const std::vector<double> times = scene.timeline.samples();
  const double start = problem.start.is_point() ? problem.start.left : NAN;
  std::vector<Stretch> stretches;
  for (std::size_t z = 0; z < scene.zones.size(); ++z) {
    std::vector<double> cuts = scene.zones[z].cuts;
    const std::size_t first = stretches.size();
    // A start that is all but on a cut takes that cut for its own.
    double focus = start;
    const auto after = std::ranges::upper_bound(cuts, start);
    if (after != cuts.begin() && after != cuts.end()) {
      const double nearer = start - after[-1] < *after - start ? after[-1] : *after;
      const double length = measured(scene, {z, after[-1], *after}, times).length;
      if (std::abs(start - nearer) <
          (*after - after[-1]) * std::min(first_width / length, 1.0) / 8) {
        focus = nearer;
      } else {
        cuts.insert(after, start);
      }
    }
    const Profile& initial = problem.layers[scene.zones[z].layer].initial;
    const bool starts_at_cuts = problem.start.density || initial.depends_on_x();
    for (std::size_t i = 1; i < cuts.size(); ++i) {
      Stretch& stretch = stretches.emplace_back(measured(scene, {z, cuts[i - 1], cuts[i]}, times));
      for (const std::size_t side : both_sides) {
        if (cuts[i - 1 + side] == focus || (starts_at_cuts && cuts.size() < 64))
          stretch.end_width[side] = first_width;
      }
    }
    for (const std::size_t side : both_sides) {
      const bool is_outermost = side == left_side ? z == 0 : z + 1 == scene.zones.size();
      if (is_outermost && wall_at(problem, side).is_unbounded()) continue;
      // A drift leaves a boundary layer at the end of a zone.
      Stretch& stretch = side == left_side ? stretches[first] : stretches.back();
      stretch.end_width[side] =
          std::min({stretch.end_width[side], later_width, 8 * stretch.length / stretch.peclet,
                    problem.start.is_point() ? HUGE_VAL : first_width});
    }
  }
  // Around a small cylinder or sphere the profile changes over its radius.
  if (Stretch& inner = stretches.front();
      problem.geometry != Geometry::slab && problem.left() > 0) {
    inner.end_width[left_side] =
        std::min(inner.end_width[left_side],
                 inner.length * problem.left() / (inner.whole.right - problem.left()));
  }
  return stretches;
}

/// Lets each end know of all the others: an element may be wider by its distance from them.
void spread_grading(std::vector<Stretch>& stretches, bool is_ring) {
  for (const std::size_t from : both_sides) {
    double width = HUGE_VAL;
    for (std::size_t i = 0; i < (is_ring ? 2 : 1) * stretches.size(); ++i) {
      const std::size_t k = i % stretches.size();
      Stretch& stretch = stretches[from == left_side ? k : stretches.size() - 1 - k];
      width = stretch.end_width[from] = std::min(stretch.end_width[from], width);
      width = stretch.end_width[1 - from] =
          std::min(stretch.end_width[1 - from], width + stretch.length);
    }
  }
}

/// Appends the elements between two shares of a stretch.
void divide_stretch(const Stretch& stretch, double from, double to, double peclet,
                    ElementMesh& mesh) {
  const double allowed =
      std::min({stretch.end_width[left_side] / stretch.length + from,
                stretch.end_width[right_side] / stretch.length + 1 - to, peclet / stretch.peclet});
  const auto& [zone, left, right] = stretch.whole;
  const MeshElement element{zone, std::lerp(left, right, from), std::lerp(left, right, to)};
  if (to - from <= allowed || element.right - element.left < 64 * narrowest_piece(left, right)) {
    mesh.push_back(element);
    return;
  }
  divide_stretch(stretch, from, std::midpoint(from, to), peclet, mesh);
  divide_stretch(stretch, std::midpoint(from, to), to, peclet, mesh);
}

}  // namespace

ElementMesh first_mesh(const Scene& scene, std::span<const double> times, double tolerance) {
  // So many widths of a front fit into one element.
  const double fronts = 3.3 * std::pow(tolerance / 1e-6, 0.07);
  std::vector<Stretch> stretches =
      stretches_of(scene, fronts * std::sqrt(2 * times.front()),
                   fronts * std::sqrt(2 * youngest_front(scene.timeline, times)));
  spread_grading(stretches, scene.problem.is_ring());
  double total = 0;
  for (const Stretch& stretch : stretches) total += stretch.peclet;
  ElementMesh mesh;
  for (const Stretch& stretch : stretches)
    divide_stretch(stretch, 0, 1, std::max(element_peclet, total / most_elements_for_drift), mesh);
  return mesh;
}

ElementMesh refined_mesh(const ElementMesh& mesh, std::span<const double> roughness,
                         double threshold) {
  ElementMesh finer;
  for (std::size_t e = 0; e < mesh.size(); ++e) {
    finer.push_back(mesh[e]);
    const auto& [zone, left, right] = mesh[e];
    if (roughness[e] < threshold || right - left < 64 * narrowest_piece(left, right)) continue;
    finer.back().right = std::midpoint(left, right);
    finer.push_back({zone, finer.back().right, right});
  }
  return finer;
}

}  // namespace skewdiff
