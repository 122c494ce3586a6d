#include "solvers/changing/refinement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <skewdiff/model/errors.hpp>
#include <skewdiff/model/limits.hpp>

#include "model/refuse.hpp"

namespace skewdiff {
namespace {

constexpr std::size_t most_elements = 50'000;
constexpr int most_rounds = 16;
/// After a run of this work, which takes seconds, no finer one is tried, unless the first was long
/// too.
constexpr double most_work_to_go_on = 4e6;
/// Last terms that are larger show a front which the polynomials do not follow.
constexpr double largest_tail = 2e-3;

}  // namespace

void MeshReport::note_solution(const Evolution& run, double weight) {
  const std::vector<double> tails = run.system().solution_tails(run.concentrations());
  solution_tails.resize(tails.size());
  for (std::size_t e = 0; e < tails.size() && run.size() > 0; ++e)
    solution_tails[e] = std::max(solution_tails[e], weight * tails[e] / run.size());
}

void MeshReport::finish(const Evolution& run) {
  profile_tails = run.profile_tails();
  solution_tails.resize(profile_tails.size());
  work = run.work();
}

Refinement::Refinement(const Scene& scene, std::span<const double> times, double tolerance)
    : mesh_(first_mesh(scene, times, std::min(tolerance, 1e-4))),
      tolerance_(tolerance),
      accuracy_(std::min(tolerance, 1e-4)),
      // So many elements come from a table or from layers, and are short already.
      degree_(mesh_.size() > 400 ? 5 : 10) {
  if (mesh_.size() > most_elements) {
    refuse(
        "a problem that changes in time may have up to {} layers and rows of tables in x, and this "
        "one needs {} elements",
        most_elements, mesh_.size());
  }
}

bool Refinement::go_on(double error, const MeshReport& coarse, const MeshReport& fine) {
  std::vector<double> tails(mesh_.size());
  std::ranges::transform(fine.solution_tails, fine.profile_tails, tails.begin(), std::ranges::max);
  const auto front = std::ranges::max_element(tails);
  const bool is_smeared = *front > largest_tail;
  if (error <= tolerance_ && !is_smeared) return false;
  const MeshElement& sharpest = mesh_[static_cast<std::size_t>(front - tails.begin())];

  std::ranges::transform(coarse.solution_tails, coarse.profile_tails, tails.begin(),
                         std::ranges::max);
  const double roughest = std::ranges::max(tails);
  // If no element is rough, the error lies in a small tail or arose between the results.
  const bool is_local = roughest > 10 * tolerance_;
  stalls_ = is_local || error < last_error_ / 2 || error > 1e-3 ? 0 : stalls_ + 1;
  last_error_ = error;
  if (rounds_ == 0) first_work_ = fine.work;
  if (++rounds_ > most_rounds || stalls_ > 2 ||
      fine.work > std::max(most_work_to_go_on, 4 * first_work_) || mesh_.size() > most_elements) {
    if (!is_smeared) return false;
    throw AccuracyError(
        fmt::format("a front near x = {:.6g} is too sharp for {} elements; smooth it, or "
                    "weaken the drift",
                    sharpest.left, mesh_.size()));
  }
  mesh_ = refined_mesh(mesh_, tails, is_local ? std::max(roughest / 300, tolerance_) : 0);
  accuracy_ = std::max(accuracy_ / (is_local ? 3 : 10), std::max(1e-4 * tolerance_, 1e-12));
  return true;
}

bool extend_horizon(const Problem& problem, double earliest, double horizon,
                    const std::function<Attempt(const Scene&)>& attempt) {
  constexpr double growth = 16;
  // Without a wall the particle may stay for ever, in a mesh that grows with the horizon.
  const double latest = std::min(horizon * std::pow(growth, problem.is_unbounded() ? 3 : 15),
                                 limits::largest_magnitude);
  for (; horizon <= latest; horizon *= growth) {
    const Scene scene(problem, earliest, horizon, {});
    const auto [is_final, work] = attempt(scene);
    if (is_final) return true;
    if (work > most_work_in_waiting / 4 || scene.timeline.stops.size() > 20'000) break;
  }
  return false;
}

}  // namespace skewdiff
