#include "solvers/moments/unbounded_summary.hpp"

#include <algorithm>
#include <cmath>
#include <optional>

#include "model/far_samples.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// What becomes of a particle that sets out toward infinity.
enum class FarField {
  returns,         ///< soon, or it decays: a reflecting cut changes nothing
  returns_slowly,  ///< surely, but after an infinite mean time: free, in a slab or a cylinder
  may_escape,      ///< or else returns after an infinite mean time: free, in a sphere
  swept_away       ///< unless it returns soon: an absorbing cut changes nothing
};

/// Under so little change of ln w and ln D, diffusion beyond the cut counts as free. Results are
/// then off by as much.
constexpr double free_variation = 1e-10;

/// What the medium does from the cut on, out to 1e30 times as far.
struct Beyond {
  double least_gain = 0;  ///< of ln w
  double most_gain = 0;
  double diffusivity_change = 0;  ///< the largest of |ln D| from its value at the cut

  double variation() const { return most_gain - least_gain + diffusivity_change; }
};

/// Nothing if decay begins there, or if D varies there while it is constant before.
std::optional<Beyond> look_beyond(const Medium& medium, std::size_t side) {
  const Problem& problem = medium.original();
  const Layer& layer = side == left_side ? problem.layers.front() : problem.layers.back();
  const Layer& before =
      medium.layer_of(side == left_side ? medium.segments().front() : medium.segments().back());
  const double cut = side == left_side ? medium.problem().left() : medium.problem().right();
  const double length = medium.problem().right() - medium.problem().left();
  const auto local = [&](double x) {
    return (problem.alpha - 1) * std::log(layer.diffusivity(x)) - layer.potential(x);
  };
  Beyond beyond;
  double gain = 0;
  double x = cut;
  const auto carried = [&](double at) { return layer.drift(at) / layer.diffusivity(at); };
  for (const double next :
       samples_beyond({layer.diffusivity, layer.drift, layer.potential, layer.decay}, cut,
                      side == left_side ? -1 : 1, length / 64, 1e30 * length)) {
    gain += local(next) - local(x) + (next - x) * (carried(x) + carried(next)) / 2;
    if (!std::isfinite(gain)) break;
    if ((before.decay.is_zero() && layer.decay(next) != 0) ||
        (before.diffusivity.is_constant() && layer.diffusivity(next) != before.diffusivity(0)))
      return std::nullopt;
    beyond = {std::min(beyond.least_gain, gain), std::max(beyond.most_gain, gain),
              std::max(beyond.diffusivity_change,
                       std::abs(std::log(layer.diffusivity(next) / layer.diffusivity(cut))))};
    x = next;
  }
  return beyond;
}

/// Nothing if the medium has not shown it by the cut.
std::optional<FarField> far_field(const Medium& medium, std::size_t side, const Beyond& beyond) {
  const Problem& problem = medium.problem();
  const Segment& outer = side == left_side ? medium.segments().front() : medium.segments().back();
  const Layer& layer = medium.layer_of(outer);
  if (layer.decay.is_zero() && beyond.variation() < free_variation)
    return problem.geometry == Geometry::sphere ? FarField::may_escape : FarField::returns_slowly;
  // The outer half of the way from the last landmark to the cut must change ln(A D w), or lose to
  // decay, by 40, so that what lies beyond counts for e^(−40), unless it undoes that.
  const std::vector<double> landmarks = landmarks_of(medium.original());
  const double cut = side == left_side ? outer.left : outer.right;
  const double middle =
      std::clamp((cut + (side == left_side ? landmarks.front() : landmarks.back())) / 2, outer.left,
                 outer.right);
  const auto carried = [&](double x) { return layer.drift(x) / layer.diffusivity(x); };
  const double gain = medium.local_log_weight(outer, cut) - medium.local_log_weight(outer, middle) +
                      piecewise_integral(carried, outer.breaks, middle, cut);
  const auto attenuation = [&](double x) {
    const double outward = std::max(0.0, side == left_side ? -carried(x) : carried(x)) / 2;
    const double loss = layer.decay(x) / layer.diffusivity(x);
    return loss == 0 ? 0 : loss / (std::sqrt(outward * outward + loss) + outward);
  };
  const double decayed = std::abs(piecewise_integral(attenuation, outer.breaks, middle, cut));
  if ((gain < -40 && gain + beyond.most_gain < -30) || decayed > 40) return FarField::returns;
  if (gain > 40 && gain + beyond.least_gain > 30 && layer.decay.is_zero())
    return FarField::swept_away;
  return std::nullopt;
}

