#include "solvers/changing/zone_values.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "model/refuse.hpp"

namespace skewdiff {
namespace {

const char* rule_for(double least) {
  if (least > 0) return "finite and above 0";
  return least == 0 ? "finite, and 0 or above" : "finite";
}

bool is_allowed(double value, double least) { return value >= least && std::isfinite(value); }

}  // namespace

Stages course_at(const Profile& course, const StepTimes& times, std::string_view key,
                 double least) {
  Stages values;
  for (Eigen::Index k = 0; k < stage_count; ++k) {
    values[k] = course(0, times.t[k]);
    if (!is_allowed(values[k], least))
      refuse("{} is {} at t = {:.6g}; it must be {}", key, values[k], times.t[k], rule_for(least));
  }
  return values;
}

ZoneValues::ZoneValues(const Problem& problem, const Zone& zone,
                       std::span<const MeshElement> elements, const NodalRule& rule)
    : end{Stages::Constant(zone.left()), Stages::Constant(zone.right())},
      velocity{Stages::Zero(), Stages::Zero()},
      problem_(problem),
      zone_(zone) {
  for (const MeshElement& element : elements) {
    for (std::size_t i = 0; i < rule.size(); ++i) {
      const double offset = std::lerp(element.left - zone.left(), element.right - zone.left(),
                                      (1 + rule.node(i)) / 2);
      share.push_back(offset / (zone.right() - zone.left()));
    }
  }
  places_.resize(share.size());
  sampled_.resize(share.size());
}

bool ZoneValues::update(const StepTimes& times) {
  if (!is_first_ && !changes_) return false;
  for (const std::size_t side : both_sides) {
    if (!zone_.moves[side]) continue;
    // With the slope of the polynomial through the stages, a uniform concentration stays uniform.
    end[side] = course_at(*wall_at(problem_, side).position, times,
                          side == left_side ? "walls.left.position" : "walls.right.position");
    const Stages rise = end[side] - wall_position(problem_, side, times.begin);
    velocity[side] = RadauRule::get().slope * rise / times.pace;
    changes_ = true;
  }
  sample(&Layer::diffusivity, "diffusivity", std::numeric_limits<double>::min(), times,
         diffusivity);
  sample(&Layer::drift, "drift", -HUGE_VAL, times, drift);
  sample(&Layer::potential, "potential", -HUGE_VAL, times, potential);
  sample(&Layer::decay, "decay", 0, times, decay);
  sample(&Layer::source, "source", -HUGE_VAL, times, source);
  is_first_ = false;
  return true;
}

void ZoneValues::sample(Profile Layer::*member, std::string_view name, double least,
                        const StepTimes& times, std::vector<Stages>& values) {
  const Profile& profile = problem_.layers[zone_.layer].*member;
  const bool varies = profile.depends_on_time() || (profile.depends_on_x() && zone_.is_moving());
  if (!is_first_ && !varies) return;
  changes_ = changes_ || varies;
  values.resize(share.size());
  const std::size_t count = profile.depends_on_x() ? share.size() : 1;
  for (Eigen::Index k = 0; k < (varies ? stage_count : 1); ++k) {
    for (std::size_t i = 0; i < count; ++i) {
      const double place = std::lerp(end[left_side][k], end[right_side][k], share[i]);
      places_[i] = std::min(std::max(place, zone_.inside[left_side]), zone_.inside[right_side]);
    }
    profile.evaluate(std::span(places_).first(count), times.t[k], sampled_);
    for (std::size_t i = 0; i < count; ++i) {
      if (!is_allowed(sampled_[i], least)) {
        refuse("layer.{}.{} is {} at x = {:.6g} and t = {:.6g}; it must be {}", zone_.layer + 1,
               name, sampled_[i], places_[i], times.t[k], rule_for(least));
      }
      values[i][k] = sampled_[i];
      if (!varies) values[i] = sampled_[i];
    }
  }
  std::fill(values.begin() + static_cast<std::ptrdiff_t>(count), values.end(), values.front());
}

}  // namespace skewdiff
