#pragma once

#include <cmath>
#include <span>

namespace skewdiff {

/// The mean of some values, and the sums of the powers of their deviations from it. Unlike raw
/// sums these keep their digits far from the origin.
struct CentralMoments {
  double count = 0;
  double mean = 0;
  double squares = 0;
  double cubes = 0;
  double fourths = 0;

  static CentralMoments of(std::span<const double> values) {
    CentralMoments moments{static_cast<double>(values.size())};
    if (values.empty()) return moments;
    double offsets = 0;
    for (const double value : values) offsets += value - values.front();
    moments.mean = values.front() + offsets / moments.count;
    for (const double value : values) {
      const double square = (value - moments.mean) * (value - moments.mean);
      moments.squares += square;
      moments.cubes += square * (value - moments.mean);
      moments.fourths += square * square;
    }
    return moments;
  }

  /// The same sums about another centre, by the binomial theorem.
  CentralMoments about(double centre) const {
    const double d = mean - centre;
    return {count, centre, squares + count * d * d, cubes + d * (3 * squares + count * d * d),
            fourths + d * (4 * cubes + d * (6 * squares + count * d * d))};
  }

  void merge(const CentralMoments& other) {
    if (other.count == 0) return;
    const double centre = std::lerp(mean, other.mean, other.count / (count + other.count));
    const CentralMoments a = about(centre);
    const CentralMoments b = other.about(centre);
    *this = {a.count + b.count, centre, a.squares + b.squares, a.cubes + b.cubes,
             a.fourths + b.fourths};
  }
};

}  // namespace skewdiff
