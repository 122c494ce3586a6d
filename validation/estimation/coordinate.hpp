#pragma once

#include <limits>

namespace skewdiff {

/// Maps a parameter's values onto a line on which a step of 1 is a large change, and a step of 5
/// spans all that is likely: a factor of e in a diffusivity, or a quarter of a bounded range.
class Coordinate {
 public:
  static constexpr double unbounded = std::numeric_limits<double>::infinity();

  /// value = origin + unit · u
  static Coordinate linear(double origin, double unit) { return {Map::linear, origin, unit}; }
  /// value = limit + unit · e^u, which stays on one side of the limit
  static Coordinate logarithmic(double limit, double unit) {
    return {Map::exponential, limit, unit};
  }
  /// value = unit · sinh u, for a quantity of either sign and any size
  static Coordinate signed_logarithmic(double unit) { return {Map::sinh, 0, unit}; }

  /// The same with narrower bounds on the value.
  Coordinate within(double low, double high) const;

  double low() const { return low_; }
  double high() const { return high_; }
  bool is_signed() const { return map_ == Map::sinh; }

  double value_at(double u) const;
  /// The inverse; infinite at the limit of a logarithmic coordinate.
  double place_of(double value) const;
  /// d value/du
  double slope_at(double u) const;

 private:
  enum class Map { linear, exponential, sinh };

  Coordinate(Map map, double origin, double unit);

  Map map_;
  double origin_;
  double unit_;
  double low_ = -unbounded;
  double high_ = unbounded;
};

}  // namespace skewdiff
