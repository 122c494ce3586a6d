#include "solvers/dynamics/euler_mesh.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <skewdiff/model/errors.hpp>

namespace skewdiff {
namespace {

constexpr std::size_t most_euler_elements = 20'000;

/// An edge towards which elements shrink to `width`.
struct GradedEdge {
  double x;
  double width;
};

/// How far the rule is from smooth on the scale of a step around x, as a share of the spread σ:
/// the larger of its 6th and 7th differences at the spacing σ, which see a kink and a jump.
double roughness(EulerRule& rule, double x, double spread) {
  constexpr std::array<double, 8> even{1, -5, 9, -5, -5, 9, -5, 1};
  constexpr std::array<double, 8> odd{-1, 7, -21, 35, -35, 21, -7, 1};
  std::array<double, 6> differences{};
  for (std::size_t k = 0; k < even.size(); ++k) {
    const EulerMove move = rule.move(x + (static_cast<double>(k) - 3.5) * spread);
    const std::array parts{move.mean / spread, move.spread / spread, std::exp(-move.hazard)};
    for (std::size_t i = 0; i < parts.size(); ++i) {
      differences[2 * i] += even[k] * parts[i] / 4;
      differences[2 * i + 1] += odd[k] * parts[i] / 20;
    }
  }
  return std::abs(std::ranges::max(differences, {}, [](double d) { return std::abs(d); }));
}

/// The walls, the ends of segments, and the places inside where the rule is rough.
std::vector<GradedEdge> rough_places(EulerRule& rule, double tolerance) {
  const auto& pieces = rule.pieces();
  const double length = pieces.back().right - pieces.front().left;
  // On a ring the ends are one place. Elsewhere the finer of their two widths does little harm.
  const double at_ends =
      2 * std::min(rule.move(pieces.front().left).spread, rule.move(pieces.back().right).spread);
  std::vector<GradedEdge> edges{{pieces.front().left, at_ends}};
  double examined = pieces.front().left;
  for (std::size_t i = 1; i < pieces.size(); ++i) {
    const double x = pieces[i].left;
    const bool is_interface = pieces[i].segment != pieces[i - 1].segment;
    const double spread = std::sqrt(2 * rule.time_step() *
                                    std::min(rule.medium().diffusivity(*pieces[i - 1].segment, x),
                                             rule.medium().diffusivity(*pieces[i].segment, x)));
    if (!is_interface && (x - examined < spread / 2 || x - edges.back().x < 2 * spread)) continue;
    examined = x;
    // A roughness a leaves a layer of height a and width σ in the law. Missing it changes the flow
    // of a step by a²σ, beside the σ²/length that diffusion carries.
    const bool matters =
        std::pow(roughness(rule, x, spread), 2) * length > 1e-3 * tolerance * spread;
    if (matters || is_interface) edges.push_back({x, matters ? 2 * spread : length});
  }
  edges.push_back({pieces.back().right, at_ends});
  return edges;
}

/// Lets the elements shrink towards x as well.
void grade_towards(std::vector<GradedEdge>& edges, double x, double width) {
  const auto after = std::ranges::lower_bound(edges, x, {}, &GradedEdge::x);
  for (const auto near : {after, after == edges.begin() ? after : after - 1}) {
    if (near == edges.end() || std::abs(near->x - x) > width / 4) continue;
    near->width = std::min(near->width, width);
    return;
  }
  edges.insert(after, {x, width});
}

/// A start has spread by σ√n after n steps, so each of its edges is as sharp as that.
void grade_towards_start(std::vector<GradedEdge>& edges, EulerRule& rule, double first_step) {
  const Medium& medium = rule.medium();
  const Start& start = medium.problem().start;
  const auto width_at = [&](double x) { return 2 * rule.move(x).spread * std::sqrt(first_step); };
  for (const double x : {start.left, start.right}) grade_towards(edges, x, width_at(x));
  const std::vector<double>& breaks = medium.start_breaks();
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    // Breaks crowd where the density has a jump, a kink or a narrow peak.
    grade_towards(edges, breaks[i],
                  std::max(width_at(breaks[i]), 16 * (breaks[i] - breaks[i - 1])));
  }
}

class EulerMesher {
 public:
  EulerMesher(EulerRule& rule, int refinement) : rule_(rule), scale_(std::ldexp(1.0, -refinement)) {
    // ∫ (|μ|/D + 2|D′|/D + 2√(k/D)) dx bounds the change in the logarithm of a steady density.
    for (std::size_t i = 0; i < rule.pieces().size(); ++i) {
      const EulerRule::Piece& piece = rule.pieces()[i];
      const EulerMove middle = rule.move(i, std::midpoint(piece.left, piece.right));
      const double rate = 2 * std::abs(middle.mean) / (middle.spread * middle.spread) +
                          std::sqrt(8 * middle.hazard) / middle.spread;
      const double gain = rule.move(i, piece.right).spread / rule.move(i, piece.left).spread;
      variation_.push_back(variation_.back() + rate * (piece.right - piece.left) +
                           4 * std::abs(std::log(gain)));
    }
  }

  /// Appends the edges in (from, to], which lies between two graded edges.
  void divide(double from, double to, const GradedEdge& before, const GradedEdge& after,
              std::vector<double>& edges) {
    const double middle = std::midpoint(from, to);
    const double width = to - from;
    const double allowed =
        scale_ * std::min({before.width + (from - before.x), after.width + (after.x - to),
                           8 * width / (variation_to(to) - variation_to(from))});
    if (width > std::max(allowed, std::max(2 * scale_, 1.0) * rule_.move(middle).spread) * 1.01 &&
        from < middle && middle < to) {
      divide(from, middle, before, after, edges);
      divide(middle, to, before, after, edges);
      return;
    }
    edges.push_back(to);
    if (edges.size() > most_euler_elements) {
      throw AccuracyError(
          fmt::format("the law of --model bd needs more than {} elements, and they run out at x = "
                      "{:.6g}; use a longer bd.time_step, a larger --tol or --walkers N",
                      most_euler_elements, to));
    }
  }

 private:
  double variation_to(double x) const {
    const std::size_t i = rule_.piece_at(x);
    const EulerRule::Piece& piece = rule_.pieces()[i];
    return std::lerp(variation_[i], variation_[i + 1],
                     (x - piece.left) / (piece.right - piece.left));
  }

  EulerRule& rule_;
  double scale_;
  std::vector<double> variation_{0};  ///< up to the start of each piece
};

}  // namespace

std::vector<double> euler_mesh(EulerRule& rule, double first_step, double tolerance,
                               int refinement) {
  std::vector<GradedEdge> graded = rough_places(rule, tolerance);
  grade_towards_start(graded, rule, first_step);
  // No edge may ask for wider elements than its neighbour's grading allows there.
  const auto limit = [](GradedEdge& edge, const GradedEdge& other) {
    edge.width = std::min(edge.width, other.width + std::abs(edge.x - other.x));
  };
  for (int lap = 0; lap < 2; ++lap) {
    for (std::size_t i = 1; i < graded.size(); ++i) limit(graded[i], graded[i - 1]);
    for (std::size_t i = graded.size(); i-- > 1;) limit(graded[i - 1], graded[i]);
    graded.front().width = graded.back().width =
        std::min(graded.front().width, graded.back().width);
  }
  EulerMesher mesher(rule, refinement);
  std::vector<double> edges{graded.front().x};
  for (std::size_t i = 1; i < graded.size(); ++i)
    mesher.divide(graded[i - 1].x, graded[i].x, graded[i - 1], graded[i], edges);
  return edges;
}

}  // namespace skewdiff
