#include "model/medium.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "model/gauss_rule.hpp"
#include "model/refuse.hpp"
#include "model/smooth_pieces.hpp"

namespace skewdiff {
namespace {

/// Formulas are probed at this many points across the medium.
constexpr double total_probes = 16384;

/// ∫₀¹ e^(zu) du.
double mean_exponential(double z) { return z == 0 ? 1 : std::expm1(z) / z; }

/// Calls visit(a, b) for each part into which the breaks cut the way from `from` to `to`.
template <class Visit>
void for_each_piece(const std::vector<double>& breaks, double from, double to, Visit visit) {
  if (from < to) {
    for (auto at = std::ranges::upper_bound(breaks, from); at != breaks.end() && *at < to; ++at) {
      visit(std::exchange(from, *at), *at);
    }
  } else {
    for (auto at = std::ranges::lower_bound(breaks, from); at != breaks.begin() && at[-1] > to;) {
      --at;
      visit(std::exchange(from, *at), *at);
    }
  }
  visit(from, to);
}

template <class Function>
double piecewise_integral(Function f, const std::vector<double>& breaks, double from, double to) {
  double sum = 0;
  for_each_piece(breaks, from, to, [&](double a, double b) { sum += gauss_integral(f, a, b); });
  return sum;
}

double finite_value(const Profile& profile, double x, const Segment& segment, const char* key) {
  const double value = profile(x);
  if (!std::isfinite(value)) {
    refuse("layer.{}.{} is {} at x = {}; it must be finite", segment.layer + 1, key, value, x);
  }
  return value;
}

}  // namespace

Medium::Medium(const Problem& problem) : problem_(&problem) {
  validate(problem);
  std::vector<Membrane> membranes = problem.membranes;
  std::ranges::sort(membranes, {}, &Membrane::x);
  auto membrane = membranes.begin();
  segments_.reserve(problem.layers.size() + membranes.size());
  for (std::size_t i = 0; i < problem.layers.size(); ++i) {
    const Layer& layer = problem.layers[i];
    for (double left = layer.left; left < layer.right; left = segments_.back().right) {
      const bool covered = membrane != membranes.end() && membrane->x == left;
      const double resistance = covered ? 1 / (membrane++)->permeability : 0;
      const bool cut = membrane != membranes.end() && membrane->x < layer.right;
      add_segment(i, left, cut ? membrane->x : layer.right, resistance);
    }
  }
  if (!problem.start.is_point()) resolve_start();
}

void Medium::add_segment(std::size_t layer, double left, double right, double membrane_resistance) {
  const Layer& profiles = problem_->layers[layer];
  const bool is_uniform = profiles.diffusivity.is_constant() && profiles.drift.is_constant() &&
                          profiles.potential.is_constant();
  Segment segment{left, right, layer, 0, membrane_resistance, is_uniform, {left, right}};
  if (!segments_.empty()) {
    const Segment& before = segments_.back();
    segment.log_jump = local_log_weight(segment, left, diffusivity(segment, left)) -
                       local_log_weight(before, left, diffusivity(before, left));
    if (std::abs(segment.log_jump) > 300) {
      refuse("layer.{}.potential steps by about {:.4g} kT at x = {}; allowed: up to 300", layer + 1,
             -segment.log_jump, left);
    }
  }
  if (!is_uniform) {
    // The drift enters through ∫ v/D dx, and is scaled by its largest value.
    double speed = std::numeric_limits<double>::min();
    for (const double u : gauss.node) {
      const double x = std::lerp(left, right, u);
      speed =
          std::max({speed, std::abs(drift(segment, x)), diffusivity(segment, x) / (right - left)});
    }
    const double share = (right - left) / (problem_->right() - problem_->left());
    segment.breaks = smooth_pieces(
        {{[&](double x) { return std::log(diffusivity(segment, x)); }, &profiles.diffusivity},
         {[&](double x) { return finite_value(profiles.potential, x, segment, "potential"); },
          &profiles.potential},
         {[&](double x) { return drift(segment, x) / speed; }, &profiles.drift}},
        left, right, static_cast<std::size_t>(std::max(64.0, share * total_probes)));
  }
  segments_.push_back(std::move(segment));
}

void Medium::resolve_start() {
  const Start& start = problem_->start;
  double peak = 0;
  for (int k = 0; k <= total_probes; ++k) {
    peak = std::max(peak, start_density(std::lerp(start.left, start.right, k / total_probes)));
  }
  for (const double x : start.density->knots()) peak = std::max(peak, start_density(x));
  if (peak == 0) {
    refuse("start.density is 0 all over [{}, {}]; it must be above 0 somewhere", start.left,
           start.right);
  }
  start_breaks_ =
      smooth_pieces({{[&](double x) { return start_density(x) / peak; }, &*start.density}},
                    start.left, start.right, static_cast<std::size_t>(total_probes));
  start_total_ = start_probability(start.left, start.right);
}

std::size_t Medium::segment_at(double x) const {
  const auto after = std::ranges::upper_bound(segments_, x, {}, &Segment::left);
  return after == segments_.begin() ? 0 : static_cast<std::size_t>(after - segments_.begin()) - 1;
}

bool Medium::is_piecewise_uniform() const {
  return std::ranges::all_of(segments_, &Segment::is_uniform);
}

double Medium::area(double x) const {
  if (problem_->geometry == Geometry::slab) return 1;
  return problem_->geometry == Geometry::cylinder ? x : x * x;
}

double Medium::volume(double from, double to) const {
  // Simpson's rule is exact here, and has no cancellation in a thin shell.
  return (to - from) * (area(from) + 4 * area((from + to) / 2) + area(to)) / 6;
}

double Medium::diffusivity(const Segment& segment, double x) const {
  const double value = finite_value(layer_of(segment).diffusivity, x, segment, "diffusivity");
  if (value <= 0) {
    refuse("layer.{}.diffusivity is {} at x = {}; it must be above 0", segment.layer + 1, value, x);
  }
  return value;
}

double Medium::drift(const Segment& segment, double x) const {
  return finite_value(layer_of(segment).drift, x, segment, "drift");
}

double Medium::local_log_weight(const Segment& segment, double x, double diffusivity_there) const {
  const double potential = finite_value(layer_of(segment).potential, x, segment, "potential");
  const double exponent = problem_->alpha - 1;
  return exponent == 0 ? -potential : exponent * std::log(diffusivity_there) - potential;
}

double Medium::peclet(const Segment& segment, double from, double to) const {
  const double middle = (from + to) / 2;
  const double speed = drift(segment, middle);
  return speed == 0 ? 0 : std::abs(speed * (to - from)) / diffusivity(segment, middle);
}

Passage Medium::passage(const Segment& segment, double from, double to) const {
  const Layer& layer = layer_of(segment);
  if (segment.is_uniform) {
    const double d = layer.diffusivity(from);
    const double length = std::abs(to - from);
    const double gain = layer.drift(from) * (to - from) / d;
    if (gain == 0) return {length / d, std::abs(volume(from, to)), 0};
    if (problem_->geometry == Geometry::slab) {
      return {length / d * mean_exponential(-gain), length * mean_exponential(gain), gain};
    }
  }
  Passage total;
  for_each_piece(segment.breaks, from, to, [&](double a, double b) {
    // The breaks know nothing of the drift's strength, so cut until e^(∫v/D) is tame.
    const int parts = 1 + static_cast<int>(std::min(peclet(segment, a, b), 1e4));
    for (int k = 0; k < parts; ++k) {
      const Passage part = smooth_passage(segment, std::lerp(a, b, 1.0 * k / parts),
                                          std::lerp(a, b, (k + 1.0) / parts));
      const double weight = total.log_gain == 0 ? 1 : std::exp(total.log_gain);
      total.resistance += part.resistance / weight;
      total.capacity += part.capacity * weight;
      total.log_gain += part.log_gain;
    }
  });
  return total;
}

Passage Medium::smooth_passage(const Segment& segment, double from, double to) const {
  static constexpr auto partial_weights = gauss.partial_weights();
  const double step = to - from;
  GaussRule::Values x{};
  GaussRule::Values d{};
  GaussRule::Values slope{};  // of ∫ v/D dx, per unit of the rule's variable
  for (std::size_t k = 0; k < GaussRule::size; ++k) {
    x[k] = from + gauss.node[k] * step;
    d[k] = diffusivity(segment, x[k]);
    slope[k] = step * drift(segment, x[k]) / d[k];
  }
  const auto carried = [&](const GaussRule::Values& weights) {
    return std::inner_product(weights.begin(), weights.end(), slope.begin(), 0.0);
  };
  const double origin = local_log_weight(segment, from, diffusivity(segment, from));
  Passage passage;
  for (std::size_t k = 0; k < GaussRule::size; ++k) {
    const double w =
        std::exp(local_log_weight(segment, x[k], d[k]) - origin + carried(partial_weights[k]));
    passage.resistance += std::abs(step) * gauss.weight[k] / (d[k] * w);
    passage.capacity += std::abs(step) * gauss.weight[k] * w * area(x[k]);
  }
  passage.log_gain =
      local_log_weight(segment, to, diffusivity(segment, to)) - origin + carried(gauss.weight);
  return passage;
}

double Medium::root_time(const Segment& segment, double from, double to) const {
  const auto slowness = [&](double x) { return 1 / std::sqrt(diffusivity(segment, x)); };
  if (layer_of(segment).diffusivity.is_constant()) return (to - from) * slowness(from);
  return piecewise_integral(slowness, segment.breaks, from, to);
}

double Medium::start_density(double x) const {
  const Start& start = problem_->start;
  if (x < start.left || x > start.right) return 0;
  const double value = (*start.density)(x);
  if (!(value >= 0) || !std::isfinite(value)) {
    refuse("start.density is {} at x = {}; it must be finite, and 0 or above", value, x);
  }
  return value / start_total_;
}

double Medium::start_probability(double from, double to) const {
  from = std::max(from, problem_->start.left);
  to = std::min(to, problem_->start.right);
  if (from >= to) return 0;
  return piecewise_integral([&](double x) { return start_density(x); }, start_breaks_, from, to);
}

double total_forcing(const Medium& medium) {
  double total = 0;
  for (const Segment& segment : medium.segments()) {
    for (std::size_t i = 1; i < segment.breaks.size(); ++i) {
      total += std::abs(medium.passage(segment, segment.breaks[i - 1], segment.breaks[i]).log_gain);
    }
  }
  return total;
}

}  // namespace skewdiff
