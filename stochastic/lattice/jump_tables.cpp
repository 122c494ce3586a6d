#include "stochastic/lattice/jump_tables.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <numeric>
#include <skewdiff/model/results.hpp>
#include <utility>

namespace skewdiff {
namespace {

using Jumps = AliasTable<LatticeJump>::Law;

/// The probabilities with which a stay ends in a hop to the left, a hop to the right, or decay.
struct StayLaw {
  explicit StayLaw(const Run& run)
      : left(run.site->left_rate / run.site->leaving_rate()),
        right(run.site->right_rate / run.site->leaving_rate()),
        decay(run.site->decay_rate / run.site->leaving_rate()) {}

  double left;
  double right;
  double decay;
};

void add_jump(Jumps& law, int stays, int move, double probability) {
  if (probability == 0) return;
  law.emplace_back(LatticeJump{static_cast<std::int16_t>(stays), static_cast<std::int16_t>(move)},
                   probability);
}

/// Adds the ways in which a walker that enters a window with the probability `weight` leaves it.
/// The window holds the sites from `first` to `last`, counted like `start` from the jump's origin.
///
/// The walker's distribution is carried forward stay by stay until under 2⁻⁵⁴ of it is left. That
/// takes at most about 54 ln 2/(1 − cos(π/64)) = 31,000 stays, which a LatticeJump can hold.
void add_first_exits(Jumps& law, const StayLaw& stay, int first, int start, int last,
                     double weight) {
  // An empty site pads each end.
  std::vector<double> now(static_cast<std::size_t>(last - first) + 3);
  std::vector<double> next(now.size());
  now[static_cast<std::size_t>(start - first) + 1] = 1;
  double inside = 1;
  for (int stays = 1; inside > 0x1p-54; ++stays) {
    const int signed_stays = start < 0 ? -stays : stays;
    add_jump(law, signed_stays, first - 1, weight * now[1] * stay.left);
    add_jump(law, signed_stays, last + 1, weight * now[now.size() - 2] * stay.right);
    add_jump(law, signed_stays, LatticeJump::decay, weight * inside * stay.decay);
    for (std::size_t i = 1; i + 1 < now.size(); ++i)
      next[i] = now[i - 1] * stay.right + now[i + 1] * stay.left;
    std::swap(now, next);
    inside = std::reduce(now.begin(), now.end());
  }
}

Jumps excursions_from(const Run& junction, const LatticeRuns& lattice, std::size_t widest) {
  const StayLaw stay(junction);
  Jumps law;
  add_jump(law, 0, LatticeJump::decay, stay.decay);
  for (const int side : {-1, 1}) {
    const double chance = side < 0 ? stay.left : stay.right;
    LatticePlace next{static_cast<std::int64_t>(junction.first_site)};
    lattice.move(next, side);
    if (lattice.wall_at(next.site) != exit_wall::none || lattice.run_at(next.site).length == 1) {
      add_jump(law, 0, side, chance);
      continue;
    }
    const Run& run = lattice.run_at(next.site);
    const int furthest = side * static_cast<int>(std::min(run.length, widest));
    add_first_exits(law, StayLaw(run), std::min(side, furthest), side, std::max(side, furthest),
                    chance);
  }
  return law;
}

JumpLaw tabulate(const Jumps& jumps) {
  AliasTable<std::int16_t>::Law returns;
  Jumps departures;
  double returning = 0;
  double departing = 0;
  for (const auto& [jump, probability] : jumps) {
    if (jump.move == 0) {
      returns.emplace_back(jump.stays, probability);
    } else {
      departures.emplace_back(jump, probability);
    }
    (jump.move == 0 ? returning : departing) += probability;
  }
  // A departure that is too rare for a double is never drawn.
  if (departures.empty()) departures.emplace_back(LatticeJump{}, 1);
  JumpLaw law{
      {}, AliasTable<LatticeJump>(std::move(departures)), 1 / std::log1p(departing / returning)};
  if (!returns.empty()) law.returns.emplace(std::move(returns));
  return law;
}

}  // namespace

JumpTables::JumpTables(const LatticeRuns& lattice) : lattice_(lattice) {
  // Runs with the same odds, as are all without drift and decay, share their tables.
  std::map<std::array<double, 3>, std::array<const JumpLaw*, radii>> by_odds;
  for (const Run& run : lattice.runs()) {
    if (run.length == 1) {
      by_run_.push_back(
          {&laws_.emplace_back(tabulate(excursions_from(run, lattice, (1U << radii) - 1)))});
      continue;
    }
    const StayLaw stay(run);
    auto& tables = by_odds[{stay.left, stay.right, stay.decay}];
    for (std::size_t k = 0; k < radii && (2U << k) - 1 <= run.length; ++k) {
      if (tables[k]) continue;
      const int reach = (1 << k) - 1;
      Jumps law;
      add_first_exits(law, stay, -reach, 0, reach, 1);
      tables[k] = &laws_.emplace_back(tabulate(law));
    }
    by_run_.push_back(tables);
  }
}

const JumpLaw& JumpTables::from(std::int64_t site) const {
  const std::size_t index = lattice_.run_index(site);
  const Run& run = lattice_.runs()[index];
  const std::size_t depth = static_cast<std::size_t>(site) - run.first_site;
  const std::size_t radius = std::min(depth + 1, run.length - depth);
  return *by_run_[index][std::min<std::size_t>(std::bit_width(radius), radii) - 1];
}

}  // namespace skewdiff
