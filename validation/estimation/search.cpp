#include "validation/estimation/search.hpp"

#include <algorithm>
#include <cmath>
#include <skewdiff/model/errors.hpp>

#include "validation/estimation/newton_step.hpp"

namespace skewdiff {
namespace {

constexpr int most_iterations = 50;
/// Before any curvature is known.
constexpr double first_difference_step = 1e-2;
/// A coordinate with less information than this does not matter.
constexpr double least_information = 1e-8;
/// An interval that reaches further to one side counts as open.
constexpr double widest_interval = 10;

/// A difference is taken over a twentieth of a standard error, where the deviance is a parabola.
/// With many data it stays one much further, and the law's own error calls for a longer step.
double difference_step(double curvature) {
  const double error = 1 / std::sqrt(std::max(std::abs(curvature), 1e-12));
  return std::clamp(std::max(error / 20, std::min(error, 2e-3)), 1e-5, 0.05);
}

/// The slope and the curvature at 0 of the parabola through (0, 0), (a, fa) and (b, fb).
std::array<double, 2> parabola(double a, double fa, double b, double fb) {
  const double half_curvature = (fa / a - fb / b) / (a - b);
  return {fa / a - half_curvature * a, 2 * half_curvature};
}

SquareMatrix restricted(const SquareMatrix& matrix, const std::vector<std::size_t>& to) {
  SquareMatrix part;
  for (const std::size_t i : to) {
    std::vector<double>& row = part.emplace_back();
    for (const std::size_t j : to) row.push_back(matrix[i][j]);
  }
  return part;
}

}  // namespace

/// Derivatives of half the deviance.
struct Search::LocalModel {
  SquareMatrix hessian;
  SquareMatrix information;
  std::vector<std::size_t> movable{};  ///< coordinates that matter and that no bound holds back
  std::vector<double> gradient{};      ///< along those
};

Search::Search(Objective objective, std::vector<Coordinate> coordinates,
               const std::vector<double>& guess, double reach)
    : objective_(std::move(objective)), coordinates_(std::move(coordinates)) {
  for (std::size_t i = 0; i < guess.size(); ++i) {
    const Coordinate& coordinate = coordinates_[i];
    guess_.push_back(coordinate.place_of(guess[i]));
    const auto [low, high] = std::minmax(
        {coordinate.place_of(coordinate.low()), coordinate.place_of(coordinate.high())});
    // A quantity of either sign must get as far on the other side of 0.
    const double centre = coordinate.is_signed() ? 0 : guess_[i];
    const double radius =
        coordinate.is_signed() ? std::max(reach, std::abs(guess_[i]) + reach / 2) : reach;
    reaches_.push_back({centre - radius, centre + radius});
    low_.push_back(std::isinf(low) ? centre - radius : low);
    high_.push_back(std::isinf(high) ? centre + radius : high);
  }
  best_place_ = guess_;
}

std::vector<double> Search::values_at(const Place& place) const {
  std::vector<double> values(place.size());
  for (std::size_t i = 0; i < place.size(); ++i) values[i] = coordinates_[i].value_at(place[i]);
  return values;
}

bool Search::is_at_reach(const Place& place, std::size_t i) const {
  return place[i] == reaches_[i][0] || place[i] == reaches_[i][1];
}

bool Search::is_on_bound(const Place& place, std::size_t i) const {
  return (place[i] == low_[i] || place[i] == high_[i]) && !is_at_reach(place, i);
}

bool Search::can_vary(const Minimum& minimum, std::size_t i) {
  if (minimum.information[i][i] != 0) return true;
  return std::ranges::any_of(std::array{-1, 1}, [&](int way) {
    Place beside = minimum.place;
    beside[i] = std::clamp(beside[i] + way * first_difference_step, low_[i], high_[i]);
    return beside != minimum.place && std::isfinite(deviance_at(beside));
  });
}

Place Search::clamped(Place place) const {
  for (std::size_t i = 0; i < place.size(); ++i) place[i] = std::clamp(place[i], low_[i], high_[i]);
  return place;
}

std::optional<Misfit> Search::misfit_at(const Place& place) {
  ++evaluations_;
  try {
    Misfit misfit = objective_(values_at(place));
    if (!std::isfinite(misfit.deviance)) return std::nullopt;
    if (misfit.deviance < best_deviance_) {
      best_deviance_ = misfit.deviance;
      best_place_ = place;
    }
    return misfit;
  } catch (const InputError&) {
    return std::nullopt;
  } catch (const AccuracyError&) {
    return std::nullopt;
  }
}

double Search::deviance_at(const Place& place) {
  const std::optional<Misfit> misfit = misfit_at(place);
  return misfit ? misfit->deviance : HUGE_VAL;
}

Place Search::scan(Place place) {
  constexpr double stride = 1.15;  // half a power of ten
  double least = deviance_at(place);
  for (int sweep = 0; sweep < 4; ++sweep) {
    const Place before = place;
    for (std::size_t i = 0; i < place.size(); ++i) {
      const Place origin = place;
      // Returns false if the deviance rises clearly. On a plateau the strides go on.
      const auto try_at = [&](double u) {
        Place trial = origin;
        trial[i] = std::clamp(u, low_[i], high_[i]);
        const double deviance = deviance_at(trial);
        const bool goes_on = !(deviance > least + negligible_deviance) && trial[i] == u;
        if (deviance < least - negligible_deviance) {
          least = deviance;
          place = trial;
        }
        return goes_on;
      };
      for (const double way : {stride, -stride}) {
        if (place != origin || origin[i] == (way > 0 ? high_[i] : low_[i])) continue;
        for (int k = 1; k <= 6 && try_at(origin[i] + k * way);) ++k;
      }
      if (coordinates_[i].is_signed() && std::abs(origin[i]) > stride && -origin[i] >= low_[i])
        try_at(-origin[i]);
    }
    if (place == before || place.size() == 1) break;
  }
  return place;
}

Search::LocalModel Search::local_model(const Place& place, const Misfit& centre,
                                       const std::vector<double>& steps,
                                       std::optional<std::size_t> held) {
  const std::size_t count = place.size();
  const SquareMatrix zeros(count, std::vector<double>(count));
  LocalModel model{zeros, zeros};
  std::vector<std::size_t> varied;
  std::vector<double> gradient(count);
  std::vector<std::array<double, 2>> offsets(count);
  std::vector<std::array<double, 2>> rises(count);
  std::vector<std::vector<double>> slopes(count);  // of each term
  std::vector<double> blocked(count);              // the way in which no step is possible

  // Two more points along each coordinate: one on each side, or both on the side that has room.
  for (std::size_t i = 0; i < count; ++i) {
    if (i == held) continue;
    std::vector<Misfit> found;
    const double h = std::min(steps[i], (high_[i] - low_[i]) / 4);
    for (const double offset : {h, -h, 2 * h, -2 * h}) {
      if (found.size() == 2 || offset * blocked[i] > 0) continue;
      Place trial = place;
      trial[i] += offset;
      const bool is_within = trial[i] >= low_[i] && trial[i] <= high_[i];
      std::optional<Misfit> misfit = is_within ? misfit_at(trial) : std::nullopt;
      if (!misfit) {
        blocked[i] = offset;
        continue;
      }
      offsets[i][found.size()] = offset;
      rises[i][found.size()] = (misfit->deviance - centre.deviance) / 2;
      found.push_back(std::move(*misfit));
    }
    if (found.size() < 2) continue;
    varied.push_back(i);
    const auto [a, b] = offsets[i];
    const auto [slope, curvature] = parabola(a, rises[i][0], b, rises[i][1]);
    gradient[i] = slope;
    model.hessian[i][i] = curvature;
    // A likelihood's terms are laid out anew when an interface moves, and then cannot be compared.
    const std::vector<double>& terms = centre.terms;
    if (found[0].terms.size() != terms.size() || found[1].terms.size() != terms.size()) continue;
    if (centre.is_squares) gradient[i] = 0;
    for (std::size_t k = 0; k < terms.size(); ++k) {
      slopes[i].push_back(
          parabola(a, found[0].terms[k] - terms[k], b, found[1].terms[k] - terms[k])[0]);
      if (centre.is_squares) gradient[i] += centre.weights[k] * terms[k] * slopes[i][k];
    }
  }

  for (const std::size_t i : varied) {
    for (const std::size_t j : varied) {
      if (j > i) break;
      double sum = i == j && slopes[i].empty() ? std::abs(model.hessian[i][i]) : 0;
      for (std::size_t k = 0; k < std::min(slopes[i].size(), slopes[j].size()); ++k)
        sum += centre.weights[k] * slopes[i][k] * slopes[j][k];
      model.information[i][j] = model.information[j][i] = sum;
      if (j == i || centre.is_squares) continue;
      // The mixed difference, averaged over two opposite corners so that its error is second order.
      double mixed = 0;
      for (std::size_t side = 0; side < 2; ++side) {
        Place corner = place;
        corner[i] += offsets[i][side];
        corner[j] += offsets[j][side];
        mixed += ((deviance_at(corner) - centre.deviance) / 2 - rises[i][side] - rises[j][side]) /
                 (2 * offsets[i][side] * offsets[j][side]);
      }
      model.hessian[i][j] = model.hessian[j][i] = std::isfinite(mixed) ? mixed : sum;
    }
  }
  if (centre.is_squares) model.hessian = model.information;  // Gauss and Newton's

  for (const std::size_t i : varied) {
    const bool is_at_end = place[i] == (gradient[i] < 0 ? high_[i] : low_[i]);
    if (is_at_end || std::abs(model.information[i][i]) < least_information) continue;
    model.movable.push_back(i);
    model.gradient.push_back(gradient[i]);
  }
  return model;
}

Minimum Search::descend(Place place, double tolerance, std::optional<std::size_t> held) {
  std::vector<double> steps(place.size(), first_difference_step);
  return descend(std::move(place), std::move(steps), tolerance, held);
}

Minimum Search::resume(const Minimum& from, double tolerance) {
  std::vector<double> steps(from.place.size(), first_difference_step);
  for (std::size_t i = 0; i < from.hessian.size(); ++i)
    steps[i] = difference_step(from.hessian[i][i]);
  return descend(from.place, std::move(steps), tolerance, std::nullopt);
}

Minimum Search::descend(Place place, std::vector<double> steps, double tolerance,
                        std::optional<std::size_t> held) {
  std::optional<Misfit> first = misfit_at(place);
  if (!first) return {std::move(place), {.deviance = HUGE_VAL}};
  Minimum minimum{std::move(place), std::move(*first)};
  double radius = 1;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const LocalModel model = local_model(minimum.place, minimum.misfit, steps, held);
    minimum.hessian = model.hessian;
    minimum.information = model.information;
    bool has_fit_steps = true;
    for (std::size_t i = 0; i < steps.size(); ++i) {
      const double step = difference_step(model.hessian[i][i]);
      has_fit_steps = has_fit_steps && (minimum.misfit.is_squares || steps[i] < 5 * step);
      steps[i] = step;
    }
    const SquareMatrix hessian = restricted(model.hessian, model.movable);
    const double decrement = newton_decrement(model.gradient, hessian);
    minimum.has_converged = decrement < tolerance && has_fit_steps;
    if (model.movable.empty() || (minimum.has_converged && decrement < 1e-8)) {
      minimum.has_converged = true;
      break;
    }

    const Place from = minimum.place;
    const double before = minimum.misfit.deviance;
    trust_region_step(model.gradient, hessian, radius, [&](const std::vector<double>& step) {
      Place trial = from;
      for (std::size_t k = 0; k < step.size(); ++k) trial[model.movable[k]] += step[k];
      trial = clamped(std::move(trial));
      std::optional<Misfit> misfit = misfit_at(trial);
      const double change = misfit ? misfit->deviance - before : HUGE_VAL;
      if (misfit && misfit->deviance < minimum.misfit.deviance) {
        minimum.place = std::move(trial);
        minimum.misfit = std::move(*misfit);
      }
      // At the end the last step is a gift, and not worth a second try.
      return minimum.has_converged ? -decrement : change;
    });
    if (minimum.has_converged) break;
    double moved = 0;
    for (std::size_t i = 0; i < from.size(); ++i)
      moved = std::hypot(moved, minimum.place[i] - from[i]);
    radius = std::clamp(3 * moved, radius / 4, 2.5);
    if (before - minimum.misfit.deviance > tolerance / 10 || !has_fit_steps) continue;

    // No step helps. That is the minimum if the law's own error hides what is left: no coordinate
    // alone promises a gain, or a step that the law could resolve.
    minimum.has_converged = true;
    for (std::size_t k = 0; k < model.gradient.size(); ++k) {
      const double step = std::abs(model.gradient[k] / hessian[k][k]);
      if (step * std::abs(model.gradient[k]) > negligible_deviance && step > 1e-6)
        minimum.has_converged = false;
    }
    break;
  }
  return minimum;
}

