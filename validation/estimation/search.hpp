#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "validation/estimation/coordinate.hpp"
#include "validation/misfit.hpp"

namespace skewdiff {

/// χ² with one degree of freedom stays under this 19 times in 20.
inline constexpr double rise_at_95_percent = 3.841;
/// A change of the deviance that moves no estimate by more than a third of its standard error.
inline constexpr double negligible_deviance = 0.1;

/// A point in the coordinates of a search.
using Place = std::vector<double>;
using SquareMatrix = std::vector<std::vector<double>>;

/// Where a deviance is least, and its shape there, in the coordinates of the search.
struct Minimum {
  Place place{};
  Misfit misfit{};
  bool has_converged = false;
  /// Of half the deviance. Their inverse is the covariance. The information is the sum of outer
  /// products of the terms' gradients: less exact, but singular just when parameters are redundant.
  SquareMatrix hessian{};
  SquareMatrix information{};
};

struct Covariance {
  SquareMatrix matrix;
  std::vector<bool> is_identified;
};

Covariance covariance_at(const Minimum& minimum);

/// Minimises a deviance over a few bounded parameters, and profiles it.
class Search {
 public:
  /// Takes the parameters' values. Those for which it throws InputError or AccuracyError are
  /// avoided.
  using Objective = std::function<Misfit(const std::vector<double>& values)>;

  /// Without a bound, a coordinate may go `reach` from its first guess. 20 is nine powers of ten.
  Search(Objective objective, std::vector<Coordinate> coordinates, const std::vector<double>& guess,
         double reach = 20);

  std::vector<double> values_at(const Place& place) const;
  const Place& guess() const { return guess_; }
  /// The lowest and the highest place of a coordinate.
  std::array<double, 2> range(std::size_t i) const { return {low_[i], high_[i]}; }
  /// Infinite where none can be computed.
  double deviance_at(const Place& place);
  std::size_t evaluations() const { return evaluations_; }
  /// Of all places tried so far.
  const Place& best_place() const { return best_place_; }
  double best_deviance() const { return best_deviance_; }

  /// Whether the coordinate is at a bound that was given, or else as far as the search goes.
  bool is_on_bound(const Place& place, std::size_t i) const;
  bool is_at_reach(const Place& place, std::size_t i) const;

  /// False if the objective refuses every value beside the minimum, as a model may do with α.
  bool can_vary(const Minimum& minimum, std::size_t i);

  /// Strides along one coordinate at a time to get off the plateaus that surround a poor guess.
  Place scan(Place place);

  /// Newton's method in a trust region, until the deviance can fall by less than `tolerance`. The
  /// coordinate `held` stays as it is. The deviance is infinite if none could be computed.
  Minimum descend(Place place, double tolerance, std::optional<std::size_t> held = std::nullopt);

  /// The same from the minimum of a like deviance, whose curvature saves an iteration.
  Minimum resume(const Minimum& from, double tolerance);

  /// The values of parameter i at which the deviance, least over the others, has risen by `rise`.
  /// Where it never does, the parameter's bound.
  std::array<double, 2> interval(const Minimum& minimum, std::size_t i, double rise);

 private:
  struct LocalModel;

  std::optional<Misfit> misfit_at(const Place& place);
  /// The nearest place within the bounds.
  Place clamped(Place place) const;

  /// `steps` are those of the first differences.
  Minimum descend(Place place, std::vector<double> steps, double tolerance,
                  std::optional<std::size_t> held);
  LocalModel local_model(const Place& place, const Misfit& centre, const std::vector<double>& steps,
                         std::optional<std::size_t> held);
  double profile_at(const Place& place, const Minimum& minimum, std::size_t held);
  double interval_end(const Minimum& minimum, std::size_t i, double rise, double way);

  Objective objective_;
  std::vector<Coordinate> coordinates_;
  std::vector<std::array<double, 2>> reaches_;
  Place guess_;
  Place low_;
  Place high_;
  std::size_t evaluations_ = 0;
  Place best_place_;
  double best_deviance_ = Coordinate::unbounded;
};

}  // namespace skewdiff
