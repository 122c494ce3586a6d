#include "solvers/volumes/mesh.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <skewdiff/model/limits.hpp>

#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// A cell may span this share of its distance from the start, in ξ = ∫ dx/√D.
constexpr double grading = 0.6;
constexpr double largest_peclet = 2;
constexpr double fewest_cells = 6;

/// The nodes that the start and the wanted points add.
std::vector<double> landmarks(const Medium& medium, std::span<const Point> points) {
  const Start& start = medium.problem().start;
  std::vector<double> places;
  if (start.is_given()) places = {start.left, start.right};
  for (const Point& point : points) places.push_back(point.x);
  return places;
}

std::vector<double> with_landmarks(const std::vector<double>& nodes,
                                   const std::vector<double>& places) {
  const auto first = std::ranges::upper_bound(places, nodes.front());
  std::vector<double> merged;
  std::merge(nodes.begin(), nodes.end(), first, std::lower_bound(first, places.end(), nodes.back()),
             std::back_inserter(merged));
  merged.erase(std::unique(merged.begin(), merged.end()), merged.end());
  return merged;
}

class Grading {
 public:
  Grading(const Medium& medium, const Mesh& coarse, double earliest)
      : medium_(medium), finest_(std::sqrt(earliest)) {
    // Fine structure spreads from the ends of the start, and from boundaries within it.
    // Without a start, matter may be anywhere. A ring's seam passes on what the other end has.
    const Problem& problem = medium.problem();
    const Start start =
        problem.start.is_given() ? problem.start : Start(1, problem.left(), problem.right());
    double xi = 0;
    for (std::size_t k = 0; k < coarse.size(); ++k) {
      const Segment& segment = medium.segments()[k];
      for (std::size_t i = 0; i < coarse[k].size(); ++i) {
        const double x = coarse[k][i];
        if (i > 0) xi += medium.root_time(segment, coarse[k][i - 1], x);
        depths_.push_back(xi);
        const bool is_boundary = x == segment.left || x == segment.right;
        const bool is_seam = problem.is_ring() && (x == problem.left() || x == problem.right());
        if (x == start.left || x == start.right || is_seam ||
            (is_boundary && start.left < x && x < start.right)) {
          foci_.push_back(xi);
        }
      }
    }
    coarsest_ = xi / fewest_cells;
    const Segment& first = medium.segments().front();
    centre_ =
        std::min(first.right, finest_ * std::sqrt(medium.diffusivity(first, first.left))) / 16;
  }

  Mesh refine(const Mesh& coarse) {
    Mesh mesh(coarse.size());
    std::size_t node = 0;
    for (std::size_t k = 0; k < coarse.size(); ++k, ++node) {
      mesh[k].push_back(coarse[k].front());
      for (std::size_t i = 1; i < coarse[k].size(); ++i, ++node) {
        extend(mesh[k], medium_.segments()[k], coarse[k][i], depths_[node], depths_[node + 1]);
      }
    }
    return mesh;
  }

 private:
  double distance(double from, double to) const {
    const auto next = std::ranges::upper_bound(foci_, std::midpoint(from, to));
    const double ahead = next == foci_.end() ? std::numeric_limits<double>::infinity() : *next - to;
    return next == foci_.begin() ? ahead : std::min(ahead, from - next[-1]);
  }

  /// How many cells the interval needs if they are all as fine as its finest.
  double need(const Segment& segment, double from, double to, double xi_from, double xi_to) const {
    const double width = std::min(coarsest_, grading * std::max(finest_, distance(xi_from, xi_to)));
    double cells =
        std::max((xi_to - xi_from) / width, medium_.peclet(segment, from, to) / largest_peclet);
    // Decay makes a boundary layer of width 1/√k in ξ, around each focus.
    const double decay = medium_.layer_of(segment).decay(std::midpoint(from, to));
    if (decay > 0) {
      cells = std::max(cells, (xi_to - xi_from) / std::max(1 / std::sqrt(decay),
                                                           grading * distance(xi_from, xi_to)));
    }
    if (medium_.problem().geometry != Geometry::slab)
      cells = std::max(cells, (to - from) / (from > 0 ? from : centre_));
    return cells;
  }

  void extend(std::vector<double>& nodes, const Segment& segment, double to, double xi_from,
              double xi_to) {
    const double from = nodes.back();
    const double cells = need(segment, from, to, xi_from, xi_to);
    if (cells <= 1 || to - from < 1e-11 * std::max(std::abs(from), std::abs(to))) {
      nodes.push_back(to);
      if (++cells_ > limits::sites / 2) {
        throw AccuracyError(
            fmt::format("the mesh needs more than {} cells; lower the drift or ask for later times",
                        limits::sites / 2));
      }
      return;
    }
    // Halves, but a third first where three cells are enough.
    const double middle = std::lerp(from, to, cells > 2 && cells <= 3 ? 1.0 / 3 : 0.5);
    const double xi_middle = xi_from + medium_.root_time(segment, from, middle);
    extend(nodes, segment, middle, xi_from, xi_middle);
    extend(nodes, segment, to, xi_middle, xi_to);
  }

  const Medium& medium_;
  double finest_;               ///< √(earliest time)
  double coarsest_ = 0;         ///< in ξ
  double centre_ = 0;           ///< the largest radius of a cell at the centre
  std::vector<double> depths_;  ///< ξ of each coarse node
  std::vector<double> foci_;
  std::size_t cells_ = 0;
};

}  // namespace

Mesh graded_mesh(const Medium& medium, double earliest, std::span<const Point> points) {
  std::vector<double> places = landmarks(medium, points);
  places.insert(places.end(), medium.start_breaks().begin(), medium.start_breaks().end());
  std::ranges::sort(places);
  Mesh coarse;
  coarse.reserve(medium.segments().size());
  for (const Segment& segment : medium.segments())
    coarse.push_back(with_landmarks(segment.breaks, places));
  return Grading(medium, coarse, earliest).refine(coarse);
}

Mesh uniform_mesh(const Medium& medium, std::size_t cells, std::span<const Point> points) {
  const std::size_t layers = medium.problem().layers.size();
  if (cells < 1 || cells > limits::sites / 2 / layers) {
    refuse("--cells {} is not allowed; it must be from 1 to {}", cells, limits::sites / 2 / layers);
  }
  std::vector<double> places = landmarks(medium, points);
  for (const Layer& layer : medium.problem().layers) {
    for (std::size_t i = 1; i < cells; ++i) {
      places.push_back(
          std::lerp(layer.left, layer.right, static_cast<double>(i) / static_cast<double>(cells)));
    }
  }
  std::ranges::sort(places);
  Mesh mesh;
  for (const Segment& segment : medium.segments())
    mesh.push_back(with_landmarks({segment.left, segment.right}, places));
  return mesh;
}

std::size_t cell_count(const Mesh& mesh) {
  std::size_t count = 0;
  for (const auto& nodes : mesh) count += nodes.size() - 1;
  return count;
}

}  // namespace skewdiff
