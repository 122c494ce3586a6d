#include "stochastic/lattice/hop_kernel.hpp"

#include <bit>

// Highway compiles this file once for each instruction set, and picks one at run time.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stochastic/lattice/hop_kernel.cpp"
#include <hwy/foreach_target.h>
// These must follow.
#include <hwy/highway.h>

#include "stochastic/vector_random.hpp"

HWY_BEFORE_NAMESPACE();
namespace skewdiff::HWY_NAMESPACE {
namespace {

using Tag = hn::CappedTag<HopWord, HopLanes::count / 2>;
using Words = hn::Vec<Tag>;

constexpr std::size_t steps_per_block = 32;

/// For each step, a random word for each lane.
using Numbers = std::array<std::array<std::uint32_t, HopLanes::count / 2>, steps_per_block>;

/// Each output of a lane's generator serves two of its steps.
HWY_INLINE void draw_numbers(HopLanes& lanes, Numbers& numbers) {
  static_assert(std::endian::native == std::endian::little);
  const hn::CappedTag<std::uint32_t, HopLanes::count / 2> d;
  const auto upper = hn::Set(d, 0xFFFF0000);
  for (std::size_t first = 0; first < HopLanes::count / 2; first += hn::Lanes(d)) {
    VectorRandom<decltype(d)> even(lanes.generators[0], first);
    VectorRandom<decltype(d)> odd(lanes.generators[1], first);
    for (std::size_t step = 0; step < steps_per_block; step += 2) {
      const auto a = even.next();
      const auto b = odd.next();
      hn::Store(hn::Or(hn::ShiftRight<16>(a), hn::And(upper, b)), d, &numbers[step][first]);
      hn::Store(hn::Or(hn::AndNot(upper, a), hn::ShiftLeft<16>(b)), d, &numbers[step + 1][first]);
    }
    even.store(lanes.generators[0], first);
    odd.store(lanes.generators[1], first);
  }
}

/// Comparisons are kept as words of all ones, which subtract as 1 and select by AND.
HWY_INLINE Words is_less(Words a, Words b) { return hn::VecFromMask(Tag(), hn::Lt(a, b)); }

/// The rules in every lane. A run's thresholds are the XOR of the changes up to it.
template <std::size_t runs>
struct Rules {
  HWY_INLINE explicit Rules(const HopRules& rules) : sites(hn::Set(Tag(), rules.sites)) {
    for (std::size_t r = 0; r < runs; ++r) {
      const HopRules::Run before = r == 0 ? HopRules::Run{} : rules.runs[r - 1];
      last_before[r] = hn::Set(Tag(), rules.runs[r].last_site_before);
      left_change[r] = hn::Set(Tag(), static_cast<HopWord>(rules.runs[r].left ^ before.left));
      right_change[r] = hn::Set(Tag(), static_cast<HopWord>(rules.runs[r].right ^ before.right));
    }
  }

  Words sites;
  std::array<Words, runs> last_before{};
  std::array<Words, runs> left_change{};
  std::array<Words, runs> right_change{};
};

/// One vector of walkers.
template <std::size_t runs>
class Walkers {
 public:
  HWY_INLINE Walkers(const Rules<runs>& rules, const HopLanes& lanes, std::size_t first)
      : site_(hn::Load(d, &lanes.site[first])),
        allowed_(hn::Load(d, &lanes.allowed[first])),
        first_(first) {
    for (std::size_t r = 0; r < runs; ++r) steps_[r] = hn::Load(d, &lanes.steps[r][first]);
    going_ = can_step(rules);
  }

  HWY_INLINE void step(const Rules<runs>& rules, const HopWord* numbers) {
    const Words number = hn::Load(d, numbers + first_);
    Words left = rules.left_change[0];
    Words right = rules.right_change[0];
    std::array<Words, runs> is_reached{};
#pragma GCC unroll 16
    for (std::size_t r = 1; r < runs; ++r) {
      is_reached[r] = is_less(rules.last_before[r], site_);
      left = hn::Xor(left, hn::And(is_reached[r], rules.left_change[r]));
      right = hn::Xor(right, hn::And(is_reached[r], rules.right_change[r]));
    }
    going_ = hn::IfThenZeroElse(hn::Or(hn::Eq(number, left), hn::Eq(number, right)), going_);
    site_ = hn::Add(site_, hn::And(going_, hn::Sub(is_less(number, left), is_less(right, number))));
    steps_[0] = hn::Sub(steps_[0], going_);
#pragma GCC unroll 16
    for (std::size_t r = 1; r < runs; ++r)
      steps_[r] = hn::Sub(steps_[r], hn::And(going_, is_reached[r]));
    going_ = hn::And(going_, can_step(rules));
  }

  /// Returns the lanes that have halted.
  HWY_INLINE std::uint64_t store(HopLanes& lanes) const {
    hn::Store(site_, d, &lanes.site[first_]);
    for (std::size_t r = 0; r < runs; ++r) hn::Store(steps_[r], d, &lanes.steps[r][first_]);
    return bits_of(d, hn::Eq(going_, hn::Zero(d))) << first_;
  }

 private:
  static constexpr Tag d{};

  /// Left of the first site the word wraps round to the largest.
  HWY_INLINE Words can_step(const Rules<runs>& rules) const {
    return hn::And(is_less(site_, rules.sites), is_less(steps_[0], allowed_));
  }

  Words site_;
  Words allowed_;
  Words going_{};
  std::array<Words, runs> steps_{};
  std::size_t first_;
};

template <std::size_t runs>
std::uint64_t hop_all(const HopRules& scalar_rules, HopLanes& lanes) {
  alignas(64) Numbers numbers;  // NOLINT(*-member-init): drawn in the next line
  draw_numbers(lanes, numbers);
  const Rules<runs> rules(scalar_rules);
  std::uint64_t halted = 0;
  // Each step waits for the one before, so two vectors take turns.
  for (std::size_t first = 0; first < HopLanes::count / 2; first += hn::Lanes(Tag())) {
    Walkers<runs> one(rules, lanes, first);
    Walkers<runs> other(rules, lanes, first + HopLanes::count / 2);
    for (const auto& row : numbers) {
      one.step(rules, reinterpret_cast<const HopWord*>(row.data()));
      other.step(rules, reinterpret_cast<const HopWord*>(row.data()));
    }
    halted |= one.store(lanes) | other.store(lanes);
  }
  return halted;
}

}  // namespace

std::uint64_t hop(const HopRules& rules, HopLanes& lanes) {
  if (rules.run_count <= 3) return hop_all<3>(rules, lanes);
  if (rules.run_count <= 4) return hop_all<4>(rules, lanes);
  if (rules.run_count <= 6) return hop_all<6>(rules, lanes);
  if (rules.run_count <= 9) return hop_all<9>(rules, lanes);
  return hop_all<HopRules::most_runs>(rules, lanes);
}

}  // namespace skewdiff::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace skewdiff {

HWY_EXPORT(hop);

std::uint64_t hop(const HopRules& rules, HopLanes& lanes) {
  return HWY_DYNAMIC_DISPATCH(hop)(rules, lanes);
}

}  // namespace skewdiff
#endif
