#include "stochastic/continuum/crossing_counts.hpp"

#include <algorithm>
#include <cmath>
#include <skewdiff/model/errors.hpp>
#include <skewdiff/model/limits.hpp>
#include <skewdiff/model/results.hpp>

#include "model/quantity.hpp"
#include "stochastic/continuum/brownian_interval.hpp"

namespace skewdiff {
namespace {

/// The total time of `count` walks within a layer that begin at the distances `near` and `far` from
/// its two ends, given that they reach the first of these first. They jump together, and some
/// arrive each time. The condition weighs a jump by the chance far/(near + far) where it lands.
double draw_passages(double count, double near, double far, Random& random) {
  double time = 0;
  while (count > 0 && near > 0) {
    const double radius = std::min(near, far);
    time += radius * radius * draw_interval_exit_times(count, random);
    if (near <= far) count = random.binomial(count, (far - near) / (2 * far));
    const double away = near <= far ? radius : -radius;
    near += away;
    far -= away;
  }
  return time;
}

}  // namespace

CrossingCounts::CrossingCounts(const std::vector<ScaledLayer>& layers) {
  for (std::size_t k = 0; k < layers.size(); ++k) {
    const double radius = layers[k].radius;
    // From the depth r in a layer of the thickness L, the chance to cross it is r/L.
    const auto side = [&](double chance, double thickness) {
      return Side{thickness, chance * radius / thickness, chance * (1 - radius / thickness)};
    };
    const Side right = side(layers[k].rightward, layers[k].thickness);
    const Side left = side(layers[k].leftward, k > 0 ? layers[k - 1].thickness : HUGE_VAL);
    towards_[right_side].push_back({radius, right, left});
    towards_[left_side].push_back({radius, left, right});
  }
  std::ranges::reverse(towards_[left_side]);
  condition(towards_[right_side], layers.front().is_exit, layers.back().is_exit);
  condition(towards_[left_side], layers.back().is_exit, layers.front().is_exit);
}

// With h the chance of leaving through the wall ahead, b_i = h_i/h_(i+1) is that of ever getting
// one boundary further. With the odds q_i of crossing backwards it obeys
// b_i = 1/(1 + q_i (1 − b_(i−1))), and under the condition the odds are q_i h_(i−1)/h_(i+1).
void CrossingCounts::condition(std::vector<Boundary>& boundaries, bool absorbs_behind,
                               bool absorbs_ahead) {
  double gets_on = absorbs_behind ? 0 : 1;
  double is_lost = 1 - gets_on;
  boundaries.front().chance = gets_on;
  for (std::size_t i = 1; i + 1 < boundaries.size(); ++i) {
    Boundary& boundary = boundaries[i];
    const double odds = boundary.behind.crosses / boundary.ahead.crosses;
    boundary.chance = 1 / (1 + odds * is_lost);
    boundary.odds_back = odds * gets_on * boundary.chance;
    gets_on = boundary.chance;
    is_lost *= odds * gets_on;
  }
  boundaries.back().chance = absorbs_ahead ? 1 : 0;
  for (std::size_t i = boundaries.size() - 1; i-- > 0;)
    boundaries[i].chance *= boundaries[i + 1].chance;
}

CrossingCounts::Exit CrossingCounts::draw(std::size_t layer, Random& random) const {
  const bool goes_right = random.uniform() < towards_[right_side][layer].chance;
  const std::vector<Boundary>& boundaries = towards_[goes_right ? right_side : left_side];
  const std::size_t start = goes_right ? layer : boundaries.size() - 1 - layer;
  double time = 0;
  double onward = 1;
  for (std::size_t i = boundaries.size() - 1; onward > 0 && i-- > 0;) {
    const auto& [radius, ahead, behind, odds_back, chance] = boundaries[i];
    const double back = random.negative_binomial(onward, odds_back);
    const double crosses = ahead.crosses + behind.crosses;
    const double returns_ahead = random.negative_binomial(onward + back, ahead.returns / crosses);
    const double returns_behind = random.negative_binomial(
        onward + back + returns_ahead, behind.returns / (crosses + ahead.returns));
    const double jumps = onward + back + returns_ahead + returns_behind;
    if (!(jumps < limits::largest_magnitude))
      throw AccuracyError("a walker makes more than 1e60 jumps; ask without --walkers");
    time += radius * radius * draw_interval_exit_times(jumps, random);
    time += draw_passages(onward, ahead.thickness - radius, radius, random);
    time += draw_passages(back, behind.thickness - radius, radius, random);
    time += draw_passages(returns_ahead, radius, ahead.thickness - radius, random);
    time += draw_passages(returns_behind, radius, behind.thickness - radius, random);
    // Each crossing back is undone, and a layer between the start and the exit is crossed once
    // more.
    onward = back + (i > start ? 1 : 0);
  }
  return {time, goes_right ? exit_wall::right : exit_wall::left};
}

}  // namespace skewdiff
