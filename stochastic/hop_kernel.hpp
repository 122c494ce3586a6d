#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace skewdiff {

/// A walker hops left if a random number of 62 bits is under `left`, and right from `right` on.
struct HopThresholds {
  static constexpr int bits = 62;

  std::uint64_t left = 0;
  std::uint64_t right = 0;
};

/// A lattice made of a few runs of like sites, so that a lane finds its rule by comparisons.
struct HopRules {
  static constexpr std::size_t most_runs = 16;

  std::int32_t sites = 0;
  std::size_t runs = 0;
  std::array<std::int32_t, most_runs> first_site{};
  std::array<HopThresholds, most_runs> thresholds{};
};

struct HopLanes {
  static constexpr std::size_t count = 32;
  template <class Value>
  using Each = std::array<Value, count>;

  alignas(64) std::array<Each<std::uint32_t>, 4> generator{};  ///< xoshiro128++
  alignas(64) Each<std::int32_t> site{};
  alignas(64) Each<std::int32_t> allowed{};
  /// steps[r] counts the steps taken in run r or to the right of it.
  alignas(64) std::array<Each<std::int32_t>, HopRules::most_runs> steps{};
};

/// Takes a few dozen steps in each live lane that is on the lattice and has steps allowed, and
/// returns the lanes that can go no further. It uses integers only, so every instruction set gives
/// the same bits.
std::uint64_t hop(const HopRules& rules, HopLanes& lanes, std::uint64_t live);

}  // namespace skewdiff
