#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "stochastic/continuum/scaled_layers.hpp"
#include "stochastic/random.hpp"

namespace skewdiff {

/// Draws how a walk from a boundary ends, at a cost that grows only as the logarithm of its length.
///
/// A jump's duration does not depend on its direction, so the exit time needs only how often each
/// jump is made, and not in what order. Going back from the exit, the numbers of crossings of the
/// layers are a branching process (Ray and Knight): before each departure from a boundary towards
/// the exit come geometrically many in the other direction.
class CrossingCounts {
 public:
  struct Exit {
    double time;
    double wall;  ///< an exit_wall
  };

  /// One of the walls must absorb.
  explicit CrossingCounts(const std::vector<ScaledLayer>& layers);

  /// From the left end of a layer, which is no exit.
  Exit draw(std::size_t layer, Random& random) const;

 private:
  /// What can follow a jump from a boundary into the layer on one side.
  struct Side {
    double thickness = 0;
    double crosses = 0;  ///< the chance that a jump goes this way, and on to the next boundary
    double returns = 0;  ///< the chance that it goes this way, and comes back first
  };

  /// A boundary, as walkers see it who will leave through a given wall.
  struct Boundary {
    double radius;
    Side ahead;
    Side behind;
    double odds_back = 0;  ///< of crossing the layer behind
    double chance = 1;     ///< of leaving through that wall
  };

  static void condition(std::vector<Boundary>& boundaries, bool absorbs_behind, bool absorbs_ahead);

  /// For the left and the right wall, each ordered towards that wall.
  std::array<std::vector<Boundary>, 2> towards_;
};

}  // namespace skewdiff
