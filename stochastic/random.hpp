#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <limits>

namespace skewdiff {

/// One walker's random stream. Philox turns (seed, walker) into the state of a xoshiro256++, so
/// that no stream depends on which thread, lane or process runs the walker.
class Random {
 public:
  using result_type = std::uint64_t;

  Random() = default;
  Random(std::uint64_t seed, std::uint64_t walker);

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }

  result_type operator()() {
    auto& [a, b, c, d] = state_;
    const result_type result = std::rotl(a + d, 23) + a;
    const result_type shifted = b << 17;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = std::rotl(d, 45);
    return result;
  }

  /// In (0, 1).
  double uniform() { return (static_cast<double>((*this)() >> 12) + 0.5) * 0x1p-52; }

  // These return the same bits on every processor: the maths library only decides rejections.
  double normal();
  double exponential();

  /// The sum of `count` exponentials of mean 1. A count above 1 need not be whole.
  double gamma(double count);

  /// The failures before `successes` successes, when each success costs `odds` failures on average.
  double negative_binomial(double successes, double odds);

  double poisson(double mean);

  /// The successes in `trials` trials, with a chance of at most ½.
  double binomial(double trials, double chance);

 private:
  std::array<std::uint64_t, 4> state_{};
};

}  // namespace skewdiff
