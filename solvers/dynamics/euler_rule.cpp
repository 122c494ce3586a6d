#include "solvers/dynamics/euler_rule.hpp"

#include <algorithm>
#include <cmath>

namespace skewdiff {

EulerRule::EulerRule(const Medium& medium, double time_step)
    : medium_(medium), time_step_(time_step) {
  for (const Segment& segment : medium.segments()) {
    for (std::size_t i = 1; i < segment.breaks.size(); ++i)
      pieces_.push_back({segment.breaks[i - 1], segment.breaks[i], &segment});
  }
}

std::size_t EulerRule::piece_at(double x) const {
  const auto after = std::ranges::upper_bound(pieces_, x, {}, &Piece::left);
  return after == pieces_.begin() ? 0 : static_cast<std::size_t>(after - pieces_.begin()) - 1;
}

EulerMove EulerRule::move(std::size_t piece, double x) {
  const auto& [left, right, segment] = pieces_[piece];
  const Layer& layer = medium_.layer_of(*segment);
  x = std::clamp(x, left, right);
  double velocity = layer.drift(x);
  // A piece that is as narrow as rounding holds a jump, which exerts no force on a walker.
  if (!segment->is_uniform && right - left > 1e-10 * (segment->right - segment->left)) {
    if (piece != differentiated_) differentiate(piece);
    velocity += rule_.interpolate(gradient_drift_, 2 * (x - left) / (right - left) - 1);
  }
  return {velocity * time_step_, std::sqrt(2 * medium_.diffusivity(*segment, x) * time_step_),
          layer.decay(x) * time_step_};
}

void EulerRule::differentiate(std::size_t piece) {
  const auto& [left, right, segment] = pieces_[piece];
  std::array<double, slope_nodes> diffusivity{};
  std::array<double, slope_nodes> potential{};
  for (std::size_t i = 0; i < slope_nodes; ++i) {
    const double x = std::lerp(left, right, (1 + rule_.node(i)) / 2);
    diffusivity[i] = medium_.diffusivity(*segment, x);
    potential[i] = medium_.layer_of(*segment).potential(x);
  }
  for (std::size_t i = 0; i < slope_nodes; ++i) {
    gradient_drift_[i] = (medium_.problem().alpha * rule_.slope(diffusivity, i) -
                          diffusivity[i] * rule_.slope(potential, i)) *
                         2 / (right - left);
  }
  differentiated_ = piece;
}

}  // namespace skewdiff
