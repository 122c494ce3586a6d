#include "model/vanishing_diffusivity.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "model/quantity.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

double edge_of(const Layer& layer, std::size_t side) {
  return side == left_side ? layer.left : layer.right;
}

/// The step from the wall to the cap's inner edge. It is a power of two, and 2^16 spacings of the
/// doubles there or more, so that it is exact and a formula keeps five digits at that distance.
double cap_step(const Layer& layer, std::size_t side) {
  const double thickness = layer.right - layer.left;
  const double least = std::max(2e-13 * (std::isfinite(thickness) ? thickness : 1),
                                0x1p-35 * std::abs(edge_of(layer, side)));
  return std::ldexp(side == left_side ? 1.0 : -1.0, std::ilogb(least));
}

/// The rounding of x at the wall, over the width of the cap.
double relative_rounding(double edge, double step) {
  return std::numeric_limits<double>::epsilon() * std::abs(edge / step);
}

/// An exponent within the noise of its measurement of a multiple of 1/60 is that multiple.
double tidied(double exponent, double noise) {
  const double nearest = std::round(60 * exponent) / 60;
  return std::abs(exponent - nearest) <= 1e-9 + noise ? nearest : exponent;
}

}  // namespace

bool diffusivity_vanishes(const Layer& layer, std::size_t side) {
  const double wall = edge_of(layer, side);
  if (!layer.diffusivity.depends_on_x() || !std::isfinite(wall)) return false;
  const double step = cap_step(layer, side);
  if (!(std::abs(step) < 1e-3 * (layer.right - layer.left))) return false;
  const double inside = layer.diffusivity(wall + step);
  const double at_wall = layer.diffusivity(wall);
  // D ∝ d^p. A value that the rounding of d can explain is 0, as is the root of a d that it has
  // made negative. Where D is level, what lies on the wall is the other side of a jump.
  const double p = std::log2(layer.diffusivity(wall + 2 * step) / inside);
  const double noise = inside * std::pow(8 * relative_rounding(wall, step), std::min(p, 1.0));
  return inside > 0 && (at_wall == 0 || (p > 0.015 && !(std::abs(at_wall) > noise)));
}

std::optional<WallCap> wall_cap(const Problem& problem, std::size_t side) {
  const Layer& layer = side == left_side ? problem.layers.front() : problem.layers.back();
  if (!diffusivity_vanishes(layer, side)) return std::nullopt;
  const Wall& wall = wall_at(problem, side);
  const double edge = edge_of(layer, side);
  const double step = cap_step(layer, side);
  const double d = layer.diffusivity(edge + step);
  // D ∝ d^p. The drift adds β = v d/D to the exponent μ of the equilibrium weight w, and the
  // conductivity D w goes as d^γ.
  const double rounding = relative_rounding(edge, step);
  const double measured = std::log2(layer.diffusivity(edge + 2 * step) / d);
  const double p = tidied(measured, 8 * rounding);
  const double beta = layer.drift(edge + step) * step / d;
  const double mu = tidied(p * (problem.alpha - 1) + beta, 8 * rounding * std::abs(beta));
  const double gamma = mu + p;
  const auto reject = [&](std::string_view reason) {
    refuse(
        "the diffusivity falls to 0 at walls.{} (x = {}) as the distance to the power {:.3g}, {}",
        side_name(side), edge, p, reason);
  };
  // Feller's classification: the wall is reached if ∫ dx/(D w) and ∫ dx/√D converge, and can hold
  // the particles back if ∫ w dx does.
  if (p >= 2) reject("so this wall cannot be reached; end the layer a little short of it");
  if ((p > 1 && std::abs(beta) > 1e-3) || (problem.geometry != Geometry::slab && edge == 0))
    reject("and a drift or the centre there hides that law; end the layer a little short of it");
  if (wall.supplies_matter() || (!wall.is_absorbing() && !wall.is_reflecting())) {
    reject(
        R"(so no flux can be tied to a concentration there; make it "absorbing" or "reflecting")");
  }
  if (wall.is_absorbing() && gamma >= 1)
    reject(R"(so in this calculus this wall cannot be reached; make it "reflecting")");
  if (wall.is_reflecting() && mu <= -1)
    reject(R"(so in this calculus a particle that reaches it stays; make it "absorbing")");

  // Between reflecting walls the stand-in keeps ∫ w dx and the time to cross. At an absorbing wall
  // it keeps ∫ dx/(D w) and the mass ∫ w u dx, where u ∝ d^(1−γ). `power` is that of d in the share
  // of the layer's capacity or resistance that lies within the cap.
  const double power = wall.is_absorbing() ? 1 - gamma : 1 + mu;
  const double weight = wall.is_absorbing() ? 2 / (2 - p) : 1 / power;
  const double diffusivity = d * power * (2 - p) / 2;
  const double width = std::abs(step) / std::min(layer.right - layer.left, 1e13 * std::abs(step));
  // What the power law leaves out within the cap, relative to it.
  const double neglected =
      rounding + width + std::pow(width, 2 - p) + (p < 1 ? std::abs(beta) : 0) +
      (std::abs(measured - p) + std::abs(p * (problem.alpha - 1) + beta - mu)) / power +
      std::abs(layer.potential(edge + step) - layer.potential(edge));
  const double share = std::pow(width, std::min(power, 2 - p));
  return WallCap{.inner_edge = edge + step,
                 .diffusivity = diffusivity,
                 .potential = layer.potential(edge + step) +
                              (problem.alpha - 1) * std::log(diffusivity / d) - std::log(weight),
                 .density_exponent = wall.is_absorbing() ? 1 - p : mu,
                 .error = 4 * share * neglected};
}

}  // namespace skewdiff
