#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <skewdiff/model/errors.hpp>

#include "model/quantity.hpp"
#include "validation/evidence.hpp"
#include "validation/profile_fit.hpp"

namespace skewdiff {
namespace {

/// Two causes whose misfits differ by less than this cannot be told apart.
constexpr double decisive = 10;

/// A walk that is watched every δt overshoots a wall by this times √(2Dδt): −ζ(½)/√(2π).
constexpr double overshoot = 0.5826;

struct Cause {
  std::string description;
  double misfit;
};

std::string calculus_name(double alpha) {
  if (alpha == calculus::ito) return "Itô";
  if (alpha == calculus::stratonovich) return "Stratonovich";
  return alpha == calculus::isothermal ? "isothermal" : fmt::format("α = {:.3g}", alpha);
}

std::string interval(const Fit& fit) {
  return fit.low == fit.high
             ? fmt::format("{:.4g}", fit.value)
             : fmt::format("{:.4g} (95 %: {:.4g} to {:.4g})", fit.value, fit.low, fit.high);
}

class Diagnosis {
 public:
  Diagnosis(const ExactLaw& law, const Evidence& evidence, const CheckOptions& options)
      : law_(law), problem_(law.problem()), evidence_(evidence), options_(options) {}

  Cause wrong_calculus(Fit& fit) const {
    const ProfileFit best = fit_parameter(
        [&](double alpha) {
          Problem problem = problem_;
          problem.alpha = alpha;
          return misfit(std::move(problem));
        },
        {0, 0.25, 0.5, 0.75, 1}, problem_.alpha);
    fit = best.fit;
    const double named = std::round(2 * fit.value) / 2;
    const bool is_named = named != problem_.alpha &&
                          std::abs(named - fit.value) <= std::max(0.04, fit.high - fit.low);
    return {fmt::format("these samples behave like {}, with α = {}; the problem says {}",
                        is_named ? calculus_name(named) : "another calculus", interval(fit),
                        calculus_name(problem_.alpha)),
            best.misfit};
  }

  Cause wrong_time_scale(Fit& fit) const {
    std::vector<double> logs;
    for (const double step : {-2.0, -0.7, -0.2, 0.0, 0.2, 0.7, 2.0})
      logs.push_back(std::log(evidence_.time_ratio) + step);
    const ProfileFit best = fit_parameter(
        [&](double log_scale) { return misfit(problem_, std::exp(log_scale)); }, logs, 0);
    fit = {std::exp(best.fit.value), std::exp(best.fit.low), std::exp(best.fit.high)};
    const bool is_two = std::abs(std::abs(best.fit.value) - std::log(2)) < 0.1;
    return {fmt::format("the time scale is wrong: the samples take {} times as long as they "
                        "should, as if every D were {:.4g} times its value{}",
                        interval(fit), 1 / fit.value,
                        is_two ? " (a factor 2: a step's variance is 2Dδt, and D = 1/(2η))" : ""),
            best.misfit};
  }

  /// Moves the walls outward in proportion to `shares`. The fit is of their mean distance.
  Cause wrong_walls(std::array<double, 2> shares, Fit& fit) const {
    const bool is_both = shares[left_side] > 0 && shares[right_side] > 0;
    const std::array<double, 2> pitch{pitch_at(left_side), pitch_at(right_side)};
    std::vector<double> amounts{-3, -2, -1, 0, 1, 2, 3};
    if (!law_.chain()) {
      const double longest =
          std::min(room_at(left_side) / std::max(shares[left_side] * pitch[left_side], 1e-300),
                   room_at(right_side) / std::max(shares[right_side] * pitch[right_side], 1e-300));
      amounts = {-0.5 * longest, -0.1 * longest, 0, 0.02 * longest, 0.1 * longest,
                 0.4 * longest,  1.5 * longest};
    }
    const ProfileFit best = fit_parameter(
        [&](double amount) {
          Problem problem = problem_;
          problem.layers.front().left -= amount * shares[left_side] * pitch[left_side];
          problem.layers.back().right += amount * shares[right_side] * pitch[right_side];
          return misfit(std::move(problem));
        },
        amounts, 0, law_.chain().has_value());
    const double mean =
        (shares[left_side] * pitch[left_side] + shares[right_side] * pitch[right_side]) /
        (is_both ? 2 : 1);
    fit = {best.fit.value * mean, best.fit.low * mean, best.fit.high * mean};
    const char* walls = shares[left_side] > 0 ? "the left wall seems" : "the right wall seems";
    const bool is_inward = fit.value < 0;
    return {fmt::format("there is a wall offset: {} to lie {} further {} than the problem says{}",
                        is_both ? "the walls seem" : walls,
                        interval(is_inward ? Fit{-fit.value, -fit.high, -fit.low} : fit),
                        is_inward ? "in" : "out", law_.chain() ? ", a whole number of sites" : ""),
            best.misfit};
  }

