#include "solvers/changing/evolution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <skewdiff/model/errors.hpp>

namespace skewdiff {
namespace {

/// A run of this work takes minutes.
constexpr double most_work_in_a_run = 4e8;

/// The shortest time in which a drift carries matter as far as it diffuses, D/v², at one time.
double drift_time(const Scene& scene, double t) {
  double shortest = HUGE_VAL;
  for (const Zone& zone : scene.zones) {
    const Layer& layer = scene.problem.layers[zone.layer];
    for (std::size_t i = 1; i < zone.cuts.size(); ++i) {
      const double from = std::lerp(zone.cuts[i - 1], zone.cuts[i], 0.1);
      const double to = std::lerp(zone.cuts[i - 1], zone.cuts[i], 0.9);
      const double force = (layer.potential(from, t) - layer.potential(to, t)) / (to - from);
      const double d = layer.diffusivity(from, t);
      shortest = std::min(shortest, std::abs(d) / std::pow(layer.drift(from, t) + d * force, 2));
    }
  }
  return shortest;
}

}  // namespace

Evolution::Evolution(const Scene& scene, const ElementMesh& mesh, const Resolution& resolution)
    : scene_(scene),
      resolution_(resolution),
      system_(scene, mesh, resolution.degree),
      step_(system_),
      amounts_(system_.initial_amounts()),
      profile_tails_(mesh.size()),
      end_(resolution.is_coarse ? scene.timeline.nearly_met.value_or(scene.timeline.end())
                                : scene.timeline.end()) {}

/// A start or a jump excites every time scale, and no first step is short enough to follow them
/// all. Nor need it be: the method damps what it cannot follow, as the equation does long before
/// the next result. So the first steps are a small share of the time until then, and are not
/// judged.
void Evolution::restart(double next_result) {
  const std::vector<Stop>& stops = scene_.timeline.stops;
  const auto jump = std::find_if(stops.begin() + static_cast<std::ptrdiff_t>(stop_) + 1,
                                 stops.end() - 1, [](const Stop& stop) { return stop.is_jump; });
  if (std::isinf(next_result)) next_result = now_ + std::max(now_, scene_.earliest);
  const double span = std::min(next_result, jump->t) - now_;
  const double share = std::pow(resolution_.accuracy, 0.2);
  longest_ = std::min(share * span, 15 * share * drift_time(scene_, stops[stop_].after));
  longest_ = std::max(longest_, std::max(1e-9 * span, 1e-14 * now_));
  unjudged_ = 3;
}

/// The longest step up to `length` with which equal steps end on the next stop.
double Evolution::fitted(double length) const {
  const double remaining = std::min(scene_.timeline.stops[stop_ + 1].t, end_) - now_;
  return remaining > 3 * length ? length : remaining / std::ceil(remaining / length * (1 - 1e-9));
}

/// The highest term bounds the error within a step. At its end the error is about the square of
/// that, apart from modes that decay some ten times within the step, and those soon die.
double Evolution::allowed_error(double length, double next_result) const {
  const double steps_ahead = std::max(0.0, (next_result - now_) / length - 1);
  return std::min(resolution_.accuracy * std::exp(std::min(8 * steps_ahead, 50.0)),
                  std::max(resolution_.accuracy, 0.3 * std::pow(resolution_.accuracy, 0.6)));
}

/// A formula such as 1 + erf(t − 9) rounds by a share of its peak, however small its value. This is
/// the concentration which that brings about in a step, and which no shorter step would mend.
double Evolution::forcing_noise(double length) const {
  const auto peak = [&](std::string_view name) {
    const auto found = scene_.timeline.peaks.find(name);
    return found == scene_.timeline.peaks.end() ? 0 : found->second;
  };
  double size = peak("concentration") + peak("source") * length;
  if (peak("inflow") > 0) {
    const Problem& problem = scene_.problem;
    size += peak("inflow") *
            std::sqrt(length / std::min(problem.layers.front().diffusivity(problem.left()),
                                        problem.layers.back().diffusivity(problem.right())));
  }
  return 2e-15 * size + 1e-290;
}

void Evolution::set_times(double length) {
  const std::vector<Stop>& stops = scene_.timeline.stops;
  length = (now_ + length) - now_;  // as far as the clock will move
  times_.begin = now_;
  times_.t =
      (now_ + length * RadauRule::get().node).max(stops[stop_].after).min(stops[stop_ + 1].before);
  times_.pace = length;
  length_ = length;
}

void Evolution::advance(double next_result, double least_size) {
  const std::vector<Stop>& stops = scene_.timeline.stops;
  if (now_ > 0) system_.finish_step(step_.amounts(), step_.concentrations(), amounts_);
  for (double& amount : amounts_) amount *= amplification_;
  amplification_ = 1;
  if (now_ == stops[stop_].t && stops[stop_].is_jump) restart(next_result);
  // What happens within less than this is over before anything could show it.
  const double shortest =
      std::max(1e-13 * now_, 1e-12 * (std::min(next_result, stops[stop_ + 1].t) - now_));
  for (;;) {
    // The highest term grows with the seventh power of the step.
    double length = fitted(std::max(longest_, shortest));
    while (unjudged_ == 0 && length > std::max(length_ / 5, shortest) &&
           error_ * std::pow(length / length_, 7) > allowed_error(length, next_result) / 2) {
      length = fitted(0.85 * length);
    }
    set_times(length);
    const double least = std::max(least_size, forcing_noise(length) / resolution_.accuracy);
    const double contraction =
        step_.solve(amounts_, times_, std::max(resolution_.accuracy / 100, 2e-14), least);
    work_ += static_cast<double>(system_.size());
    if (work_ > most_work_in_a_run || (contraction >= 1 && length <= shortest)) {
      throw AccuracyError(fmt::format(
          "the time steps got no further than t = {:.6g}; ask for earlier times or a larger --tol",
          now_));
    }
    if (contraction >= 1) {
      longest_ = length / 3;
      continue;
    }
    error_ = step_.highest_term() / std::max(step_.size(), least);
    if (unjudged_ == 0 && error_ > allowed_error(length, next_result) && length > shortest) {
      longest_ = 0.8 * length;
      continue;
    }
    // The iteration slows in proportion to the step. A step that a stop cut short says little.
    const double growth = std::clamp(0.25 / std::max(contraction, 1e-3), 0.7, 4.0);
    if (unjudged_ > 0) --unjudged_;
    if (unjudged_ == 0) longest_ = growth * (growth == 4 ? std::max(length, longest_ / 4) : length);
    break;
  }
  const double goal = std::min(stops[stop_ + 1].t, end_);
  now_ = length_ > 0.75 * (goal - now_) ? goal : now_ + length_;
  if (now_ == stops[stop_ + 1].t) ++stop_;
  system_.raise_to_profile_tails(profile_tails_);
}

Stages Evolution::interpolation(double t) const {
  return RadauRule::get().interpolation(std::min((t - times_.begin) / length_, 1.0));
}

Stages Evolution::flux(std::size_t side) const {
  return RadauRule::get().slope * system_.passed(side, step_.amounts(), concentrations()) /
         times_.pace;
}

Stages Evolution::absorbed(std::size_t side) const {
  return system_.passed_before(side) + system_.passed(side, step_.amounts(), concentrations());
}

Stages Evolution::decay_rate() const {
  return RadauRule::get().slope * system_.decayed(step_.amounts()) / times_.pace;
}

Stages Evolution::decayed() const {
  return system_.decayed_before() + system_.decayed(step_.amounts());
}

}  // namespace skewdiff
