#include "stochastic/dynamics/step_kernel.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stochastic/dynamics/step_kernel.cpp"
#include <hwy/foreach_target.h>
// These must follow.
#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include "stochastic/vector_random.hpp"

HWY_BEFORE_NAMESPACE();
namespace skewdiff::HWY_NAMESPACE {
namespace {

using Tag = hn::CappedTag<double, 8>;
using Reals = hn::Vec<Tag>;

constexpr std::size_t steps_per_block = 16;
constexpr double infinity = std::numeric_limits<double>::infinity();

HWY_INLINE bool is_any_live(std::uint64_t live, std::size_t first, std::size_t count) {
  return (live >> first) % (std::uint64_t{1} << count) != 0;
}

/// For each step, a number for each lane.
using Numbers = std::array<StepLanes::Each<float>, steps_per_block>;

struct Variates {
  alignas(64) Numbers normals;
  alignas(64) Numbers across;    ///< the sum of the squared normals across the radius
  alignas(64) Numbers uniforms;  ///< for the bridge
};

/// Box and Muller's normal numbers, and what else the rules need. Floats double the speed: their
/// rounding, and the cut at 6.6 standard deviations, lie far under the bias of any time step.
HWY_INLINE void draw_numbers(const StepRules& rules, StepLanes& lanes, std::uint64_t live,
                             Variates& variates) {
  const hn::CappedTag<float, StepLanes::count> d;
  const hn::RebindToUnsigned<decltype(d)> du;
  const hn::RebindToSigned<decltype(d)> di;
  const auto turn = hn::Set(d, 2 * std::numbers::pi_v<float>);
  Numbers& normals = variates.normals;
  for (std::size_t first = 0; first < StepLanes::count; first += hn::Lanes(d)) {
    if (!is_any_live(live, first, hn::Lanes(d))) continue;
    VectorRandom<decltype(du)> random(lanes.generator, first);
    const auto uniform = [&]() HWY_ATTR {
      const auto whole = hn::ConvertTo(d, hn::BitCast(di, hn::ShiftRight<1>(random.next())));
      return hn::MulAdd(whole, hn::Set(d, 0x1p-31F), hn::Set(d, 0x1p-32F));
    };
    // Each loop is short, so that the processor overlaps its turns.
    for (auto& row : normals) hn::Store(uniform(), d, &row[first]);
    for (std::size_t k = 0; k < steps_per_block; k += 2) {
      float* cell = &normals[k][first];
      hn::Store(hn::Sqrt(hn::Mul(hn::Set(d, -2), hn::Log(d, hn::Load(d, cell)))), d, cell);
    }
    for (std::size_t k = 0; k < steps_per_block; k += 2) {
      const auto radius = hn::Load(d, &normals[k][first]);
      const auto angle = hn::Mul(turn, hn::Load(d, &normals[k + 1][first]));
      hn::Store(hn::Mul(radius, hn::Cos(d, angle)), d, &normals[k][first]);
      hn::Store(hn::Mul(radius, hn::Sin(d, angle)), d, &normals[k + 1][first]);
    }
    for (std::size_t k = 0; rules.transverse > 0 && k < steps_per_block; ++k) {
      const auto of_two = hn::Mul(hn::Set(d, -2), hn::Log(d, uniform()));
      const auto cosine =
          rules.transverse == 1 ? hn::Cos(d, hn::Mul(turn, uniform())) : hn::Set(d, 1);
      hn::Store(hn::Mul(of_two, hn::Mul(cosine, cosine)), d, &variates.across[k][first]);
    }
    for (std::size_t k = 0; rules.bridge && k < steps_per_block; ++k)
      hn::Store(uniform(), d, &variates.uniforms[k][first]);
    random.store(lanes.generator, first);
  }
}

/// One step for one vector of lanes. `cells` is 0 if there are many. Without `extras` the step is
/// Brownian, in a slab between absorbing walls, without the bridge and without decay.
template <std::size_t cells, bool extras>
class Stepper {
 public:
  HWY_INLINE Stepper(const StepRules& rules, StepLanes& lanes)
      : left_(hn::Set(d, rules.left)),
        right_(hn::Set(d, rules.right)),
        rules_(rules),
        lanes_(lanes) {
    for (std::size_t c = 0; c < cells; ++c)
      few_[c] = c < rules.cells.size() ? rules.cells[c] : StepCell{infinity, {}, 0};
  }

