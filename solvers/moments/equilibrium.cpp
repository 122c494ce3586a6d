#include "solvers/moments/equilibrium.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "model/quantity.hpp"

namespace skewdiff {
namespace {

/// The logarithm of a sum of positive terms that may lie past the range of a double.
class LogSum {
 public:
  void add(long double log_factor, double term) {
    if (term == 0) return;
    if (log_factor > log_unit_) {
      sum_ *= std::exp(static_cast<double>(log_unit_ - log_factor));
      log_unit_ = log_factor;
    }
    sum_ += term * std::exp(static_cast<double>(log_factor - log_unit_));
  }

  long double log() const { return log_unit_ + std::log(sum_); }

 private:
  long double log_unit_ = -std::numeric_limits<long double>::infinity();
  long double sum_ = 0;
};

std::vector<double> shares(const std::vector<LogSum>& parts) {
  LogSum total;
  for (const LogSum& part : parts) {
    if (std::isfinite(part.log())) total.add(part.log(), 1);
  }
  std::vector<double> result;
  result.reserve(parts.size());
  for (const LogSum& part : parts)
    result.push_back(static_cast<double>(std::exp(part.log() - total.log())));
  return result;
}

/// Calls visit(segment, ln w, passage) across the medium, in parts over which w stays in range.
/// A membrane is a passage without capacity.
template <class Visit>
void cross(const Medium& medium, Visit visit) {
  long double log_weight = 0;
  for (const Segment& segment : medium.segments()) {
    visit(segment, log_weight, Passage{.resistance = segment.membrane_resistance});
    log_weight += segment.log_jump;
    for (std::size_t i = 1; i < segment.breaks.size(); ++i) {
      const double from = segment.breaks[i - 1];
      const double to = segment.breaks[i];
      const double peclet = medium.peclet(segment, from, to);
      const double parts = 1 + std::floor(std::min(peclet / 100, 1e7));
      for (double k = 0; k < parts; ++k) {
        const Passage passage = medium.passage(segment, std::lerp(from, to, k / parts),
                                               std::lerp(from, to, (k + 1) / parts));
        visit(segment, log_weight, passage);
        log_weight += passage.log_gain;
      }
    }
  }
}

}  // namespace

std::vector<double> stationary_masses(const Chain& chain) {
  std::vector<LogSum> masses(chain.layers);
  long double log_weight = 0;
  for (std::size_t i = 0; i < chain.size(); ++i) {
    const Chain::Site& site = chain.sites[i];
    if (i > 0) log_weight += std::log(chain.sites[i - 1].right_rate / site.left_rate);
    masses[site.layer].add(log_weight, site.own_layer_share);
    if (site.next_layer_share > 0) masses[site.layer + 1].add(log_weight, site.next_layer_share);
  }
  return shares(masses);
}

std::optional<double> permeability(const Medium& medium) {
  const Problem& problem = medium.problem();
  if (problem.geometry != Geometry::slab || problem.is_ring() || medium.cap(left_side) ||
      medium.cap(right_side))
    return std::nullopt;
  LogSum resistance;
  cross(medium, [&](const Segment&, long double log_weight, const Passage& passage) {
    resistance.add(-log_weight, passage.resistance);
  });
  const double potential = medium.layer_of(medium.segments().front()).potential(problem.left());
  const double value = std::exp(static_cast<double>(-potential - resistance.log()));
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

}  // namespace skewdiff