/// The condition at the cut that the medium beyond imposes at s = 0.
WallCondition condition_at_cut(const Medium& medium, std::size_t side, FarField field) {
  const Segment& outer = side == left_side ? medium.segments().front() : medium.segments().back();
  if (field == FarField::swept_away) return {HUGE_VAL};
  // Outside a sphere c − c(∞) falls as 1/x.
  if (field == FarField::may_escape) {
    return {medium.diffusivity(outer, outer.right) / outer.right,
            medium.layer_of(outer).initial(outer.right)};
  }
  return {};
}

void correct_fates(Summary& summary, const Problem& problem, std::size_t side, FarField field) {
  auto& far = side == left_side ? summary.left : summary.right;
  if (field == FarField::returns) return;
  if (field != FarField::returns_slowly) {
    summary.escape_probability = summary.escape_probability.value_or(0) + far->probability;
    far = WallSummary{};
  }
  summary.stationary_mass.clear();
  summary.time_fraction.clear();
  summary.mean_path_fraction.clear();
  summary.mean_time = HUGE_VAL;
  if (field == FarField::swept_away) return;
  if (summary.decay && summary.decay->mean_time) summary.decay->mean_time = HUGE_VAL;
  auto& near = side == left_side ? summary.right : summary.left;
  if (!near || !near->mean_time) return;
  near->mean_time = near->time_variance = HUGE_VAL;
  near->time_in_layer[side == left_side ? 0 : problem.layers.size() - 1] = HUGE_VAL;
}

void correct_steady_state(Summary& summary, const Problem& problem, std::size_t side,
                          FarField field) {
  const Layer& outer = side == left_side ? problem.layers.front() : problem.layers.back();
  // A free slab or cylinder never settles, and what comes from infinity is not followed.
  if (field == FarField::returns_slowly || !outer.source.is_zero() ||
      (holds_infinite_amount(outer) &&
       !(field == FarField::may_escape && outer.initial.is_constant()))) {
    static_cast<SummaryValues&>(summary) = {};
    return;
  }
  auto& far = side == left_side ? summary.steady_left : summary.steady_right;
  if (field != FarField::returns && !summary.steady_mass.empty() && far) {
    double& mass = side == left_side ? summary.steady_mass.front() : summary.steady_mass.back();
    // What leaves through the cut stays in the layer.
    if (far->steady_flux != 0 || holds_infinite_amount(outer)) {
      mass = std::copysign(HUGE_VAL, mass);
    } else {
      summary.steady_mass.clear();
    }
  }
  far.reset();
  // Outside a sphere the amount that has passed has a term in √t, and so no asymptote.
  auto& near = side == left_side ? summary.steady_right : summary.steady_left;
  if (field == FarField::may_escape && near) near->lag_time.reset();
}

}  // namespace

Summary summarise_unbounded(const Problem& problem, const FiniteSummary& finite) {
  for (double time = natural_time(problem); time < 1e24 * natural_time(problem); time *= 16) {
    const Medium medium(problem, {time});
    std::array<std::optional<FarField>, 2> fields;
    LineNeeds needs;
    bool is_known = true;
    double error = 0;
    for (const std::size_t side : both_sides) {
      if (!wall_at(problem, side).is_unbounded()) continue;
      const std::optional<Beyond> beyond = look_beyond(medium, side);
      if (beyond) fields[side] = far_field(medium, side, *beyond);
      is_known = is_known && fields[side];
      if (!fields[side]) continue;
      needs.walls[side] = condition_at_cut(medium, side, *fields[side]);
      if (fields[side] == FarField::may_escape) error += beyond->variation();
    }
    if (!is_known &&
        medium.segments().front().breaks.size() + medium.segments().back().breaks.size() > 20'000)
      break;
    if (!is_known) continue;
    Summary summary = finite(medium, needs);
    summary.slowest_rate.reset();
    summary.diagnostics.error_estimate += error;
    for (const std::size_t side : both_sides) {
      if (fields[side]) {
        (problem.is_particle_problem() ? correct_fates : correct_steady_state)(summary, problem,
                                                                               side, *fields[side]);
      }
    }
    return summary;
  }
  refuse(
      "summary needs to know whether matter returns from infinity, and the unbounded layer's "
      "formulas do not show it; make the outermost layer constant, or use curves");
}

}  // namespace skewdiff
