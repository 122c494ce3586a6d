#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

#include "solvers/dynamics/de_hoog.hpp"
#include "solvers/dynamics/dynamics.hpp"
#include "solvers/dynamics/kramers_transform.hpp"
#include "solvers/dynamics/path_fractions.hpp"
#include "solvers/resolutions.hpp"

namespace skewdiff {
namespace {

using Frequency = KramersTransform::Number;

std::string kramers_method(double mass) { return fmt::format("Kramers' equation, mass {}", mass); }

/// For each segment, about the longest mean time that a particle can spend in it: its length times
/// the resistance on the way out, with the flight across it and the wait for a slow particle's
/// first kick. The sum bounds the slowest time of an open medium.
std::vector<double> longest_stays(const Medium& medium, double mass) {
  const Problem& problem = medium.problem();
  const auto diffusivity = [&](const Segment& s) { return medium.diffusivity(s, s.left); };
  const auto resistance = [&](const Segment& s) { return (s.right - s.left) / diffusivity(s); };
  double before = 0;
  double after = 0;
  for (const Segment& segment : medium.segments()) after += resistance(segment);
  std::vector<double> stays;
  for (const Segment& segment : medium.segments()) {
    before += resistance(segment);
    const double way_out = std::min(problem.left_wall.is_open() ? before : HUGE_VAL,
                                    problem.right_wall.is_open() ? after : HUGE_VAL);
    const double length = segment.right - segment.left;
    stays.push_back(length * (way_out + 3 * std::sqrt(mass)) +
                    std::cbrt(length * length * mass * mass * diffusivity(segment)));
    after = std::max(0.0, after - resistance(segment));
  }
  return stays;
}

/// The time of flight from the start to the nearest boundary that it does not lie on.
double first_flight(const Medium& medium, double mass) {
  const Problem& problem = medium.problem();
  double distance = problem.right() - problem.left();
  for (const Segment& segment : medium.segments()) {
    for (const double edge : {segment.left, segment.right}) {
      for (const double x : {problem.start.left, problem.start.right}) {
        if (x != edge) distance = std::min(distance, std::abs(x - edge));
      }
    }
  }
  return distance * std::sqrt(mass);
}

/// The exit statistics, from the transform of the fluxes near s = 0.
class KramersExits {
 public:
  KramersExits(KramersTransform& transform, const Medium& medium, double mass)
      : transform_(transform),
        medium_(medium),
        stays_(longest_stays(medium, mass)),
        longest_(std::reduce(stays_.begin(), stays_.end())) {
    // Cauchy's formula on a circle of eight points, half of which mirror the others, gives the
    // Taylor coefficients E[(−T)^n; wall]/n!. It reaches a tenth of the way to the nearest pole.
    for (int k = 0; k < 4; ++k) {
      const Frequency s = std::polar(0.1 / longest_, std::numbers::pi * (k + 0.5) / 4);
      const auto flux = transform.at(s).flux;
      for (const std::size_t side : both_sides) {
        moments_[side][0] += flux[side].real() / 4;
        moments_[side][1] -= (flux[side] / s).real() / 4;
        moments_[side][2] += 2 * (flux[side] / (s * s)).real() / 4;
      }
    }
  }

  double probability(std::size_t side) const { return moments_[side][0]; }
  double mean_time() const { return moments_[left_side][1] + moments_[right_side][1]; }

