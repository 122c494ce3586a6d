#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <skewdiff/model/grid.hpp>
#include <skewdiff/query/questions.hpp>

#include "model/quantity.hpp"
#include "validation/evidence.hpp"
#include "validation/life_table.hpp"
#include "validation/sorted_values.hpp"

// Up to the horizon, the earliest time at which any walker was stopped, nothing is hidden, and the
// tests are exact. What comes after it gets tests of its own.

namespace skewdiff {
namespace {

constexpr std::size_t grid_size = 1024;

constexpr std::array side_names{"left", "right"};

class Exits {
 public:
  Exits(const ExactLaw& law, const std::vector<double>& times, const std::vector<double>& walls)
      : law_(law) {
    std::array<std::vector<double>, 3> by_wall;
    const double step = law.time_step();
    for (std::size_t i = 0; i < times.size(); ++i) {
      const bool is_stopped = walls[i] == exit_wall::none;
      // Printing rounds a step's time, so the nearest step is meant.
      const double steps = step == 0 ? 0
                                     : (is_stopped ? std::floor(times[i] / step + 0.01)
                                                   : std::round(times[i] / step));
      by_wall[is_stopped ? 2 : (walls[i] == exit_wall::left ? left_side : right_side)].push_back(
          step > 0 ? steps * step : times[i]);
    }
    for (const std::size_t side : both_sides)
      at_wall_[side] = SortedValues(std::move(by_wall[side]));
    stopped_ = SortedValues(std::move(by_wall[2]));
    std::vector<double> merged(times.size() - stopped_.values().size());
    std::ranges::merge(at_wall_[left_side].values(), at_wall_[right_side].values(), merged.begin());
    all_ = SortedValues(std::move(merged));
    if (stopped_.count() > 0) horizon_ = stopped_.values().front();
    tabulate();
    sum_stops();
  }

  void test(TestFamily& family) const {
    const double exits = all_.count_up_to(horizon_);
    const Range ended = sum(at_horizon_[left_side], at_horizon_[right_side]);
    if (is_censored() || law_.problem().is_closed())
      family.add_share("absorbed", exits, walkers(), ended);
    if (law_.problem().is_closed()) return;
    const auto odds = [](double own, double other) { return own > 0 ? own / (own + other) : 0; };
    // The share of the rarer wall is tested, so that an impossible wall counts as one.
    const std::size_t rare =
        at_horizon_[left_side].high < at_horizon_[right_side].high ? left_side : right_side;
    family.add_share(std::string("split_") + side_names[rare], at_wall_[rare].count_up_to(horizon_),
                     exits,
                     {odds(at_horizon_[rare].low, at_horizon_[1 - rare].high),
                      odds(at_horizon_[rare].high, at_horizon_[1 - rare].low)});
    const Comparison together = compared("distribution", all_, ended, [&](std::size_t k) {
      return sum(at_edge_[left_side][k], at_edge_[right_side][k]);
    });
    family.add_distribution(together);
    family.add_mean("mean_time", together);
    for (const std::size_t side : both_sides) {
      const std::string suffix = std::string("_") + side_names[side];
      if (at_horizon_[side].high > 0 && at_horizon_[1 - side].high > 0) {
        const Comparison own = compared("distribution" + suffix, at_wall_[side], at_horizon_[side],
                                        [&](std::size_t k) { return at_edge_[side][k]; });
        family.add_distribution(own);
        family.add_mean("mean_time" + suffix, own);
      }
    }
    if (sees_past_horizon()) test_late_exits(family);
  }

  Evidence evidence() const {
    const LifeTable table(at_wall_, all_, stopped_);
    Evidence result{
        .misfit = [table](const ExactLaw& law) { return table.misfit(law); },
        .swapped_misfit = [table](const ExactLaw& law) { return table.misfit(law, true); },
        .cells = table.cells()};
    if (is_censored()) {
      const double seen_until = sees_past_horizon() ? visibility().until : horizon_;
      if (std::isfinite(seen_until)) {
        result.caveat = fmt::format(
            "That holds up to t = {:.4g} only, because walkers were stopped.", seen_until);
      }
    }
    if (sees_past_horizon() && at_wall_[left_side].count() == 0)
      result.hint = "A wall of 0 means a walker that was stopped; the left wall is -1.";
    if (all_.count() == 0) return result;
    const double median = all_.values()[all_.values().size() / 2];
    const Range rounding = all_.unrounded(median);
    result.time_step = rounding.high - rounding.low;
    for (std::size_t k = 0; k < edges_.size() && median > 0; ++k) {
      result.time_ratio = median / edges_[k];
      if (at_edge_[left_side][k].high + at_edge_[right_side][k].high >=
          all_.count() / walkers() / 2)
        break;
    }
    return result;
  }

 private:
  static Range sum(Range a, Range b) { return {a.low + b.low, a.high + b.high}; }

  bool is_censored() const { return stopped_.count() > 0; }
  bool sees_past_horizon() const {
    return is_censored() &&
           (stopped_.values().back() > horizon_ || all_.count_up_to(horizon_) < all_.count());
  }
  double walkers() const { return all_.count() + stopped_.count(); }

