#include "stochastic/glide_kernel.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stochastic/glide_kernel.cpp"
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

/// One vector of lanes for one block of steps. `cells` is 0 if there are many.
template <std::size_t cells>
class Block {
 public:
  HWY_INLINE Block(const GlideRules& rules, GlideLanes& lanes, std::size_t first)
      : random_(lanes.generator, first),
        x_(hn::Load(d, &lanes.position[first])),
        move_(hn::Load(d, &lanes.move[first])),
        allowed_(hn::Load(d, &lanes.allowed[first])),
        rules_(rules),
        lanes_(lanes),
        first_(first) {
    for (std::size_t c = 0; c < steps_.size(); ++c) steps_[c] = hn::Load(d, &lanes.steps[c][first]);
  }

  HWY_INLINE std::uint64_t run() {
    // Box and Muller's pairs come first, because they do not wait for one another.
    std::array<Reals, steps_per_block> normals;  // NOLINT(*-member-init): set in the loop below
    for (std::size_t k = 0; k < steps_per_block; k += 2) {
      const Reals radius = hn::Sqrt(hn::Mul(hn::Set(d, -2), hn::Log(d, uniform())));
      const Reals angle = hn::Mul(hn::Set(d, 2 * std::numbers::pi), uniform());
      normals[k] = hn::Mul(radius, hn::Cos(d, angle));
      normals[k + 1] = hn::Mul(radius, hn::Sin(d, angle));
    }
    for (const Reals& normal : normals) step(normal);
    random_.store(lanes_.generator, first_);
    hn::Store(x_, d, &lanes_.position[first_]);
    hn::Store(move_, d, &lanes_.move[first_]);
    for (std::size_t c = 0; c < steps_.size(); ++c)
      hn::Store(steps_[c], d, &lanes_.steps[c][first_]);
    return bits_of(d, hn::Not(can_step())) << first_;
  }

 private:
  static constexpr Tag d{};

  HWY_INLINE hn::Mask<Tag> can_step() const {
    return hn::And(hn::Lt(hn::Abs(x_), hn::Set(d, infinity)), hn::Lt(steps_[0], allowed_));
  }

  /// In (0, 1), from 52 random bits under the exponent of 1.
  HWY_INLINE Reals uniform() {
    const Reals above_one =
        hn::Or(hn::BitCast(d, hn::ShiftRight<12>(random_.next())), hn::Set(d, 1));
    return hn::Sub(above_one, hn::Set(d, 1 - 0x1p-53));
  }

  HWY_INLINE void look_up(Reals one, Reals& memory, Reals& push, Reals& kick) {
    if constexpr (cells > 0) {
      for (std::size_t c = 0; c < cells && c < rules_.cells.size(); ++c) {
        const GlideCell& cell = rules_.cells[c];
        const auto is_reached = hn::Ge(x_, hn::Set(d, cell.left));
        memory = c == 0 ? hn::Set(d, cell.glide.memory)
                        : hn::IfThenElse(is_reached, hn::Set(d, cell.glide.memory), memory);
        push = c == 0 ? hn::Set(d, cell.glide.push)
                      : hn::IfThenElse(is_reached, hn::Set(d, cell.glide.push), push);
        kick = c == 0 ? hn::Set(d, cell.glide.kick)
                      : hn::IfThenElse(is_reached, hn::Set(d, cell.glide.kick), kick);
        if (c > 0) steps_[c] = hn::Add(steps_[c], hn::IfThenElseZero(is_reached, one));
      }
    } else {
      alignas(64) std::array<std::array<double, 8>, 5> columns{};
      auto& [places, ones, memories, pushes, kicks] = columns;
      hn::Store(x_, d, places.data());
      hn::Store(one, d, ones.data());
      for (std::size_t i = 0; i < hn::Lanes(d); ++i) {
        if (ones[i] == 0) continue;
        const GlideCell& cell = rules_.cell_at(places[i]);
        memories[i] = cell.glide.memory;
        pushes[i] = cell.glide.push;
        kicks[i] = cell.glide.kick;
        if (double* steps = lanes_.steps_in_layer[first_ + i]) ++steps[cell.layer];
      }
      memory = hn::Load(d, memories.data());
      push = hn::Load(d, pushes.data());
      kick = hn::Load(d, kicks.data());
    }
  }

