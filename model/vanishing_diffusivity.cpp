#include "model/vanishing_diffusivity.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "model/quantity.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

const Layer& layer_at(const Problem& problem, std::size_t side) {
  return side == left_side ? problem.layers.front() : problem.layers.back();
}

double edge_of(const Problem& problem, std::size_t side) {
  return side == left_side ? problem.left() : problem.right();
}

/// The shortest length that matters at a wall: its layer, or the way to the start. A layer without
/// an end has no length of its own, and takes that of the wall's coordinate.
double scale_at(const Problem& problem, std::size_t side) {
  const Layer& layer = layer_at(problem, side);
  const double edge = edge_of(problem, side);
  double scale = layer.right - layer.left;
  for (const double x : {problem.start.left, problem.start.right}) {
    if (x != edge && std::isfinite(x)) scale = std::min(scale, std::abs(x - edge));
  }
  if (std::isfinite(scale)) return scale;
  return edge == 0 ? 1 : std::abs(edge);
}

/// The least step from the wall to the cap's inner edge. It is a power of two, and 2^16 spacings of
/// the doubles there or more, so that it is exact and a formula keeps five digits at that distance.
double least_step(const Problem& problem, std::size_t side) {
  const double least =
      std::max(2e-13 * scale_at(problem, side), 0x1p-35 * std::abs(edge_of(problem, side)));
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

/// Near a wall D ∝ d^p. The drift adds β = v d/D to the exponent μ of the equilibrium weight w, and
/// the conductivity D w goes as d^(μ + p).
struct PowerLaw {
  double step;
  double diffusivity;  ///< at that distance
  double p;
  double beta;
  double mu;
  double misfit;  ///< of the exponents
};

PowerLaw power_law(const Problem& problem, std::size_t side, double step) {
  const Layer& layer = layer_at(problem, side);
  const double edge = edge_of(problem, side);
  const double rounding = relative_rounding(edge, step);
  const auto beta_at = [&](double d) {
    return layer.drift(edge + d) * d / layer.diffusivity(edge + d);
  };
  const double diffusivity = layer.diffusivity(edge + step);
  const double measured = std::log2(layer.diffusivity(edge + 2 * step) / diffusivity);
  const double p = tidied(measured, 8 * rounding);
  const double beta = beta_at(step);
  const double exponent = p * (problem.alpha - 1) + beta;
  const double mu = tidied(exponent, 8 * rounding * std::abs(beta));
  return {
      step, diffusivity,
      p,    beta,
      mu,   std::abs(measured - p) + std::abs(exponent - mu) + std::abs(beta_at(2 * step) - beta)};
}

/// Feller's classification: the wall is reached if ∫ dx/(D w) and ∫ dx/√D converge, and can hold
/// the particles back if ∫ w dx does.
void check_condition(const Problem& problem, std::size_t side, const PowerLaw& law) {
  const Wall& wall = wall_at(problem, side);
  const double edge = edge_of(problem, side);
  const auto reject = [&](std::string_view reason) {
    refuse(
        "the diffusivity falls to 0 at walls.{} (x = {}) as the distance to the power {:.3g}, {}",
        side_name(side), edge, law.p, reason);
  };
  if (law.p >= 2) reject("so this wall cannot be reached; end the layer a little short of it");
  if ((law.p > 1 && std::abs(law.beta) > 1e-3) || (problem.geometry != Geometry::slab && edge == 0))
    reject("and a drift or the centre there hides that law; end the layer a little short of it");
  if (wall.supplies_matter() || (!wall.is_absorbing() && !wall.is_reflecting())) {
    reject(
        R"(so no flux can be tied to a concentration there; make it "absorbing" or "reflecting")");
  }
  if (wall.is_absorbing() && law.mu + law.p >= 1)
    reject(R"(so in this calculus this wall cannot be reached; make it "reflecting")");
  if (wall.is_reflecting() && law.mu <= -1)
    reject(R"(so in this calculus a particle that reaches it stays; make it "absorbing")");
  if (!(std::abs(law.step) < 1e-2 * scale_at(problem, side))) {
    reject(
        "and the start is so near that the rounding of x hides that law; put that wall at x = 0");
  }
}

/// At a reflecting wall the stand-in keeps ∫ w dx and the time to cross. At an absorbing one it
/// keeps ∫ dx/(D w) and the mass ∫ w u dx, where u ∝ d^(1 − μ − p).
WallCap stand_in(const Problem& problem, std::size_t side, const PowerLaw& law) {
  const Layer& layer = layer_at(problem, side);
  const bool absorbs = wall_at(problem, side).is_absorbing();
  const double edge = edge_of(problem, side);
  const double p = law.p;
  // That of d in the share of the layer's resistance or capacity that lies within the cap.
  const double power = absorbs ? 1 - law.mu - p : 1 + law.mu;
  const double weight = absorbs ? 2 / (2 - p) : 1 / power;
  const double diffusivity = law.diffusivity * power * (2 - p) / 2;
  const double potential = layer.potential(edge + law.step);
  const double width = std::abs(law.step) / scale_at(problem, side);
  const double crossing_time = law.step * law.step / law.diffusivity;
  const Start& start = problem.start;
  const bool touches = !start.is_given() || start.left == edge || start.right == edge;
  return {.inner_edge = edge + law.step,
          .diffusivity = diffusivity,
          .potential = potential + (problem.alpha - 1) * std::log(diffusivity / law.diffusivity) -
                       std::log(weight),
          .density_exponent = absorbs ? 1 - p : law.mu,
          .width = width,
          .crossing_time = crossing_time,
          // In a hundredth of the time to diffuse from the start, under e^(−25) arrives.
          .first_arrival = touches ? 0 : crossing_time / std::pow(width, 2 - p) / 100,
          .time_exponent = 2 - p,
          .share_exponent = std::min(power, 2 - p),
          .misfit = power > 0
                        ? relative_rounding(edge, law.step) + (p < 1 ? std::abs(law.beta) : 0) +
                              law.misfit / power + std::abs(potential - layer.potential(edge))
                        : HUGE_VAL};
}

}  // namespace