  /// The edges depend on the problem alone, which is what makes the test of the mean exact.
  void tabulate() {
    const std::vector<double> span = default_times(law_.problem());
    edges_ = log_grid(std::min(span.front(), horizon_ > 0 ? horizon_ : span.front()) / 20,
                      4 * span.back(), grid_size);
    if (is_censored()) edges_.insert(std::ranges::upper_bound(edges_, horizon_), horizon_);
    std::vector<Range> unrounded;
    for (const double edge : edges_) {
      const double on_step =
          law_.time_step() > 0 ? step_at(edge, law_.time_step()) * law_.time_step() : 0;
      unrounded.push_back(law_.time_step() > 0 ? Range{on_step, on_step} : all_.unrounded(edge));
      if (law_.time_step() > 0) edges_[unrounded.size() - 1] = on_step;
    }
    const std::vector<double> times = distinct_ends(unrounded);
    const auto absorbed = law_.absorbed(times);
    const std::array<double, 2> in_the_end =
        is_censored() ? std::array<double, 2>{} : law_.exit_probabilities();
    for (const std::size_t side : both_sides) {
      for (const Range& range : unrounded) {
        at_edge_[side].push_back({absorbed[side][index_in(times, range.low)],
                                  absorbed[side][index_in(times, range.high)]});
      }
      at_horizon_[side] = is_censored() ? at_edge_[side][index_in(edges_, horizon_)]
                                        : Range{in_the_end[side], in_the_end[side]};
    }
  }

  /// The distribution of the exits up to the horizon.
  template <class Absorbed>
  Comparison compared(std::string name, const SortedValues& times, Range total,
                      Absorbed absorbed) const {
    Comparison result{std::move(name), "time", total.high > 0 ? times.count_up_to(horizon_) : 0};
    for (std::size_t k = 0; k < edges_.size() && edges_[k] <= horizon_ && result.count > 0; ++k) {
      result.edges.push_back(edges_[k]);
      result.observed.push_back(times.count_up_to(edges_[k]) / result.count);
      result.exact.push_back({std::min(1.0, absorbed(k).low / total.high),
                              total.low > 0 ? std::min(1.0, absorbed(k).high / total.low) : 1});
      result.support.high = edges_[k];
    }
    if (sees_past_horizon()) result.visible = 0;
    return result;
  }

  /// The exact share absorbed at a wall, some way from the edge before edge k to that edge.
  double absorbed_at(std::size_t side, std::size_t k, double way) const {
    const auto middle = [&](std::size_t i) {
      return (at_edge_[side][i].low + at_edge_[side][i].high) / 2;
    };
    return std::lerp(k == 0 ? 0 : middle(k - 1), middle(k), way);
  }

  /// Sums over the walkers that were stopped up to an edge, each at its time c.
  struct Stops {
    double weight = 0;  ///< Σ 1/S(c): about how many walkers had a time limit so early
    std::array<double, 2> offset{};  ///< Σ F(c)/S(c) for each wall
  };

  void sum_stops() {
    Stops sums;
    auto stop = stopped_.values().begin();
    for (std::size_t k = 0; k < edges_.size(); ++k) {
      for (const double from = k == 0 ? 0 : edges_[k - 1];
           stop != stopped_.values().end() && *stop <= edges_[k]; ++stop) {
        const double way = edges_[k] > from ? (*stop - from) / (edges_[k] - from) : 1;
        const std::array absorbed{absorbed_at(left_side, k, way), absorbed_at(right_side, k, way)};
        const double survival = std::max(1e-6, 1 - absorbed[left_side] - absorbed[right_side]);
        sums.weight += 1 / survival;
        for (const std::size_t side : both_sides) sums.offset[side] += absorbed[side] / survival;
      }
      stops_.push_back(sums);
    }
  }

  /// How long at least half of all exits would be seen, and the least share seen in that time.
  struct Visibility {
    double until;
    double share;
  };

  Visibility visibility() const {
    double share = 1;
    for (std::size_t k = 0; k < edges_.size(); ++k) {
      if (stops_[k].weight > walkers() / 2) return {edges_[k], share};
      share = 1 - stops_[k].weight / walkers();
    }
    return {std::numeric_limits<double>::infinity(), share};
  }

  /// Each stopped walker counts with its exact chance of having left since. That only lowers the
  /// scatter, so the bounds for full samples still serve.
  void test_late_exits(TestFamily& family) const {
    Comparison both{"late_exits",
                    "time",
                    walkers(),
                    {0, edges_.back()},
                    edges_,
                    std::vector<double>(edges_.size()),
                    std::vector<Range>(edges_.size())};
    for (const std::size_t side : both_sides) {
      Comparison own{both.name + "_" + side_names[side],
                     "time",
                     walkers(),
                     {},
                     edges_,
                     {},
                     at_edge_[side],
                     visibility().share};
      for (std::size_t k = 0; k < edges_.size(); ++k) {
        const double imputed = stops_[k].weight * absorbed_at(side, k, 1) - stops_[k].offset[side];
        own.observed.push_back((at_wall_[side].count_up_to(edges_[k]) + imputed) / walkers());
        both.observed[k] += own.observed[k];
        both.exact[k] = sum(both.exact[k], own.exact[k]);
      }
      family.add_distribution(own);
    }
    family.add_mean("late_mean_time", both);
  }

  const ExactLaw& law_;
  std::array<SortedValues, 2> at_wall_;
  SortedValues all_;
  SortedValues stopped_;
  double horizon_ = std::numeric_limits<double>::infinity();
  std::vector<double> edges_;
  std::array<std::vector<Range>, 2> at_edge_;  ///< the exact share absorbed at each wall
  std::array<Range, 2> at_horizon_{};
  std::vector<Stops> stops_;  ///< for each edge
};

}  // namespace

Evidence test_exits(const ExactLaw& law, const std::vector<double>& times,
                    const std::vector<double>& walls, TestFamily& family) {
  const Exits exits(law, times, walls);
  exits.test(family);
  return exits.evidence();
}

}  // namespace skewdiff
