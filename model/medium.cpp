#include "model/medium.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "model/breaks.hpp"
#include "model/quantity.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// ∫₀¹ e^(zu) du.
double mean_exponential(double z) { return z == 0 ? 1 : std::expm1(z) / z; }

double finite_value(const Profile& profile, double x, const Segment& segment, const char* key) {
  const double value = profile(x);
  if (!std::isfinite(value)) {
    refuse("layer.{}.{} is {} at x = {}; it must be finite", segment.layer + 1, key, value, x);
  }
  return value;
}

/// True if a number is given as a course in time, even one that stays constant.
bool has_courses(const Problem& problem) {
  const auto has_course = [](const Wall& wall) {
    return wall.position || wall.changing_reactivity;
  };
  return has_course(problem.left_wall) || has_course(problem.right_wall) ||
         std::ranges::any_of(problem.membranes, [](const Membrane& membrane) {
           return membrane.changing_permeability.has_value();
         });
}

}  // namespace

Medium::Medium(const Problem& problem, const Horizon& horizon)
    : original_(&problem), problem_(&problem) {
  validate(problem);
  std::vector<double> foci;
  if (problem.is_unbounded() || problem.changes_in_time() || has_courses(problem)) {
    Problem adjusted = at_time(problem, 0);
    if (problem.left_wall.is_unbounded())
      adjusted.layers.front().left = cut_position(problem, left_side, horizon);
    if (problem.right_wall.is_unbounded())
      adjusted.layers.back().right = cut_position(problem, right_side, horizon);
    const std::vector<double> landmarks = landmarks_of(problem);
    foci = {landmarks.front(), 0, landmarks.back()};
    adjusted_ = std::make_shared<const Problem>(std::move(adjusted));
    problem_ = adjusted_.get();
  }
  for (const std::size_t side : both_sides) caps_[side] = wall_cap(*problem_, side);
  Segmentation found = find_segments(*problem_, caps_, foci);
  segments_ = std::move(found.segments);
  noise_ = found.noise;
  set_log_jumps();
  if (problem.start.density) resolve_start();
}

void Medium::set_log_jumps() {
  for (std::size_t k = problem_->is_ring() ? 0 : 1; k < segments_.size(); ++k) {
    Segment& segment = segments_[k];
    const Segment& before = k > 0 ? segments_[k - 1] : segments_.back();
    segment.log_jump =
        local_log_weight(segment, segment.left) - local_log_weight(before, before.right);
    if (std::abs(segment.log_jump) > 300) {
      refuse("layer.{}.potential steps by about {:.4g} kT at x = {}; allowed: up to 300",
             segment.layer + 1, -segment.log_jump, segment.left);
    }
  }
}

void Medium::resolve_start() {
  const Start& start = problem_->start;
  std::shared_ptr<const Breaks> breaks;
  try {
    breaks = breaks_of(*start.density, {start.left, start.right});
  } catch (const InputError& error) {
    refuse("start.density {}", error.what());
  }
  if (!(breaks->highest > 0)) {
    refuse("start.density is 0 all over [{}, {}]; it must be above 0 somewhere", start.left,
           start.right);
  }
  start_breaks_ = breaks->fine;
  start_pieces_ = breaks->pieces;
  noise_ += breaks->noise;
  start_total_ = start_probability(start.left, start.right);
}

WallCondition Medium::wall_condition(std::size_t side) const {
  const Wall& wall = wall_at(*problem_, side);
  if (wall.kind == Wall::Kind::outflow) {
    return {side == left_side ? -drift(segments_.front(), problem_->left())
                              : drift(segments_.back(), problem_->right())};
  }
  if (!wall.is_open()) return {};
  return {wall.reactivity, wall.partition * wall.concentration.value_or(0)(0),
          wall.inflow.value_or(0)(0), wall.volume.value_or(0) / wall.partition};
}

double Medium::error(double earliest) const {
  double sum = noise_;
  for (const std::optional<WallCap>& cap : caps_) sum += cap ? cap->error(earliest) : 0;
  return sum;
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
  return problem_->geometry == Geometry::cylinder ? 2 * std::numbers::pi * x
                                                  : 4 * std::numbers::pi * x * x;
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

double Medium::local_log_weight(const Segment& segment, double x) const {
  return local_log_weight(segment, x, diffusivity(segment, x));
}

double Medium::peclet(const Segment& segment, double from, double to) const {
  if (layer_of(segment).drift.is_zero()) return 0;
  double steepest = 0;
  for (const double x : {from, (from + to) / 2, to})
    steepest = std::max(steepest, std::abs(drift(segment, x)) / diffusivity(segment, x));
  return steepest * std::abs(to - from);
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
    const double strength = peclet(segment, a, b);
    if (strength > 1e7) {
      refuse("layer.{}.drift gives a Péclet number of {:.3g} near x = {}; allowed here: up to 1e7",
             segment.layer + 1, strength, a);
    }
    const int parts = 1 + static_cast<int>(strength);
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
      const double from = segment.breaks[i - 1];
      const double to = segment.breaks[i];
      const auto slope = [&](double x) {
        return medium.layer_of(segment).drift(x) / medium.diffusivity(segment, x);
      };
      total += std::abs(medium.local_log_weight(segment, to) -
                        medium.local_log_weight(segment, from) + gauss_integral(slope, from, to));
    }
  }
  return total;
}

}  // namespace skewdiff
