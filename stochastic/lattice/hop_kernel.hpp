#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>

namespace skewdiff {

/// A walker hops left if a random number of 62 bits is under `left`, decays from there up to
/// `decay`, rests from there up to `right`, and hops right from there on.
struct HopThresholds {
  static constexpr int bits = 62;

  std::uint64_t left = 0;
  std::uint64_t decay = 0;
  std::uint64_t right = 0;

  bool decays(std::uint64_t number) const { return number >= left && number < decay; }
  int direction(std::uint64_t number) const {
    return static_cast<int>(number >= right) - static_cast<int>(number < left);
  }
};

/// Lanes hold 16 bits, counted up from the lowest signed value, so that one signed comparison
/// orders them.
using HopWord = std::int16_t;
inline constexpr int hop_word_bits = 16;
inline constexpr int hop_word_zero = std::numeric_limits<HopWord>::min();

/// A lattice without decay, made of so few runs of like sites that a lane finds its rule by
/// comparisons.
struct HopRules {
  static constexpr std::size_t most_runs = 16;
  static constexpr std::size_t most_sites = 65'000;

  /// The upper 16 bits of the thresholds.
  struct Run {
    HopWord last_site_before = std::numeric_limits<HopWord>::max();
    HopWord left = 0;
    HopWord right = 0;
  };

  HopWord sites = 0;
  std::size_t run_count = 0;
  std::array<Run, most_runs> runs{};
};

struct HopLanes {
  static constexpr std::size_t count = 64;
  using Words = std::array<HopWord, count>;

  /// A xoshiro128++ for each lane, by lane mod 2, word, and lane/2.
  alignas(64) std::array<std::array<std::array<std::uint32_t, count / 2>, 4>, 2> generators{};
  alignas(64) Words site{};
  alignas(64) Words allowed{};
  /// steps[r] counts the steps taken in run r or to the right of it.
  alignas(64) std::array<Words, HopRules::most_runs> steps{};
};

/// Takes a few dozen steps in each lane, and returns the lanes that have halted: off the
/// lattice, out of allowed steps, or before a step whose upper 16 bits tie with a threshold's. The
/// caller settles a tie with the other 46 bits, so that no hop probability is distorted.
///
/// Only integers are used, so every instruction set gives the same bits.
std::uint64_t hop(const HopRules& rules, HopLanes& lanes);

}  // namespace skewdiff
