#include "validation/estimation/coordinate.hpp"

#include <algorithm>
#include <cmath>

namespace skewdiff {

Coordinate::Coordinate(Map map, double origin, double unit)
    : map_(map), origin_(origin), unit_(unit) {
  if (map == Map::exponential) (unit > 0 ? low_ : high_) = origin;
}

Coordinate Coordinate::within(double low, double high) const {
  Coordinate narrower = *this;
  narrower.low_ = std::max(low_, low);
  narrower.high_ = std::min(high_, high);
  return narrower;
}

double Coordinate::value_at(double u) const {
  const double mapped = map_ == Map::linear ? u : (map_ == Map::sinh ? std::sinh(u) : std::exp(u));
  return std::clamp(origin_ + unit_ * mapped, low_, high_);
}

double Coordinate::place_of(double value) const {
  const double mapped = (value - origin_) / unit_;
  if (map_ == Map::linear) return mapped;
  return map_ == Map::sinh ? std::asinh(mapped) : std::log(std::max(mapped, 0.0));
}

double Coordinate::slope_at(double u) const {
  return unit_ * (map_ == Map::linear ? 1 : (map_ == Map::sinh ? std::cosh(u) : std::exp(u)));
}

}  // namespace skewdiff
