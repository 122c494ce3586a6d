#include "solvers/dynamics/euler_transition.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace skewdiff {

bool stays_inside(const PiecewiseBasis& basis, const StepOrigin& origin, const EulerMove& move) {
  const double to_left = origin.edge - basis.edges()[origin.element] + origin.offset;
  const double to_right = basis.edges()[origin.element + 1] - origin.edge - origin.offset;
  return std::min(to_left + std::min(move.mean, 0.0), to_right - std::max(move.mean, 0.0)) >
         step_reach * move.spread;
}

TransitionIntegrator::TransitionIntegrator(const Problem& problem, const PiecewiseBasis& basis)
    : problem_(problem),
      basis_(basis),
      rule_(NodalRule::gauss(basis.terms() + 7)),
      legendre_(basis.terms()),
      moments_(basis.terms()),
      taylor_(2 * basis.terms()) {
  transition_.before.resize(basis.terms());
}

const Transition& TransitionIntegrator::from(const StepOrigin& origin, const EulerMove& move) {
  Transition& result = transition_;
  const std::size_t terms = basis_.terms();
  result.elements.assign(1, origin.element);
  result.changes.assign(terms, 0);
  result.fates = {};
  const double scale = 2 / basis_.width(origin.element);
  const double xi = (origin.edge - basis_.edges()[origin.element] + origin.offset) * scale - 1;
  legendre_values(xi, result.before);
  const StepDensity density(problem_.geometry, origin.x(), move, rule_);
  if (stays_inside(basis_, origin, move)) {
    find_moments(density, move, scale);
    expand_in_moments(xi);
  } else {
    integrate_over_images(origin, density, move.spread);
    for (std::size_t k = 1; k < terms; ++k) result.changes[k] -= result.before[k];
    // The element loses exactly what the others and the walls gain.
    result.changes[0] = -result.fates[left_side] - result.fates[right_side];
    for (std::size_t i = terms; i < result.changes.size(); i += terms)
      result.changes[0] -= result.changes[i];
  }
  if (move.hazard > 0) {
    const double survives = std::exp(-move.hazard);
    for (double& change : result.changes) change *= survives;
    for (double& fate : result.fates) fate *= survives;
    result.fates[decay_fate] = -std::expm1(-move.hazard);
    for (std::size_t k = 0; k < terms; ++k)
      result.changes[k] -= result.fates[decay_fate] * result.before[k];
  }
  return result;
}

/// E[ε^j] for j > 0, where ε is the change in ξ.
void TransitionIntegrator::find_moments(const StepDensity& density, const EulerMove& move,
                                        double scale) {
  if (problem_.geometry != Geometry::slab) {
    std::ranges::fill(moments_, 0);
    density.integrate(-HUGE_VAL, HUGE_VAL, [&](double change, double term) {
      for (double& moment : moments_) moment += std::exchange(term, term * change * scale);
    });
    return;
  }
  // E[ε^j] = m E[ε^(j−1)] + (j − 1) σ² E[ε^(j−2)] for a normal ε.
  const double variance = move.spread * scale * move.spread * scale;
  moments_[0] = 1;
  moments_[1] = move.mean * scale;
  for (std::size_t j = 2; j < moments_.size(); ++j) {
    moments_[j] =
        moments_[1] * moments_[j - 1] + static_cast<double>(j - 1) * variance * moments_[j - 2];
  }
}

/// With P_k(ξ + ε) = Σ_j c_kj ε^j, the change is Σ_(j>0) c_kj E[ε^j]. That is exact, and takes no
/// difference of nearly equal numbers.
void TransitionIntegrator::expand_in_moments(double xi) {
  const std::size_t terms = basis_.terms();
  // Legendre's recurrence, on polynomials in ε.
  std::ranges::fill(taylor_, 0);
  std::span now = std::span(taylor_).first(terms);
  std::span other = std::span(taylor_).last(terms);
  now[0] = 1;
  for (std::size_t k = 1; k < terms; ++k) {
    const double rise = static_cast<double>(2 * k - 1) / static_cast<double>(k);
    other[0] = rise * xi * now[0] - (rise - 1) * other[0];
    for (std::size_t j = 1; j <= k; ++j) {
      other[j] = rise * (xi * now[j] + now[j - 1]) - (rise - 1) * other[j];
      transition_.changes[k] += other[j] * moments_[j];
    }
    std::swap(now, other);
  }
}

