#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "model/refuse.hpp"
#include "solvers/changing/changing.hpp"
#include "solvers/changing/refinement.hpp"
#include "solvers/resolutions.hpp"

namespace skewdiff {
namespace {

[[noreturn]] void refuse_endless() {
  refuse(
      "the particle does not leave in any time that can be followed; fpt_left and fpt_right need "
      "the chance of each wall, so ask for flux_left and flux_right");
}

/// One run, and the values that it gives at the requested times.
class CurveRun {
 public:
  CurveRun(const Scene& scene, const ElementMesh& mesh, const Resolution& resolution,
           const Request& request)
      : values(request.quantities.size() * request.times.size()),
        run_(scene, mesh, resolution),
        scene_(scene),
        request_(request),
        accuracy_(resolution.accuracy),
        has_moments_(std::ranges::any_of(request.quantities, &Quantity::is_moment)) {
    const std::vector<double>& times = request.times;
    while (next_ < times.size() && !run_.is_over() && !is_spent()) {
      step(times[next_]);
      record_step();
    }
    if (next_ < times.size()) hold();
    normalise_first_passage();
    report.finish(run_);
    const Problem& problem = scene.problem;
    const double area = request.per_volume ? area_at(problem.geometry, problem.right()) : 1;
    sizes = {{1, 1}, times.back(), (problem.right() - problem.left()) * area, most_};
  }

  std::vector<double> values;
  std::vector<std::size_t> undefined;  ///< as in Estimates
  MeshReport report;
  TypicalSizes::Basis sizes;
  bool needs_more_time = false;  ///< the particle outlasts the horizon

 private:
  using Kind = Quantity::Kind;

  void step(double next_result) {
    request_.pulse();
    // Once little is left, beside the most that any result showed, its own digits do not matter.
    const double little =
        has_moments_ ? 0 : 1e-2 * std::max(most_shown_, request_.tolerance * most_);
    run_.advance(next_result, matter_ > 0 ? run_.size() * std::min(little / matter_, 1e30) : 0);
    matter_ = run_.system().matter(run_.concentrations());
    most_ = std::max(most_, scene_.problem.is_particle_problem() ? 1 : matter_);
    // The moments of a particle that is still inside outlast the range of a double. It is amplified
    // then, down to 1e-1000 in all, and the other columns count it as gone.
    if (has_moments_ && scene_.problem.is_particle_problem() && matter_ < 1e-180 &&
        amplifications_ < 40) {
      run_.amplify(1e20);
      ++amplifications_;
    }
  }

  bool is_spent() const {
    const double nothing = 1e-6 * accuracy_ * std::max(most_shown_, request_.tolerance);
    return scene_.problem.is_particle_problem() && run_.now() > 0 &&
           matter_ < (has_moments_ ? 1e-250 : nothing);
  }

  void record_step() {
    const std::vector<double>& times = request_.times;
    const auto is_reached = [&] {
      return next_ < times.size() && times[next_] <= run_.now() * (1 + time_resolution);
    };
    if (!is_reached()) return;
    most_shown_ = std::max(most_shown_, matter_);
    if (matter_ > 0) {
      report.note_solution(
          run_, has_moments_ ? 1 : matter_ / std::max(most_shown_, request_.tolerance * most_));
    }
    const std::vector<Stages> stages = stage_values();
    for (; is_reached(); ++next_) record(stages, std::min(times[next_], run_.now()));
  }

  /// Each quantity that needs no snapshot, at the stages of the last step.
  std::vector<Stages> stage_values() const {
    std::vector<Stages> stages(request_.quantities.size());
    if (request_.is_density()) return stages;
    const double shown = amplifications_ == 0 ? 1 : 0;
    std::vector<Stages> masses = run_.system().layer_masses(run_.concentrations());
    for (Stages& mass : masses) mass *= shown;
    std::ranges::transform(
        request_.quantities, stages.begin(), [&](const Quantity& quantity) -> Stages {
          switch (quantity.kind) {
            case Kind::flux:
            case Kind::fpt:
              return shown * run_.flux(quantity.index);
            case Kind::absorbed:
              return run_.absorbed(quantity.index);
            case Kind::decayed:
              return run_.decayed();
            case Kind::reservoir:
              return run_.system().reservoir(quantity.index, run_.concentrations());
            case Kind::mass:
              return masses[quantity.index];
            default:
              return std::accumulate(masses.begin(), masses.end(), Stages(Stages::Zero()));
          }
        });
    return stages;
  }

  void record(const std::vector<Stages>& stages, double t) {
    const Stages weights = run_.interpolation(t);
    SpectralElements::Snapshot snapshot;
    if (has_moments_ || request_.is_density())
      snapshot = run_.system().snapshot(run_.concentrations(), t, weights);
    for (std::size_t q = 0; q < stages.size(); ++q) {
      const Quantity& quantity = request_.quantities[q];
      if (quantity.kind == Kind::density) {
        value(q, next_) =
            run_.system().density(snapshot, request_.points[quantity.index], request_.per_volume);
      } else {
        value(q, next_) =
            quantity.is_moment() ? moment(snapshot, quantity.kind) : (weights * stages[q]).sum();
      }
    }
  }