  HWY_INLINE hn::Mask<Tag> can_step(std::size_t first) const {
    const Reals x = hn::Load(d, &lanes_.position[first]);
    const auto can =
        hn::And(hn::And(hn::Ge(x, left_), hn::Le(x, right_)),
                hn::Lt(hn::Load(d, &lanes_.steps[0][first]), hn::Load(d, &lanes_.allowed[first])));
    if constexpr (!extras) return can;
    return hn::And(can, hn::Ge(hn::Load(d, &lanes_.lifetime[first]), hn::Zero(d)));
  }

  HWY_INLINE void step(std::size_t first, const Variates& variates, std::size_t k) {
    const auto is_active = can_step(first);
    const Reals from = hn::Load(d, &lanes_.position[first]);
    const Coefficients here = look_up(first, from, hn::IfThenElseZero(is_active, hn::Set(d, 1)));
    Reals move = hn::MulAdd(here.noise, widened(&variates.normals[k][first]), here.drift);
    if constexpr (!extras) {
      hn::Store(hn::Add(from, hn::IfThenElseZero(is_active, move)), d, &lanes_.position[first]);
      return;
    }
    if (rules_.has_decay) {
      double* lifetime = &lanes_.lifetime[first];
      hn::Store(hn::Sub(hn::Load(d, lifetime), hn::IfThenElseZero(is_active, here.hazard)), d,
                lifetime);
    }
    const Reals last_move = hn::Load(d, &lanes_.move[first]);
    move = hn::MulAdd(here.damping, last_move, move);
    Reals x = hn::IfThenElse(is_active, hn::Add(from, move), left_);
    // A step in all dimensions has no pole at the centre, as the radial equation has.
    if (rules_.transverse > 0) {
      x = hn::Sqrt(hn::MulAdd(
          x, x, hn::Mul(widened(&variates.across[k][first]), hn::Mul(here.noise, here.noise))));
    }
    if (rules_.reflects[0] || rules_.reflects[1]) reflect(x, move);
    if (rules_.bridge) x = bridged(from, x, here.noise, widened(&variates.uniforms[k][first]));
    hn::Store(hn::IfThenElse(is_active, x, from), d, &lanes_.position[first]);
    hn::Store(hn::IfThenElse(is_active, move, last_move), d, &lanes_.move[first]);
  }

 private:
  static constexpr Tag d{};

  struct Coefficients {
    Reals damping;
    Reals drift;
    Reals noise;
    Reals hazard;
  };

  static HWY_INLINE Reals widened(const float* values) {
    return hn::PromoteTo(d, hn::LoadU(hn::Rebind<float, Tag>(), values));
  }

  HWY_INLINE void count(std::size_t cell, std::size_t first, Reals ones) {
    double* steps = &lanes_.steps[cell][first];
    hn::Store(hn::Add(hn::Load(d, steps), ones), d, steps);
  }

  /// Also counts the step where `ones` is 1.
  HWY_INLINE Coefficients look_up(std::size_t first, Reals x, Reals ones) {
    count(0, first, ones);
    if constexpr (cells > 0) {
      Coefficients found{hn::Set(d, few_[0].step.damping), hn::Set(d, few_[0].step.drift),
                         hn::Set(d, few_[0].step.noise), hn::Set(d, few_[0].step.hazard)};
      for (std::size_t c = 1; c < cells; ++c) {
        const auto is_reached = hn::Ge(x, hn::Set(d, few_[c].left));
        found = {hn::IfThenElse(is_reached, hn::Set(d, few_[c].step.damping), found.damping),
                 hn::IfThenElse(is_reached, hn::Set(d, few_[c].step.drift), found.drift),
                 hn::IfThenElse(is_reached, hn::Set(d, few_[c].step.noise), found.noise),
                 hn::IfThenElse(is_reached, hn::Set(d, few_[c].step.hazard), found.hazard)};
        count(c, first, hn::IfThenElseZero(is_reached, ones));
      }
      return found;
    } else {
      alignas(64) std::array<std::array<double, 8>, 5> columns{};
      auto& [is_active, dampings, drifts, noises, hazards] = columns;
      hn::Store(ones, d, is_active.data());
      for (std::size_t i = 0; i < hn::Lanes(d); ++i) {
        if (is_active[i] == 0) continue;
        const StepCell& cell = rules_.cell_at(lanes_.position[first + i]);
        dampings[i] = cell.step.damping;
        drifts[i] = cell.step.drift;
        noises[i] = cell.step.noise;
        hazards[i] = cell.step.hazard;
        if (double* steps = lanes_.steps_in_layer[first + i]) ++steps[cell.layer];
      }
      return {hn::Load(d, dampings.data()), hn::Load(d, drifts.data()), hn::Load(d, noises.data()),
              hn::Load(d, hazards.data())};
    }
  }