/// Near the minimum its Hessian still holds. It corrects one-sided differences, and gives what a
/// Newton step would gain. Only if that is much is there a new descent.
double Search::profile_at(const Place& place, const Minimum& minimum, std::size_t held) {
  const double deviance = deviance_at(place);
  if (place.size() == 1) return deviance;
  std::vector<std::size_t> others;
  std::vector<double> gradient;
  for (std::size_t i = 0; i < place.size() && std::isfinite(deviance); ++i) {
    if (i == held || std::abs(minimum.information[i][i]) < least_information) continue;
    const double curvature = minimum.hessian[i][i];
    Place trial = place;
    const double step =
        std::copysign(difference_step(curvature), low_[i] + high_[i] - 2 * place[i]);
    trial[i] += step;
    const double slope =
        (deviance_at(clamped(trial)) - deviance) / (2 * step) - curvature * step / 2;
    if (place[i] == (slope < 0 ? high_[i] : low_[i])) continue;
    others.push_back(i);
    gradient.push_back(std::isfinite(slope) ? slope : 1e30);
  }
  const double gain = newton_decrement(gradient, restricted(minimum.hessian, others));
  if (std::isfinite(deviance) && gain < negligible_deviance) return deviance - gain;
  Place start = std::isfinite(deviance) ? place : minimum.place;
  start[held] = place[held];
  return descend(std::move(start), negligible_deviance, held).misfit.deviance;
}

