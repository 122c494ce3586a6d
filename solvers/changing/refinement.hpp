#pragma once

#include <cmath>
#include <functional>
#include <span>
#include <vector>

#include "solvers/changing/evolution.hpp"

namespace skewdiff {

inline constexpr const char* changing_method = "spectral elements, radau";

/// What a run has shown of its mesh.
struct MeshReport {
  /// Notes the last terms of the solution in the run's latest step, as a share of its size.
  void note_solution(const Evolution& run, double weight);
  void finish(const Evolution& run);

  std::vector<double> solution_tails;  ///< for each element
  std::vector<double> profile_tails;
  double work = 0;
};

/// A problem is run twice on one mesh, the second time with a higher degree and shorter steps, and
/// their difference bounds the error in space and in time. This chooses the next such pair.
class Refinement {
 public:
  /// `times` are those of the results.
  Refinement(const Scene& scene, std::span<const double> times, double tolerance);

  const ElementMesh& mesh() const { return mesh_; }
  Resolution coarse() const { return {degree_, accuracy_, true}; }
  Resolution fine() const { return {degree_ + 3, accuracy_ / 10, false}; }

  /// Returns true if another pair is wanted and worth its cost. Two runs that both smear a front
  /// may agree, so it throws AccuracyError if it stops while one is not resolved.
  bool go_on(double error, const MeshReport& coarse, const MeshReport& fine);

 private:
  ElementMesh mesh_;
  double tolerance_;
  double accuracy_;
  std::size_t degree_;
  int rounds_ = 0;
  int stalls_ = 0;
  double first_work_ = 0;
  double last_error_ = HUGE_VAL;
};

/// Work that a run may spend in waiting for the particle to leave: some seconds.
inline constexpr double most_work_in_waiting = 6e6;

/// What came of following a particle to a horizon.
struct Attempt {
  bool is_final;
  double work = 0;
};

/// Follows a particle until nearly nothing is left of it, by attempts with ever later horizons from
/// `horizon` on. Returns false if none is final before the next would cost too much.
bool extend_horizon(const Problem& problem, double earliest, double horizon,
                    const std::function<Attempt(const Scene&)>& attempt);

}  // namespace skewdiff