  double moment(const SpectralElements::Snapshot& snapshot, Kind kind) const {
    const auto about = [&](double origin, int power) {
      double sum = 0;
      for (std::size_t i = 0; i < snapshot.x.size(); ++i) {
        sum += snapshot.amount[i] * (snapshot.x[i] - origin) *
               (power == 2 ? snapshot.x[i] - origin : 1);
      }
      return sum / std::reduce(snapshot.amount.begin(), snapshot.amount.end());
    };
    if (kind == Kind::msd) return about(scene_.problem.start.left, 2);
    const double mean = snapshot.x.front() + about(snapshot.x.front(), 1);
    return kind == Kind::mean_x ? mean : about(mean, 2);
  }

  /// Fills the times after the walls have met, or after the particle has left. Nothing flows then.
  void hold() {
    const Timeline& timeline = scene_.timeline;
    if (!is_spent() && !timeline.nearly_met) refuse("{}", timeline.obstacle);
    const std::vector<Stages> stages = stage_values();
    for (; next_ < request_.times.size(); ++next_) {
      const bool have_met = timeline.nearly_met && request_.times[next_] >= *timeline.nearly_met;
      const double place = wall_position(scene_.problem, left_side, timeline.end());
      for (std::size_t q = 0; q < stages.size(); ++q) {
        const Kind kind = request_.quantities[q].kind;
        const bool is_amount =
            kind == Kind::mass || kind == Kind::survival || kind == Kind::total_mass;
        if (kind == Kind::absorbed || kind == Kind::decayed || kind == Kind::reservoir ||
            (is_amount && !is_spent())) {
          value(q, next_) = stages[q][last_stage];
        }
        if (request_.quantities[q].is_moment() && !have_met) {
          undefined.push_back(q * request_.times.size() + next_);
          continue;
        }
        if (kind == Kind::mean_x) value(q, next_) = place;
        if (kind == Kind::msd) value(q, next_) = std::pow(place - scene_.problem.start.left, 2);
      }
    }
  }

  /// Goes on until the chance of each wall is known, and divides the flux by it.
  void normalise_first_passage() {
    for (std::size_t q = 0; q < request_.quantities.size(); ++q) {
      const auto [kind, side] = request_.quantities[q];
      if (kind != Kind::fpt || !wall_at(scene_.problem, side).is_open()) continue;
      const auto chance = [&, wall = side] { return run_.absorbed(wall)[last_stage]; };
      const double work = run_.work();
      while (matter_ > 0.1 * accuracy_ * std::max(chance(), 1e-12) && !is_spent()) {
        if (run_.work() > work + most_work_in_waiting) refuse_endless();
        if (run_.is_over() && scene_.timeline.nearly_met) break;
        if (run_.is_over()) {
          if (!scene_.timeline.obstacle.empty()) refuse("{}", scene_.timeline.obstacle);
          needs_more_time = true;
          return;
        }
        most_shown_ = std::min(most_shown_, chance());
        step(HUGE_VAL);
      }
      for (std::size_t j = 0; j < request_.times.size() && chance() != 0; ++j)
        value(q, j) /= chance();
    }
  }

  double& value(std::size_t quantity, std::size_t time) {
    return values[quantity * request_.times.size() + time];
  }

  Evolution run_;
  const Scene& scene_;
  const Request& request_;
  double accuracy_;
  std::size_t next_ = 0;  ///< the first time without values
  double matter_ = 0;     ///< in the medium now
  double most_ = 0;       ///< that it has held
  int amplifications_ = 0;
  bool has_moments_;
  double most_shown_ = 0;  ///< that it has held at a requested time
};

/// Sets the answer, unless the scene ends too soon.
Attempt answer_in(const Scene& scene, const Request& request, Answer& answer) {
  const Timeline& timeline = scene.timeline;
  if (!timeline.obstacle.empty() && timeline.end() * (1 + time_resolution) < request.times.back())
    refuse("{}", timeline.obstacle);
  for (Refinement refinement(scene, request.times, request.tolerance);;) {
    const CurveRun coarse(scene, refinement.mesh(), refinement.coarse(), request);
    if (coarse.needs_more_time) return {false, coarse.report.work};
    CurveRun fine(scene, refinement.mesh(), refinement.fine(), request);
    if (fine.needs_more_time) return {false, coarse.report.work};
    Estimates estimates = compare_resolutions(coarse.values, std::move(fine.values), request);
    estimates.leave_undefined(coarse.undefined);
    estimates.leave_undefined(fine.undefined);
    TypicalSizes sizes([&] { return fine.sizes; });
    if (refinement.go_on(assess(estimates, request, sizes).error, coarse.report, fine.report))
      continue;
    answer = enforce_tolerance(std::move(estimates), request, sizes, changing_method);
    return {true};
  }
}

}  // namespace

Answer solve_changing(const Problem& problem, const Request& request) {
  const std::vector<double>& times = request.times;
  const bool runs_to_the_end = std::ranges::any_of(request.quantities, [&](const Quantity& q) {
    return q.kind == Quantity::Kind::fpt && wall_at(problem, q.index).is_open();
  });
  Answer answer;
  const auto attempt = [&](const Scene& scene) { return answer_in(scene, request, answer); };
  if (!runs_to_the_end) {
    attempt(Scene(problem, times.front(), times.back(), request.points));
  } else if (!extend_horizon(problem, times.front(), 4 * times.back(), attempt)) {
    refuse_endless();
  }
  return answer;
}

}  // namespace skewdiff