  SummaryValues summary(double spacing, const Request& request) {
    SummaryValues values{.left = WallSummary{}, .right = WallSummary{}, .mean_time = mean_time()};
    const auto times = discounted_times(1e-7 / longest_, request);
    values.time_fraction.resize(times[left_side].size());
    for (const std::size_t side : both_sides) {
      if (!wall_at(medium_.problem(), side).is_open()) continue;
      WallSummary& wall = side == left_side ? *values.left : *values.right;
      const auto [chance, first, second] = moments_[side];
      const double mean = first / chance;
      wall = {std::min(chance, 1.0), mean, second / chance - mean * mean};
      const double total = std::reduce(times[side].begin(), times[side].end());
      for (std::size_t layer = 0; layer < times[side].size(); ++layer) {
        wall.time_in_layer.push_back(mean * times[side][layer] / total);
        values.time_fraction[layer] += chance * wall.time_in_layer.back() / mean_time();
      }
    }
    values.mean_path_fraction = {1};
    if (values.time_fraction.size() == 1) return values;
    const auto at_either_wall = [&](double s) {
      auto [left, right] = discounted_times(s, request);
      std::ranges::transform(left, right, left.begin(), std::plus());
      return left;
    };
    values.mean_path_fraction = path_fractions(at_either_wall, longest_, spacing);
    return values;
  }

 private:
  /// E[T_i e^(−sT); wall] = −∂flux/∂s_i for each layer i, by a central difference.
  std::array<std::vector<double>, 2> discounted_times(double s, const Request& request) {
    const std::vector<double> none(medium_.problem().layers.size());
    std::array times{none, none};
    std::vector<Frequency> frequencies(stays_.size(), s);
    for (std::size_t i = 0; i < stays_.size(); ++i) {
      request.pulse();
      const double h = 5e-4 * (s + 1 / stays_[i]);
      for (const double sign : {1, -1}) {
        frequencies[i] = s + sign * h;
        const auto flux = transform_.at(frequencies).flux;
        for (const std::size_t side : both_sides)
          times[side][medium_.segments()[i].layer] -= sign * flux[side].real() / (2 * h);
      }
      frequencies[i] = s;
    }
    return times;
  }