double WallCap::error(double earliest) const {
  // Early on the cap is to be compared with the way that matter has spread from the wall.
  const double time = std::max(earliest, first_arrival);
  const double relative = std::max(width, std::pow(crossing_time / time, 1 / time_exponent));
  const double neglected = misfit + relative + std::pow(relative, time_exponent);
  return 4 * std::pow(relative, share_exponent) * neglected;
}

bool diffusivity_vanishes(const Problem& problem, std::size_t side) {
  const Layer& layer = layer_at(problem, side);
  const double wall = edge_of(problem, side);
  if (!layer.diffusivity.depends_on_x() || !std::isfinite(wall) ||
      wall_at(problem, side).is_unbounded())
    return false;
  const double step = least_step(problem, side);
  if (!(std::abs(step) < 1e-3 * (layer.right - layer.left))) return false;
  const double inside = layer.diffusivity(wall + step);
  const double at_wall = layer.diffusivity(wall);
  // A value that the rounding of the distance can explain is 0, as is the root of a distance that
  // it has made negative. Where D is level, what lies on the wall is the other side of a jump.
  const double p = std::log2(layer.diffusivity(wall + 2 * step) / inside);
  const double noise = inside * std::pow(8 * relative_rounding(wall, step), std::min(p, 1.0));
  return inside > 0 && (at_wall == 0 || (p > 0.015 && !(std::abs(at_wall) > noise)));
}

std::optional<WallCap> wall_cap(const Problem& problem, std::size_t side) {
  if (!diffusivity_vanishes(problem, side)) return std::nullopt;
  const double least = least_step(problem, side);
  const PowerLaw law = power_law(problem, side, least);
  check_condition(problem, side, law);
  // Away from x = 0 a wider cap may lose less to the power law than it gains in rounding.
  WallCap best = stand_in(problem, side, law);
  for (double step = 4 * least; best.error(0) > 1e-13; step *= 4) {
    const WallCap wider = stand_in(problem, side, power_law(problem, side, step));
    if (!(wider.error(0) < best.error(0))) break;
    best = wider;
  }
  return best;
}

}  // namespace skewdiff