  HWY_INLINE void step(Reals normal) {
    const auto is_active = can_step();
    const Reals one = hn::IfThenElseZero(is_active, hn::Set(d, 1));
    Reals memory = hn::Zero(d);
    Reals push = memory;
    Reals kick = memory;
    look_up(one, memory, push, kick);
    steps_[0] = hn::Add(steps_[0], one);
    Reals move = hn::MulAdd(memory, move_, hn::MulAdd(kick, normal, push));
    const Reals left = hn::Set(d, rules_.left);
    const Reals right = hn::Set(d, rules_.right);
    Reals x = hn::IfThenElse(is_active, hn::Add(x_, move), left);
    // The steps across the radius enter by their mean square, which has no pole at the centre.
    if (rules_.transverse > 0)
      x = hn::Sqrt(hn::MulAdd(x, x, hn::Mul(hn::Set(d, rules_.transverse), hn::Mul(kick, kick))));
    if (rules_.reflects[0] || rules_.reflects[1]) reflect(x, move);
    auto leaves_left = hn::Lt(x, left);
    auto leaves_right = hn::Gt(x, right);
    if (rules_.bridge) {
      // A Brownian bridge touches a wall at the distances a and b with probability e^(−2ab/kick²).
      const Reals u = uniform();
      const Reals scale = hn::Div(hn::Set(d, -2), hn::Mul(kick, kick));
      const auto is_inside = hn::AndNot(hn::Or(leaves_left, leaves_right), is_active);
      const auto touches = [&](Reals wall, Reals chance) HWY_ATTR {
        const Reals exponent = hn::Mul(scale, hn::Mul(hn::Sub(x_, wall), hn::Sub(x, wall)));
        const auto is_near = hn::And(is_inside, hn::Gt(exponent, hn::Set(d, -37)));
        return hn::AllFalse(d, is_near)
                   ? is_near
                   : hn::And(is_near,
                             hn::Lt(chance, hn::Exp(d, hn::IfThenElseZero(is_near, exponent))));
      };
      if (!rules_.reflects[0]) leaves_left = hn::Or(leaves_left, touches(left, u));
      if (!rules_.reflects[1])
        leaves_right = hn::Or(leaves_right, touches(right, hn::Sub(hn::Set(d, 1), u)));
    }
    x = hn::IfThenElse(leaves_left, hn::Set(d, -infinity),
                       hn::IfThenElse(leaves_right, hn::Set(d, infinity), x));
    x_ = hn::IfThenElse(is_active, x, x_);
    move_ = hn::IfThenElse(is_active, move, move_);
  }

  HWY_INLINE void reflect(Reals& x, Reals& move) const {
    const Reals lowest = hn::Set(d, rules_.reflects[0] ? rules_.left : -infinity);
    const Reals highest = hn::Set(d, rules_.reflects[1] ? rules_.right : infinity);
    for (;;) {
      const Reals wall = hn::Min(hn::Max(x, lowest), highest);
      const auto is_beyond = hn::Ne(wall, x);
      if (hn::AllFalse(d, is_beyond)) return;
      x = hn::Add(wall, hn::Sub(wall, x));
      move = hn::IfThenElse(is_beyond, hn::Neg(move), move);
    }
  }

  VectorRandom<hn::RebindToUnsigned<Tag>> random_;
  Reals x_;
  Reals move_;
  Reals allowed_;
  std::array<Reals, std::max<std::size_t>(cells, 1)> steps_{};
  const GlideRules& rules_;
  GlideLanes& lanes_;
  std::size_t first_;
};

template <std::size_t cells>
std::uint64_t glide_all(const GlideRules& rules, GlideLanes& lanes, std::uint64_t live) {
  const std::size_t width = hn::Lanes(Tag());
  std::uint64_t halted = 0;
  for (std::size_t first = 0; first < GlideLanes::count; first += width) {
    if ((live >> first) % (std::uint64_t{1} << width) != 0)
      halted |= Block<cells>(rules, lanes, first).run();
  }
  return halted;
}

}  // namespace

std::uint64_t glide(const GlideRules& rules, GlideLanes& lanes, std::uint64_t live) {
  if (rules.cells.size() <= 2) return glide_all<2>(rules, lanes, live);
  if (rules.cells.size() <= GlideRules::few_cells)
    return glide_all<GlideRules::few_cells>(rules, lanes, live);
  return glide_all<0>(rules, lanes, live);
}

}  // namespace skewdiff::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace skewdiff {

const GlideCell& GlideRules::cell_at(double x) const {
  const double part = (x - left) / (right - left) * static_cast<double>(index.size());
  std::size_t cell = index[std::min(static_cast<std::size_t>(part), index.size() - 1)];
  while (cell + 1 < cells.size() && cells[cell + 1].left <= x) ++cell;
  return cells[cell];
}

HWY_EXPORT(glide);

std::uint64_t glide(const GlideRules& rules, GlideLanes& lanes, std::uint64_t live) {
  return HWY_DYNAMIC_DISPATCH(glide)(rules, lanes, live);
}

}  // namespace skewdiff
#endif