/// The root of the rise is nearly linear in the distance, so the secant method needs few steps.
double Search::interval_end(const Minimum& minimum, std::size_t i, double rise, double way) {
  const SquareMatrix covariance = covariance_at(minimum).matrix;
  const Coordinate& coordinate = coordinates_[i];
  const double target = std::sqrt(rise);
  const double room = way > 0 ? high_[i] - minimum.place[i] : minimum.place[i] - low_[i];
  const double bound =
      way * coordinate.slope_at(minimum.place[i]) > 0 ? coordinate.high() : coordinate.low();
  std::array<double, 2> inside{0, 0};  // a distance, and the root of the rise there
  std::array<double, 2> outside{HUGE_VAL, HUGE_VAL};
  double distance = std::min(target * std::sqrt(covariance[i][i]), 1.0);
  for (int iteration = 0; iteration < 16; ++iteration) {
    distance = std::min({distance, room, widest_interval});
    if (distance == 0) return bound;
    Place place = minimum.place;
    for (std::size_t j = 0; j < place.size(); ++j) {
      // The others follow along the valley, unless they hardly matter or sit on a bound.
      const double slope = covariance[j][i] / covariance[i][i];
      if (j == i || (std::abs(slope) < 50 && !is_on_bound(minimum.place, j)))
        place[j] += way * distance * slope;
    }
    const double root =
        std::sqrt(std::max(0.0, profile_at(clamped(place), minimum, i) - minimum.misfit.deviance));
    if (root < target && distance == std::min(room, widest_interval)) return bound;
    (root < target ? inside : outside) = {distance, root};
    if (std::abs(root - target) < 0.04 * target) {
      distance = std::min(distance * target / root, room);
      break;
    }
    if (std::isinf(outside[0])) {
      distance *= std::clamp(target / root, 1.05, 4.0);
    } else {
      const double share =
          std::isinf(outside[1]) ? 0.5 : (target - inside[1]) / (outside[1] - inside[1]);
      distance =
          std::lerp(inside[0], outside[0], std::clamp(share, 0.1, 0.9 + 0.1 / (1 + iteration)));
    }
  }
  return coordinate.value_at(minimum.place[i] + way * distance);
}

std::array<double, 2> Search::interval(const Minimum& minimum, std::size_t i, double rise) {
  const double one = interval_end(minimum, i, rise, -1);
  const double other = interval_end(minimum, i, rise, 1);
  return {std::min(one, other), std::max(one, other)};
}

}  // namespace skewdiff
