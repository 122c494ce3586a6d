#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <utility>

#include "solvers/dynamics/dynamics.hpp"
#include "solvers/dynamics/euler_mesh.hpp"
#include "solvers/dynamics/euler_walk.hpp"
#include "solvers/resolutions.hpp"

namespace skewdiff {
namespace {

/// Reads the requested quantities from the law of a walk.
class EulerObserver {
 public:
  EulerObserver(const EulerWalk& walk, const Problem& problem, double time_step,
                const Request& request)
      : walk_(walk), problem_(problem), time_step_(time_step), request_(request) {}

  /// The chance of each wall, and the mean time, in the end.
  const TypicalSizes::Basis& outcome() {
    if (outcome_) return *outcome_;
    outcome_ = {.duration = request_.times.back(), .length = problem_.right() - problem_.left()};
    if (problem_.is_closed()) return *outcome_;
    const WalkLaw first = walk_.first_law();
    const std::vector<double> visits = SkylineResolvent(walk_.step.change, 0).times(first.inside);
    for (const std::size_t side : both_sides)
      outcome_->probability[side] = first.ended[side] + dot_product(walk_.step.fates[side], visits);
    outcome_->duration =
        std::max(outcome_->duration, time_step_ * (1 + dot_product(walk_.step.mass, visits)));
    return *outcome_;
  }

  /// `ending` is what ended in the last step.
  void record(std::size_t time, const WalkLaw& law, const Fates& ending,
              std::vector<double>& values) {
    masses_.assign(problem_.layers.size(), 0);
    for (std::size_t e = 0; e < walk_.basis.elements(); ++e)
      masses_[walk_.layer_of_element[e]] += walk_.basis.moment(law.inside, e);
    for (std::size_t q = 0; q < request_.quantities.size(); ++q)
      values[q * request_.times.size() + time] = value_of(request_.quantities[q], law, ending);
  }

 private:
  double value_of(const Quantity& quantity, const WalkLaw& law, const Fates& ending) {
    using Kind = Quantity::Kind;
    const std::size_t i = quantity.index;
    switch (quantity.kind) {
      case Kind::flux:
        return ending[i] / time_step_;
      case Kind::fpt:
        return ending[i] == 0 ? 0 : ending[i] / time_step_ / outcome().probability[i];
      case Kind::absorbed:
        return law.ended[i];
      case Kind::decayed:
        return law.ended[decay_fate];
      case Kind::mass:
        return masses_[i];
      case Kind::density:
        return walk_.basis.value(law.inside, request_.points[i]);
      case Kind::mean_x:
        return mean_of(law);
      case Kind::variance_x:
        return conditional_moment(law, 2, mean_of(law));
      case Kind::msd:
        return conditional_moment(law, 2, problem_.start.left);
      default:
        return problem_.is_closed() ? 1 : std::reduce(masses_.begin(), masses_.end());
    }
  }

  double mean_of(const WalkLaw& law) const {
    return problem_.start.left + conditional_moment(law, 1, problem_.start.left);
  }

  double conditional_moment(const WalkLaw& law, int power, double origin) const {
    double sum = 0;
    for (std::size_t e = 0; e < walk_.basis.elements(); ++e)
      sum += walk_.basis.moment(law.inside, e, power, origin);
    return sum / std::reduce(masses_.begin(), masses_.end());
  }

  const EulerWalk& walk_;
  const Problem& problem_;
  double time_step_;
  const Request& request_;
  std::optional<TypicalSizes::Basis> outcome_;
  std::vector<double> masses_;
};

std::vector<double> euler_values(const EulerWalk& walk, EulerObserver& observer, double time_step,
                                 double accuracy, const Request& request) {
  std::vector<double> values(request.quantities.size() * request.times.size());
  const WalkLaw first = walk.first_law();
  // Each law is taken one step early, so that what ends in its last step is known.
  std::vector<double> counts;
  for (const double time : request.times) {
    const double steps = std::round(time / time_step);
    if (steps < 2) {
      observer.record(0, first, first.ended, values);
    } else {
      counts.push_back(steps - 2);
    }
  }
  const std::size_t skipped = request.times.size() - counts.size();
  for_each_power(walk.step, first, counts, accuracy, request, [&](std::size_t j, WalkLaw law) {
    const Fates ending = walk.step.advance(law);
    observer.record(skipped + j, law, ending, values);
  });
  return values;
}

}  // namespace

Answer solve_euler(const Medium& medium, double time_step, const Request& request) {
  EulerRule rule(medium, time_step);
  for (int refinement = 0;; ++refinement) {
    const std::vector<double> edges =
        euler_mesh(rule, request.times.front() / time_step, request.tolerance, refinement);
    const double accuracy = std::max(1e-13, 1e-3 * request.tolerance / std::pow(10, refinement));
    const std::vector<double> coarse = [&] {
      const EulerWalk walk(rule, {edges, coarse_euler_terms}, request);
      EulerObserver observer(walk, medium.problem(), time_step, request);
      return euler_values(walk, observer, time_step, 3 * accuracy, request);
    }();
    const EulerWalk walk(rule, {edges, fine_euler_terms}, request);
    EulerObserver observer(walk, medium.problem(), time_step, request);
    Estimates estimates = compare_resolutions(
        coarse, euler_values(walk, observer, time_step, accuracy, request), request);
    TypicalSizes sizes([&] { return observer.outcome(); });
    if (refinement == most_euler_refinements ||
        assess(estimates, request, sizes).error <= request.tolerance) {
      return enforce_tolerance(std::move(estimates), request, sizes, euler_method(time_step));
    }
  }
}

}  // namespace skewdiff
