#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "solvers/dynamics/dynamics.hpp"
#include "solvers/dynamics/euler_mesh.hpp"
#include "solvers/dynamics/euler_walk.hpp"
#include "solvers/dynamics/origin_quadrature.hpp"
#include "solvers/dynamics/path_fractions.hpp"
#include "solvers/resolutions.hpp"

// With p_n the density after n steps and R = (−A)⁻¹, the sums over n ≥ 1 are
//
//     R p₁ = Σ p_n,     R² p₁ = Σ n p_n,     R³ p₁ = Σ n (n + 1)/2 p_n,
//
// and a walker that ends in the step from p_n has taken n + 1 steps.
namespace skewdiff {
namespace {

using Coefficients = std::vector<double>;

/// y + factor · x.
Coefficients plus_multiple(Coefficients y, double factor, const Coefficients& x) {
  add_multiple(y, factor, x);
  return y;
}

Coefficients scaled_by(double factor, Coefficients x) {
  for (double& value : x) value *= factor;
  return x;
}

/// ∫ f g dx over each layer.
std::vector<double> overlaps(const EulerWalk& walk, const Coefficients& f, const Coefficients& g) {
  std::vector<double> sums(walk.layer_of_element.back() + 1);
  for (std::size_t i = 0; i < f.size(); ++i)
    sums[walk.layer_of_element[i / walk.basis.terms()]] += f[i] * g[i];
  return sums;
}

/// The steps that begin in each layer, each weighted by a worth that it has at the walk's end.
/// `visits` sums the density over the steps after the first, and `worth` is what a walker can
/// expect from each place. `counts` marks the fates that have a worth of 1.
std::vector<double> weighted_steps(const EulerWalk& walk, const Coefficients& visits,
                                   const Coefficients& worth, const Fates& counts) {
  std::vector<double> steps = overlaps(walk, visits, worth);
  for (const FirstStep& first : walk.first_steps) {
    steps[first.layer] += dot_product(first.ended, counts);
    for (const auto& [i, coefficient] : first.landed) steps[first.layer] += coefficient * worth[i];
  }
  return steps;
}

/// E[N_i e^(−sN)] for a walk of N steps, of which N_i begin in layer i. Each step is discounted by
/// z = e^(−s), and z (I − zK)⁻¹ = (e^s − 1 − A)⁻¹.
std::vector<double> discounted_steps(const EulerWalk& walk, const WalkLaw& first, double s) {
  const SkylineResolvent resolvent(walk.step.change, std::expm1(std::min(s, 300.0)));
  Coefficients ends(first.inside.size());
  for (const Coefficients& fate : walk.step.fates) ends = plus_multiple(std::move(ends), 1, fate);
  const double z = std::exp(-s);
  return weighted_steps(walk, scaled_by(1 / std::max(z, 1e-130), resolvent.times(first.inside)),
                        scaled_by(z, resolvent.transpose_times(ends)), {z, z, z});
}

struct SlowMode {
  Coefficients shape;  ///< of unit length
  double loss = 0;     ///< −(its eigenvalue of A)
};

/// Inverse iteration with (shift − A)⁻¹; `deflate` removes a mode that is known. Empty if no real
/// mode stands out.
template <class Deflate>
std::optional<SlowMode> slowest_mode(const SkylineResolvent& resolvent, double shift,
                                     Coefficients shape, Deflate deflate) {
  double last_change = HUGE_VAL;
  for (int iteration = 0; iteration < 400; ++iteration) {
    const Coefficients image = deflate(resolvent.times(shape));
    const double gain =
        std::copysign(std::sqrt(dot_product(image, image)), dot_product(image, shape));
    const Coefficients change = plus_multiple(std::move(shape), -1 / gain, image);
    shape = scaled_by(1 / gain, image);
    // It ends at rounding, or where rounding stops the progress.
    const double size = std::sqrt(dot_product(change, change));
    if (size < 1e-14 || (size < 1e-11 && size > last_change))
      return SlowMode{shape, 1 / gain - shift};
    last_change = size;
  }
  return std::nullopt;
}

void add_slowest_rate(SummaryValues& summary, const std::optional<SlowMode>& mode, double step) {
  if (mode && mode->loss > 0 && mode->loss < 1)
    summary.slowest_rate = -std::log1p(-mode->loss) / step;
}

SummaryValues open_summary(const EulerWalk& walk, const Problem& problem, double step,
                           double spacing) {
  const SkylineResolvent resolvent(walk.step.change, 0);
  const WalkLaw first = walk.first_law();
  const Coefficients once = resolvent.times(first.inside);
  const Coefficients twice = resolvent.times(once);
  const Coefficients thrice = resolvent.times(twice);
  const auto fate_summary = [&](std::size_t f) {
    const auto sum = [&](const Coefficients& x) { return dot_product(walk.step.fates[f], x); };
    WallSummary fate{.probability = first.ended[f] + sum(once)};
    if (!(fate.probability > 1e-290)) return WallSummary{};
    // The moments of n, the number of steps after the first.
    const double mean = sum(twice) / fate.probability;
    const double square = (2 * sum(thrice) - sum(twice)) / fate.probability;
    fate.mean_time = (1 + mean) * step;
    fate.time_variance = (square - mean * mean) * step * step;
    Fates counts{};
    counts[f] = 1;
    fate.time_in_layer = scaled_by(
        step / fate.probability,
        weighted_steps(walk, once, resolvent.transpose_times(walk.step.fates[f]), counts));
    fate.probability = std::min(fate.probability, 1.0);
    return fate;
  };

  SummaryValues summary;
  if (!problem.is_ring()) {
    summary.left = fate_summary(left_side);
    summary.right = fate_summary(right_side);
  }
  if (problem.has_decay()) {
    const WallSummary decay = fate_summary(decay_fate);
    summary.decay = {decay.probability, decay.mean_time};
  }
  const double steps = 1 + dot_product(walk.step.mass, once);
  summary.mean_time = steps * step;
  summary.time_fraction =
      scaled_by(1 / steps, weighted_steps(walk, once, walk.step.mass, {1, 1, 1}));
  summary.mean_path_fraction = {1};
  if (problem.layers.size() > 1) {
    const double longest = 1 + std::sqrt(dot_product(thrice, thrice) / dot_product(twice, twice));
    summary.mean_path_fraction = path_fractions(
        [&](double s) { return discounted_steps(walk, first, s); }, 2 * longest, spacing);
  }
  add_slowest_rate(summary, slowest_mode(resolvent, 0, thrice, std::identity()), step);
  return summary;
}

/// Around a ring the displacement is a sum of steps Δ with the means m(x). Take χ with
/// E[χ after a step] − χ = m̄ − m. Then Δ − m̄ + (the change in χ) has no memory, and its variance in
/// the stationary state π, which is 2 D_eff δt, comes to
///
///     ∫ π (σ² − (m − m̄)² + 2 (m − m̄) χ + 2σ² ∂E[χ after the step]/∂m) dx.
void add_ring_transport(SummaryValues& summary, const EulerWalk& walk, EulerRule& rule,
                        const SkylineResolvent& resolvent, const Coefficients& stationary) {
  const PiecewiseBasis& basis = walk.basis;
  OriginQuadrature quadrature(rule, basis);
  TransitionIntegrator transitions(rule.medium().problem(), basis);
  const auto integrate = [&](const OriginQuadrature::Visit& visit) {
    for (std::size_t e = 0; e < basis.elements(); ++e)
      quadrature.integrate(e, basis.edges()[e], basis.edges()[e + 1], visit);
  };
  Coefficients means(basis.size());
  integrate([&](const StepOrigin& origin, const EulerMove& move, double weight) {
    const Transition& transition = transitions.from(origin, move);
    for (std::size_t k = 0; k < basis.terms(); ++k) {
      means[origin.element * basis.terms() + k] +=
          weight * move.mean * transition.before[k] * basis.norm(origin.element, k);
    }
  });
  const double mean = dot_product(means, stationary);
  // The resolvent's small shift is taken out by iteration, and so is χ's free constant.
  const Coefficients excess = plus_multiple(means, -mean, walk.step.mass);
  Coefficients corrector(basis.size());
  for (Coefficients term = excess; true;) {
    term = resolvent.transpose_times(std::move(term));
    term = plus_multiple(term, -dot_product(term, stationary), walk.step.mass);
    corrector = plus_multiple(std::move(corrector), 1, term);
    if (!(dot_product(term, term) > 1e-28 * dot_product(corrector, corrector))) break;
    term = scaled_by(resolvent.shift(), std::move(term));
  }
  double variance = 0;
  integrate([&](const StepOrigin& origin, const EulerMove& move, double weight) {
    const auto change_at = [&](double spreads) {
      const Transition& transition =
          transitions.from(origin, {move.mean + spreads * move.spread, move.spread, 0});
      double sum = 0;
      for (std::size_t i = 0; i < transition.changes.size(); ++i) {
        const std::size_t element = transition.elements[i / basis.terms()];
        const std::size_t k = i % basis.terms();
        sum +=
            transition.changes[i] * basis.norm(element, k) * corrector[element * basis.terms() + k];
      }
      return sum;
    };
    constexpr double h = 1.0 / 256;  // a central difference of fourth order
    const double slope =
        (8 * (change_at(h) - change_at(-h)) - change_at(2 * h) + change_at(-2 * h)) / (12 * h);
    const double push = move.mean - mean;
    variance += weight * basis.value(stationary, {origin.x()}) *
                (move.spread * (move.spread + 2 * slope) +
                 push * (2 * basis.value(corrector, {origin.x()}) - push));
  });
  // A drift that is lost in the rounding of its own parts is none.
  const double parts = std::sqrt(dot_product(means, means) * dot_product(stationary, stationary));
  summary.drift_velocity = std::abs(mean) > 1e-11 * parts ? mean / rule.time_step() : 0;
  summary.effective_diffusivity = variance / (2 * rule.time_step());
}

SummaryValues closed_summary(const EulerWalk& walk, EulerRule& rule) {
  const Medium& medium = rule.medium();
  // A is singular here. The shift is far under the rate of diffusion across the medium.
  double root_time = 0;
  for (const Segment& segment : medium.segments())
    root_time += medium.root_time(segment, segment.left, segment.right);
  const double shift = 1e-6 * std::min(1.0, rule.time_step() / (root_time * root_time));
  const SkylineResolvent resolvent(walk.step.change, shift);
  const Coefficients& one = walk.step.mass;
  const auto mode = slowest_mode(resolvent, shift, one, std::identity());
  SummaryValues summary;
  if (!mode) {
    summary.stationary_mass = {NAN};
    return summary;
  }
  const Coefficients stationary = scaled_by(1 / dot_product(one, mode->shape), mode->shape);
  summary.stationary_mass = overlaps(walk, stationary, one);
  const auto without_mass = [&](const Coefficients& x) {
    return plus_multiple(x, -dot_product(one, x), stationary);
  };
  // A density with all its mass at one end has a share in the slowest mode.
  Coefficients lopsided(one.size());
  lopsided[0] = 1;
  add_slowest_rate(summary, slowest_mode(resolvent, shift, without_mass(lopsided), without_mass),
                   rule.time_step());
  if (medium.problem().is_ring()) add_ring_transport(summary, walk, rule, resolvent, stationary);
  return summary;
}

}  // namespace

Summary summarise_euler(const Medium& medium, double time_step, const Request& request) {
  EulerRule rule(medium, time_step);
  SummaryValues fine;
  double error = HUGE_VAL;
  for (int refinement = 0; refinement <= most_euler_refinements && error > request.tolerance;
       ++refinement) {
    const std::vector<double> edges = euler_mesh(rule, 1, request.tolerance, refinement);
    const auto solve = [&](std::size_t terms) {
      const EulerWalk walk(rule, {edges, terms}, request);
      const double spacing = 4 / static_cast<double>(terms) / (1 + 0.25 * refinement);
      return medium.problem().is_closed()
                 ? closed_summary(walk, rule)
                 : open_summary(walk, medium.problem(), time_step, spacing);
    };
    SummaryValues coarse = solve(coarse_euler_terms);
    fine = solve(fine_euler_terms);
    // Under a strong drift no mode stands out, and its rate is left out.
    if (!coarse.slowest_rate || !fine.slowest_rate ||
        std::abs(*coarse.slowest_rate / *fine.slowest_rate - 1) > 1e-4) {
      coarse.slowest_rate = fine.slowest_rate = std::nullopt;
    }
    error = relative_difference(std::move(coarse), fine);
  }
  return accept_summary(std::move(fine), error, euler_method(time_step), request);
}

}  // namespace skewdiff
