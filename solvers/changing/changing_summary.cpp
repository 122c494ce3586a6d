#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "model/refuse.hpp"
#include "solvers/changing/changing.hpp"
#include "solvers/changing/refinement.hpp"
#include "solvers/resolutions.hpp"

namespace skewdiff {
namespace {

[[noreturn]] void refuse_lasting(double left, double t) {
  refuse(
      "the particle is still inside at t = {:.3g} with the probability {:.3g}; give --until T for "
      "the summary up to a time",
      t, left);
}

/// One run to the end of the particle, with the moments of the time of each fate.
class SummaryRun {
 public:
  SummaryRun(const Scene& scene, const ElementMesh& mesh, const Resolution& resolution,
             bool has_until, const Request& request)
      : problem_(scene.problem), stays_(scene.problem.layers.size()) {
    Evolution run(scene, mesh, resolution);
    // What is left counts by its weight in the variance.
    const auto is_gone = [&] {
      return run.now() > 0 && matter_ * std::pow(run.now() / mean_time(), 2) <
                                  1e-3 * resolution.accuracy * least_chance();
    };
    while (!is_gone() && !run.is_over()) {
      request.pulse();
      run.advance(has_until ? scene.timeline.end() : HUGE_VAL, 0);
      add_step(run);
      if (run.now() > scene.earliest) report.note_solution(run, 0.1 * std::min(matter_, 1.0));
      if (!has_until && run.work() > most_work_in_waiting) refuse_lasting(left, run.now());
    }
    report.finish(run);
    if (is_gone()) left = 0;
    if (left == 0 || scene.timeline.nearly_met) return;
    if (!scene.timeline.obstacle.empty() && left > request.tolerance / 10)
      refuse("{}", scene.timeline.obstacle);
    needs_more_time = !has_until && scene.timeline.obstacle.empty();
  }

  double probability(std::size_t fate) const { return moments_[fate][0]; }

  /// A fate that is not `is_known` is given the probability 0, and no times.
  SummaryValues values(const std::array<bool, 3>& is_known, bool is_complete) const {
    const auto fate = [&](std::size_t f) {
      const auto [chance, first, second] = moments_[f];
      if (!is_known[f]) return WallSummary{};
      WallSummary wall{std::min(chance, 1.0), first / chance,
                       second / chance - std::pow(first / chance, 2)};
      if (stays_.size() == 1) wall.time_in_layer = {first / chance};
      return wall;
    };
    SummaryValues summary;
    if (!problem_.is_ring()) {
      summary.left = fate(left_side);
      summary.right = fate(right_side);
    }
    if (problem_.has_decay()) summary.decay = {fate(2).probability, fate(2).mean_time};
    if (!is_complete) return summary;
    summary.mean_time = mean_time();
    for (const double stay : stays_) summary.time_fraction.push_back(stay / mean_time());
    return summary;
  }

  MeshReport report;
  double left = 1;  ///< the chance of being inside still
  bool needs_more_time = false;

 private:
  double mean_time() const { return std::reduce(stays_.begin(), stays_.end()); }

  double least_chance() const {
    double least = 1;
    for (const auto& moments : moments_) {
      if (moments[0] > 1e-9) least = std::min(least, moments[0]);
    }
    return least;
  }

  /// The stages are the nodes of a quadrature rule of order 15.
  void add_step(const Evolution& run) {
    const Stages weight = RadauRule::get().weight * run.times().pace;
    const Stages& t = run.times().t;
    const std::array rates{run.flux(left_side), run.flux(right_side), run.decay_rate()};
    for (std::size_t f = 0; f < rates.size(); ++f) {
      moments_[f][0] += (weight * rates[f]).sum();
      moments_[f][1] += (weight * rates[f] * t).sum();
      moments_[f][2] += (weight * rates[f] * t * t).sum();
    }
    const std::vector<Stages> masses = run.system().layer_masses(run.concentrations());
    left = 0;
    for (std::size_t i = 0; i < masses.size(); ++i) {
      stays_[i] += (weight * masses[i]).sum();
      left += masses[i][last_stage];
    }
    matter_ = run.system().matter(run.concentrations());
  }

  const Problem& problem_;
  std::array<std::array<double, 3>, 3> moments_{};  ///< E[T^k; fate] for both walls and decay
  std::vector<double> stays_;                       ///< the mean time in each layer
  double matter_ = 1;
};

/// The finer run's summary, and its error.
std::pair<SummaryValues, double> compare_runs(const SummaryRun& coarse, const SummaryRun& fine,
                                              double tolerance) {
  const bool is_complete = std::abs(fine.left) <= tolerance / 10;
  std::array<bool, 3> is_known{};
  for (std::size_t f = 0; f < is_known.size(); ++f) {
    std::array<bool, 3> only{};
    only[f] = true;
    // A fate that is rarer than the tolerance is reported only if its digits come for free.
    is_known[f] =
        fine.probability(f) > tolerance ||
        (fine.probability(f) > 0 &&
         relative_difference(coarse.values(only, false), fine.values(only, false)) <= tolerance);
  }
  SummaryValues values = fine.values(is_known, is_complete);
  const double error = relative_difference(coarse.values(is_known, is_complete), values);
  return {std::move(values), std::max(error, std::abs(coarse.left - fine.left))};
}

}  // namespace

Summary summarise_changing(const Problem& problem, double earliest, std::optional<double> until,
                           const Request& request) {
  Summary summary;
  std::pair<double, double> lasting;
  const auto attempt = [&](const Scene& scene) -> Attempt {
    for (Refinement refinement(scene, {&scene.earliest, 1}, request.tolerance);;) {
      const SummaryRun coarse(scene, refinement.mesh(), refinement.coarse(), until.has_value(),
                              request);
      lasting = {coarse.left, scene.timeline.end()};
      if (coarse.needs_more_time) return {false, coarse.report.work};
      const SummaryRun fine(scene, refinement.mesh(), refinement.fine(), until.has_value(),
                            request);
      if (fine.needs_more_time) return {false, coarse.report.work};
      auto [values, error] = compare_runs(coarse, fine, request.tolerance);
      if (refinement.go_on(error, coarse.report, fine.report)) continue;
      if (until || !values.mean_time) values.unfinished = std::clamp(fine.left, 0.0, 1.0);
      summary = accept_summary(std::move(values), error, changing_method, request);
      return {true};
    }
  };
  if (until) earliest = std::min(earliest, *until);
  try {
    if (extend_horizon(problem, earliest, until.value_or(64 * earliest), attempt)) return summary;
  } catch (const InputError& error) {
    if (until || std::string_view(error.what()).find("--until") != std::string::npos) throw;
    refuse("{}. For a summary up to an earlier time, give --until T", error.what());
  }
  refuse_lasting(lasting.first, lasting.second);
}

}  // namespace skewdiff
