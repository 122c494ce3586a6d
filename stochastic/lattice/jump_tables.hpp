#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <limits>
#include <optional>
#include <vector>

#include "stochastic/alias_table.hpp"
#include "stochastic/lattice/runs.hpp"

namespace skewdiff {

/// How a stretch of many hops ends.
struct LatticeJump {
  /// Stands for decay in place of a move.
  static constexpr std::int16_t decay = std::numeric_limits<std::int16_t>::max();

  /// The stays in the window. Negative for an excursion to the left of a junction.
  std::int16_t stays = 0;
  std::int16_t move = 0;  ///< in sites
};

/// The jumps from one site: a geometric number that return to it, and then one that does not.
struct JumpLaw {
  std::optional<AliasTable<std::int16_t>> returns;  ///< their LatticeJump::stays
  AliasTable<LatticeJump> departures;
  double returns_scale;  ///< the returns number the whole part of this times an exponential
};

/// The exact laws of the jumps from every site. While a walker is within a run its hops are alike,
/// so the law of when and where it first leaves a window of the run can be tabulated once.
///
/// From inside a run the window is the widest that fits around the site, in powers of 2. A junction
/// is a run of one site, as on an interface or beside a wall. A jump from there is a whole
/// excursion into either neighbouring run, which ends on the junction again or beyond the window.
class JumpTables {
 public:
  /// The lattice must outlive this.
  explicit JumpTables(const LatticeRuns& lattice);

  const JumpLaw& from(std::int64_t site) const;

 private:
  /// Windows have up to 2⁶ − 1 sites. A table's length grows as the square of that.
  static constexpr std::size_t radii = 6;

  const LatticeRuns& lattice_;
  std::deque<JumpLaw> laws_;
  std::vector<std::array<const JumpLaw*, radii>> by_run_;  ///< for the radii 1, 2, 4, …
};

}  // namespace skewdiff
