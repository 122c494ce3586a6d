#include "stochastic/hop_kernel.hpp"

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stochastic/hop_kernel.cpp"
#include <hwy/foreach_target.h>
// These must follow.
#include <hwy/highway.h>

#include "stochastic/vector_random.hpp"

HWY_BEFORE_NAMESPACE();
namespace skewdiff::HWY_NAMESPACE {
namespace {

using Tag = hn::CappedTag<std::int32_t, 16>;
using Integers = hn::Vec<Tag>;

constexpr int steps_per_block = 32;
constexpr int upper_bits = 31;

/// A step draws the upper 31 bits of its number. The lower 31 are drawn once for a block of steps,
/// which keeps every hop probability right to 2⁻⁶²: the upper threshold is rounded up or down.
HWY_INLINE Integers rounded(std::uint64_t threshold, Integers lower, std::int32_t offset) {
  const Tag d;
  constexpr std::int64_t half = std::int64_t{1} << (upper_bits - 1);
  const auto whole =
      static_cast<std::int32_t>(static_cast<std::int64_t>(threshold >> upper_bits) - half + offset);
  const auto fraction =
      static_cast<std::int32_t>(static_cast<std::int64_t>(threshold % (2 * half)) - half);
  return hn::Sub(hn::Set(d, whole), hn::VecFromMask(d, hn::Lt(lower, hn::Set(d, fraction))));
}

template <std::size_t runs>
std::uint64_t hop_block(const HopRules& rules, HopLanes& lanes, std::size_t first) {
  const Tag d;
  const hn::RebindToUnsigned<Tag> du;
  VectorRandom<decltype(du)> random(lanes.generator, first);
  const auto draw = [&]() HWY_ATTR { return hn::ShiftRight<1>(hn::BitCast(d, random.next())); };
  const Integers lower = draw();
  std::array<Integers, runs> left_below;   // NOLINT(*-member-init): set in the loop below
  std::array<Integers, runs> right_above;  // NOLINT(*-member-init)
  std::array<Integers, runs> last_before;  // NOLINT(*-member-init)
  std::array<Integers, runs> steps;        // NOLINT(*-member-init)
  for (std::size_t r = 0; r < runs; ++r) {
    left_below[r] = rounded(rules.thresholds[r].left, lower, 0);
    right_above[r] = rounded(rules.thresholds[r].right, lower, -1);
    last_before[r] = hn::Set(d, r < rules.runs ? rules.first_site[r] - 1 : rules.sites);
    steps[r] = hn::Load(d, &lanes.steps[r][first]);
  }
  Integers site = hn::Load(d, &lanes.site[first]);
  const Integers allowed = hn::Load(d, &lanes.allowed[first]);
  const auto sites = hn::Set(du, static_cast<std::uint32_t>(rules.sites));
  const auto can_step = [&]() HWY_ATTR {
    return hn::And(hn::RebindMask(d, hn::Lt(hn::BitCast(du, site), sites)),
                   hn::Lt(steps[0], allowed));
  };
  for (int step = 0; step < steps_per_block; ++step) {
    const Integers one = hn::IfThenElseZero(can_step(), hn::Set(d, 1));
    Integers left = left_below[0];
    Integers right = right_above[0];
    steps[0] = hn::Add(steps[0], one);
#pragma GCC unroll 16
    for (std::size_t r = 1; r < runs; ++r) {
      const auto is_reached = hn::Gt(site, last_before[r]);
      left = hn::IfThenElse(is_reached, left_below[r], left);
      right = hn::IfThenElse(is_reached, right_above[r], right);
      steps[r] = hn::IfThenElse(is_reached, hn::Add(steps[r], one), steps[r]);
    }
    const Integers number = draw();
    site = hn::IfThenElse(hn::Lt(number, left), hn::Sub(site, one),
                          hn::IfThenElse(hn::Gt(number, right), hn::Add(site, one), site));
  }
  random.store(lanes.generator, first);
  hn::Store(site, d, &lanes.site[first]);
  for (std::size_t r = 0; r < runs; ++r) hn::Store(steps[r], d, &lanes.steps[r][first]);
  return bits_of(d, hn::Not(can_step())) << first;
}

template <std::size_t runs>
std::uint64_t hop_all(const HopRules& rules, HopLanes& lanes, std::uint64_t live) {
  const std::size_t width = hn::Lanes(Tag());
  std::uint64_t halted = 0;
  for (std::size_t first = 0; first < HopLanes::count; first += width) {
    if ((live >> first) % (std::uint64_t{1} << width) != 0)
      halted |= hop_block<runs>(rules, lanes, first);
  }
  return halted;
}

}  // namespace

std::uint64_t hop(const HopRules& rules, HopLanes& lanes, std::uint64_t live) {
  if (rules.runs <= 3) return hop_all<3>(rules, lanes, live);
  if (rules.runs <= 4) return hop_all<4>(rules, lanes, live);
  if (rules.runs <= 6) return hop_all<6>(rules, lanes, live);
  if (rules.runs <= 9) return hop_all<9>(rules, lanes, live);
  return hop_all<HopRules::most_runs>(rules, lanes, live);
}

}  // namespace skewdiff::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace skewdiff {

HWY_EXPORT(hop);

std::uint64_t hop(const HopRules& rules, HopLanes& lanes, std::uint64_t live) {
  return HWY_DYNAMIC_DISPATCH(hop)(rules, lanes, live);
}

}  // namespace skewdiff
#endif