  /// A finite step moves each absorbing wall out in proportion to √D there.
  std::optional<Cause> finite_step(Fit& fit) const {
    std::array<double, 2> shares{};
    for (const std::size_t side : both_sides) {
      const Layer& layer = side == left_side ? problem_.layers.front() : problem_.layers.back();
      const double diffusivity = layer.diffusivity(side == left_side ? layer.left : layer.right);
      if (wall_at(problem_, side).is_absorbing())
        shares[side] = overshoot * std::sqrt(2 * diffusivity);
    }
    const double mean = (shares[left_side] + shares[right_side]) /
                        (shares[left_side] * shares[right_side] > 0 ? 2 : 1);
    if (law_.chain() || mean == 0) return std::nullopt;
    Cause cause = wrong_walls(shares, fit);
    // Times that come in fine steps rule out a coarse one.
    const double seen_offset = mean * std::sqrt(evidence_.time_step);
    if (fit.value <= 0 || (seen_offset > 0 && fit.low > 3 * seen_offset)) return std::nullopt;
    cause.description += fmt::format(", as a finite time step of about {:.2g} leaves",
                                     std::pow(fit.value / mean, 2));
    if (seen_offset > 0 &&
        std::abs(fit.value - seen_offset) <= 0.3 * fit.value + (fit.high - fit.low)) {
      cause.description +=
          fmt::format(", and the times do come in steps of {:.3g}", evidence_.time_step);
      cause.misfit -= decisive / 2;
    }
    cause.description +=
        "; shorten the step, add a bridge test at the walls, or state the bias with --allow";
    return cause;
  }

 private:
  /// A variant that cannot be built or solved fits no better than any other.
  double misfit(Problem problem, double time_scale = 1) const {
    constexpr double hopeless = 1e30;
    try {
      return evidence_.misfit(ExactLaw(std::move(problem), options_, time_scale));
    } catch (const InputError&) {
      return hopeless;
    } catch (const AccuracyError&) {
      return hopeless;
    }
  }

  /// The unit in which a wall moves.
  double pitch_at(std::size_t side) const {
    if (!law_.chain()) return 1;
    if (options_.model == Model::mc1) return *problem_.mc1.spacing;
    return (side == left_side ? law_.chain()->sites.front() : law_.chain()->sites.back()).size;
  }

  double room_at(std::size_t side) const {
    const Layer& layer = side == left_side ? problem_.layers.front() : problem_.layers.back();
    return (layer.right - layer.left) / (problem_.layers.size() == 1 ? 2 : 1);
  }

  const ExactLaw& law_;
  const Problem& problem_;
  const Evidence& evidence_;
  const CheckOptions& options_;
};

std::string explanation(std::vector<Cause> causes, double unexplained, double cells) {
  std::ranges::stable_sort(causes, {}, &Cause::misfit);
  const Cause& best = causes.front();
  const double explained =
      std::min(1.0, (unexplained - best.misfit) / std::max(unexplained - cells, decisive));
  if (unexplained - best.misfit < decisive || explained < 0.5) {
    return "No single cause fits: not another calculus, a wrong time scale or a wall offset. Check "
           "the start, the layers and the walls' kinds, and that the samples are independent.";
  }
  std::string text = fmt::format("The likeliest cause: {}.", best.description);
  for (const Cause& rival : std::span(causes).subspan(1)) {
    if (rival.misfit - best.misfit < decisive) {
      text += fmt::format("\nThese samples cannot tell that apart from another cause: {}.",
                          rival.description);
    }
  }
  if (best.misfit > cells + 5 * std::sqrt(2 * cells)) {
    text +=
        fmt::format("\nThat accounts for {:.0f} % of the misfit, so something else differs too.",
                    std::floor(100 * explained));
  }
  return text;
}

}  // namespace

void diagnose(const ExactLaw& law, const Evidence& evidence, const CheckOptions& options,
              CheckReport& report) {
  const Diagnosis diagnosis(law, evidence, options);
  std::vector<Cause> causes{diagnosis.wrong_calculus(report.alpha),
                            diagnosis.wrong_time_scale(report.time_scale)};
  if (report.passed) return;

  // Of the ways to move the walls only the best is named, and a simpler one unless another is
  // clearly better.
  Fit offset;
  std::optional<Cause> walls = diagnosis.finite_step(offset);
  for (const std::array<double, 2> shares :
       {std::array{1.0, 1.0}, std::array{1.0, 0.0}, std::array{0.0, 1.0}}) {
    Fit other;
    Cause cause = diagnosis.wrong_walls(shares, other);
    if (walls && cause.misfit > walls->misfit - decisive / 2) continue;
    walls = std::move(cause);
    offset = other;
  }
  report.wall_offset = offset;
  causes.push_back(*walls);
  if (evidence.swapped_misfit)
    causes.push_back({"the samples have left and right swapped", evidence.swapped_misfit(law)});
  report.diagnosis = explanation(std::move(causes), evidence.misfit(law), evidence.cells);
  if (!evidence.hint.empty()) report.diagnosis += "\n" + evidence.hint;
}

}  // namespace skewdiff