  KramersTransform& transform_;
  const Medium& medium_;
  std::vector<double> stays_;
  double longest_;
  std::array<std::array<double, 3>, 2> moments_{};  ///< E[T^n; wall]
};

TypicalSizes::Basis kramers_outcome(const Medium& medium, double mass, int level,
                                    const Request& request) {
  const Problem& problem = medium.problem();
  TypicalSizes::Basis basis{.duration = request.times.back(),
                            .length = problem.right() - problem.left()};
  if (problem.is_closed()) return basis;
  KramersTransform transform(medium, mass, first_flight(medium, mass), level);
  const KramersExits exits(transform, medium, mass);
  basis.probability = {exits.probability(left_side), exits.probability(right_side)};
  basis.duration = std::max(basis.duration, exits.mean_time());
  return basis;
}

Frequency transform_of(const Quantity& quantity, const KramersTransform::Values& values,
                       Frequency s, const Medium& medium, const TypicalSizes::Basis& outcome) {
  const std::size_t i = quantity.index;
  switch (quantity.kind) {
    case Quantity::Kind::flux:
      return values.flux[i];
    case Quantity::Kind::fpt:
      return outcome.probability[i] > 0 ? values.flux[i] / outcome.probability[i] : 0;
    case Quantity::Kind::absorbed:
      return values.flux[i] / s;
    case Quantity::Kind::density:
      return values.density[i];
    default:
      break;
  }
  Frequency mass = 0;
  for (std::size_t k = 0; k < values.mass.size(); ++k) {
    if (quantity.kind != Quantity::Kind::mass || medium.segments()[k].layer == i)
      mass += values.mass[k];
  }
  return mass;
}

/// The times from `begin` to before `end` share their nodes and their velocities.
struct KramersWindow {
  std::size_t begin;
  std::size_t end;
  int level = 0;  ///< the next to try
};

std::vector<KramersWindow> windows_of(const std::vector<double>& times) {
  std::vector<KramersWindow> windows;
  for (std::size_t end = times.size(); end > 0; end = windows.back().begin) {
    const auto first =
        std::ranges::lower_bound(times, times[end - 1] / DeHoogInverse::widest_ratio);
    windows.push_back({static_cast<std::size_t>(first - times.begin()), end});
  }
  return windows;
}

/// Solves a window at its next level. The change from the last level is the error.
void refine_window(KramersWindow& window, const Medium& medium, double mass, const Request& request,
                   Estimates& estimates) {
  const std::vector<double>& times = request.times;
  const int level = window.level++;
  const double flight = first_flight(medium, mass);
  TypicalSizes::Basis outcome;
  if (std::ranges::count(request.quantities, Quantity::Kind::fpt, &Quantity::kind) > 0)
    outcome = kramers_outcome(medium, mass, level, request);
  KramersTransform transform(medium, mass,
                             std::max(times[window.begin], request.is_density() ? 0 : flight),
                             level, request.points);
  const double latest = times[window.end - 1];
  const auto pairs = static_cast<std::size_t>(12 * std::pow(1.35, level));
  std::vector<std::vector<Frequency>> rows(request.quantities.size());
  for (const Frequency s : DeHoogInverse::nodes(latest, pairs)) {
    request.pulse();
    const KramersTransform::Values values = transform.at(s);
    for (std::size_t q = 0; q < rows.size(); ++q)
      rows[q].push_back(transform_of(request.quantities[q], values, s, medium, outcome));
  }
  for (std::size_t q = 0; q < rows.size(); ++q) {
    const bool is_certain =
        request.quantities[q].kind == Quantity::Kind::survival && medium.problem().is_closed();
    const DeHoogInverse inverse(latest, std::move(rows[q]));
    for (std::size_t j = window.begin; j < window.end; ++j) {
      const double value = is_certain ? 1 : inverse(times[j]);
      double& last = estimates.values[q * times.size() + j];
      estimates.errors[q * times.size() + j] = std::abs(value - std::exchange(last, value));
    }
  }
}

/// The estimates with the errors of one window only.
Estimates within(const KramersWindow& window, Estimates estimates) {
  for (std::size_t i = 0; i < estimates.errors.size(); ++i) {
    if (i % estimates.times >= window.begin && i % estimates.times < window.end) continue;
    estimates.errors[i] = 0;
    estimates.values[i] = std::abs(estimates.values[i]);
  }
  return estimates;
}

}  // namespace

Answer solve_kramers(const Medium& medium, double mass, const Request& request) {
  Estimates estimates(request.quantities.size(), request.times.size());
  TypicalSizes sizes([&] { return kramers_outcome(medium, mass, 0, request); });
  std::vector<KramersWindow> windows = windows_of(request.times);
  for (KramersWindow& window : windows) {
    while (window.level < 2) refine_window(window, medium, mass, request, estimates);
  }
  for (bool is_done = false; !is_done;) {
    is_done = true;
    for (KramersWindow& window : windows) {
      if (assess(within(window, estimates), request, sizes).error <= request.tolerance) continue;
      if (window.level > finest_kramers_level) continue;
      refine_window(window, medium, mass, request, estimates);
      is_done = false;
    }
  }
  return enforce_tolerance(std::move(estimates), request, sizes, kramers_method(mass));
}

Summary summarise_kramers(const Medium& medium, double mass, const Request& request) {
  const Problem& problem = medium.problem();
  SummaryValues fine;
  if (problem.is_closed()) {
    // Maxwell's distribution at a uniform density is stationary, whatever the friction.
    for (const Layer& layer : problem.layers) {
      fine.stationary_mass.push_back((layer.right - layer.left) /
                                     (problem.right() - problem.left()));
    }
    return accept_summary(fine, relative_difference(fine, fine), kramers_method(mass), request);
  }
  double error = HUGE_VAL;
  for (int level = 0; level <= finest_kramers_level && error > request.tolerance; ++level) {
    KramersTransform transform(medium, mass, first_flight(medium, mass), level);
    SummaryValues next = KramersExits(transform, medium, mass).summary(0.6 - 0.05 * level, request);
    error = relative_difference(std::exchange(fine, next), next);
  }
  return accept_summary(std::move(fine), error, kramers_method(mass), request);
}

}  // namespace skewdiff
