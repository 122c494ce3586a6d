#pragma once

#include <cstddef>
#include <deque>

#include "solvers/estimates.hpp"

namespace skewdiff {

/// Richardson extrapolation in 1/parts² over meshes whose cells are cut into 1, 2, 3, 4, 6, 8, 12 …
/// parts (Bulirsch's sequence, which amplifies rounding less than tenfold).
class Extrapolation {
 public:
  /// What has not converged by now never will.
  static constexpr std::size_t most_parts = 256;

  /// The parts of the mesh that add() expects next.
  std::size_t next_parts() const;

  void add(Estimates level);

  /// False until there are two levels.
  bool has_limit() const { return levels_.size() > 1; }

  /// The limit. Its error comes from the changes that the last two levels made, plus the errors of
  /// the levels.
  const Estimates& limit() const { return limit_; }

 private:
  struct Level {
    std::size_t parts;
    Estimates estimates;
  };

  std::deque<Level> levels_;
  Estimates limit_{0, 0};
  std::vector<double> last_change_;
};

/// Adds a mesh's error, as shown by the same mesh with each cell halved.
void add_mesh_error(Estimates& estimates, const Estimates& halved);

}  // namespace skewdiff