void TransitionIntegrator::integrate_over_images(const StepOrigin& origin,
                                                 const StepDensity& density, double spread) {
  // The changes that lead to the walls.
  const double left = problem_.left() - origin.edge - origin.offset;
  const double right = problem_.right() - origin.edge - origin.offset;
  const double length = problem_.right() - problem_.left();
  // Image n covers [left + n · length, right + n · length]. Past a reflecting wall comes a mirrored
  // one, which ends at the image of the other wall.
  double first = std::floor((density.lowest() - left) / length);
  double last = std::floor((density.highest() - left) / length);
  const bool left_absorbs = problem_.left_wall.is_open();
  const bool right_absorbs = problem_.right_wall.is_open();
  if (left_absorbs || right_absorbs) {
    first = std::max(first, left_absorbs ? 0.0 : -1.0);
    last = std::min(last, right_absorbs ? 0.0 : 1.0);
    transition_.fates[left_absorbs ? left_side : right_side] +=
        density.below(left_absorbs ? left : left - length);
    transition_.fates[right_absorbs ? right_side : left_side] +=
        density.above(right_absorbs ? right : right + length);
  }
  for (double n = first; n <= last; ++n) {
    const bool is_mirrored = !problem_.is_ring() && std::fmod(n, 2) != 0;
    const double mirror = n < 0 ? 2 * left + (n + 1) * length : 2 * right + (n - 1) * length;
    integrate_over_image(
        origin, density, spread,
        is_mirrored ? Image{mirror + origin.offset, -1} : Image{n * length - origin.offset, 1});
  }
}

void TransitionIntegrator::integrate_over_image(const StepOrigin& origin,
                                                const StepDensity& density, double spread,
                                                const Image& image) {
  // All places y here are measured from the origin's edge.
  const auto place_of = [&](double change) { return image.sign * (change - image.shift); };
  const auto change_to = [&](double y) { return image.shift + image.sign * y; };
  const auto [low, high] = std::minmax({place_of(density.lowest()), place_of(density.highest())});
  // A Brownian bridge touches a wall at the distances a and b with the probability e^(−2ab/σ²).
  const auto touches = [&](std::size_t side, double y) {
    if (!problem_.bd.bridge || !wall_at(problem_, side).is_open()) return 0.0;
    const double wall = (side == left_side ? problem_.left() : problem_.right()) - origin.edge;
    return std::exp(-2 * (origin.offset - wall) * (y - wall) / (spread * spread));
  };
  for (std::size_t element = basis_.element_at({origin.edge + low, true});
       element < basis_.elements() && basis_.edges()[element] - origin.edge < high; ++element) {
    const double begin = basis_.edges()[element] - origin.edge;
    const double end = basis_.edges()[element + 1] - origin.edge;
    if (end <= low) continue;
    const std::span<double> changes = changes_in(element);
    const auto [from, to] = std::minmax({change_to(begin), change_to(end)});
    density.integrate(from, to, [&](double change, double lands) {
      const double y = place_of(change);
      // One uniform number decides both walls, from its two ends, and the right one prevails.
      const double at_right = touches(right_side, y);
      const double at_left = std::min(touches(left_side, y), 1 - at_right);
      transition_.fates[left_side] += lands * at_left;
      transition_.fates[right_side] += lands * at_right;
      legendre_values(2 * (y - begin) / (end - begin) - 1, legendre_);
      add_multiple(changes, lands * (1 - at_right - at_left), legendre_);
    });
  }
}

std::span<double> TransitionIntegrator::changes_in(std::size_t element) {
  std::vector<std::size_t>& elements = transition_.elements;
  const auto index =
      static_cast<std::size_t>(std::ranges::find(elements, element) - elements.begin());
  if (index == elements.size()) {
    elements.push_back(element);
    transition_.changes.resize(elements.size() * basis_.terms());
  }
  return std::span(transition_.changes).subspan(index * basis_.terms(), basis_.terms());
}

}  // namespace skewdiff