  HWY_INLINE void reflect(Reals& x, Reals& move) const {
    const Reals lowest = rules_.reflects[0] ? left_ : hn::Set(d, -infinity);
    const Reals highest = rules_.reflects[1] ? right_ : hn::Set(d, infinity);
    for (;;) {
      const Reals wall = hn::Min(hn::Max(x, lowest), highest);
      const auto is_beyond = hn::Ne(wall, x);
      if (hn::AllFalse(d, is_beyond)) return;
      x = hn::Add(wall, hn::Sub(wall, x));
      move = hn::IfThenElse(is_beyond, hn::Neg(move), move);
    }
  }

  /// A Brownian bridge touches a wall at the distances a and b with probability e^(−2ab/noise²).
  /// A walker whose bridge does is sent to infinity.
  HWY_INLINE Reals bridged(Reals from, Reals to, Reals noise, Reals uniform) const {
    const Reals scale = hn::Div(hn::Set(d, -2), hn::Mul(noise, noise));
    const auto is_inside = hn::And(hn::Ge(to, left_), hn::Le(to, right_));
    const auto touches = [&](Reals wall, Reals chance) HWY_ATTR {
      const Reals exponent = hn::Mul(scale, hn::Mul(hn::Sub(from, wall), hn::Sub(to, wall)));
      const auto is_near = hn::And(is_inside, hn::Gt(exponent, hn::Set(d, -23)));
      if (hn::AllFalse(d, is_near)) return is_near;
      return hn::And(
          is_near,
          hn::Lt(chance, hn::Exp(d, hn::IfThenElseZero(is_near, hn::Min(exponent, hn::Zero(d))))));
    };
    Reals x = to;
    if (!rules_.reflects[0]) x = hn::IfThenElse(touches(left_, uniform), hn::Set(d, -infinity), x);
    // The other end of the uniform number's range serves the right wall.
    const Reals mirrored = hn::Sub(hn::Set(d, 1 + 0x1p-25), uniform);
    if (!rules_.reflects[1]) x = hn::IfThenElse(touches(right_, mirrored), hn::Set(d, infinity), x);
    return x;
  }

  Reals left_;
  Reals right_;
  std::array<StepCell, cells> few_{};
  const StepRules& rules_;
  StepLanes& lanes_;
};

template <std::size_t cells, bool extras>
std::uint64_t step_all(const StepRules& rules, StepLanes& lanes, std::uint64_t live) {
  Variates variates;  // NOLINT(*-member-init): drawn for every lane that is read
  draw_numbers(rules, lanes, live, variates);
  Stepper<cells, extras> stepper(rules, lanes);
  const std::size_t width = hn::Lanes(Tag());
  for (std::size_t k = 0; k < steps_per_block; ++k) {
    for (std::size_t first = 0; first < StepLanes::count; first += width) {
      if (is_any_live(live, first, width)) stepper.step(first, variates, k);
    }
  }
  std::uint64_t halted = 0;
  for (std::size_t first = 0; first < StepLanes::count; first += width) {
    halted |= bits_of(Tag(), hn::Not(stepper.can_step(first))) << first;
  }
  return halted;
}

}  // namespace

std::uint64_t take_steps(const StepRules& rules, StepLanes& lanes, std::uint64_t live) {
  if (rules.cells.size() > StepRules::few_cells) return step_all<0, true>(rules, lanes, live);
  if (rules.cells.size() > 2) return step_all<StepRules::few_cells, true>(rules, lanes, live);
  const bool has_extras = rules.has_inertia || rules.has_decay || rules.bridge ||
                          rules.transverse > 0 || rules.reflects[0] || rules.reflects[1];
  return has_extras ? step_all<2, true>(rules, lanes, live)
                    : step_all<2, false>(rules, lanes, live);
}

}  // namespace skewdiff::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace skewdiff {

const StepCell& StepRules::cell_at(double x) const {
  const double part = (x - left) / (right - left) * static_cast<double>(index.size());
  std::size_t cell = index[std::min(static_cast<std::size_t>(part), index.size() - 1)];
  while (cell + 1 < cells.size() && cells[cell + 1].left <= x) ++cell;
  return cells[cell];
}

HWY_EXPORT(take_steps);

std::uint64_t take_steps(const StepRules& rules, StepLanes& lanes, std::uint64_t live) {
  return HWY_DYNAMIC_DISPATCH(take_steps)(rules, lanes, live);
}

}  // namespace skewdiff
#endif
