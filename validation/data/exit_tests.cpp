#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <skewdiff/model/grid.hpp>
#include <skewdiff/query/questions.hpp>

#include "model/quantity.hpp"
#include "validation/data/exit_times.hpp"

// Up to the horizon, the earliest time at which any walker was stopped, nothing is hidden, and the
// tests are exact. What comes after it gets tests of its own.

namespace skewdiff {
namespace {

constexpr std::size_t grid_size = 1024;

constexpr ByFate<const char*> fate_names{"left", "right", "decayed"};

Bracket operator+(Bracket a, Bracket b) { return {a.low + b.low, a.high + b.high}; }

/// The share of `own` in both.
Bracket odds(Bracket own, Bracket other) {
  const auto share = [](double a, double b) { return a > 0 ? a / (a + b) : 0; };
  return {share(own.low, other.high), share(own.high, other.low)};
}

class ExitTests {
 public:
  ExitTests(const ExitTimes& times, const ExactLaw& law)
      : law_(law), by_fate_(times.by_fate), all_(times.all), stopped_(times.stopped) {
    tabulate();
    sum_stops();
  }

  void add_to(TestFamily& family) const {
    const double exits = all_.count_up_to(horizon_);
    const Bracket at_walls = at_horizon_[left_side] + at_horizon_[right_side];
    const Bracket ended = at_walls + at_horizon_[decay_fate];
    if (is_censored() || ended.high == 0) {
      family.add_share("absorbed", exits, walkers(), ended).visible =
          ended.low * walkers() > 10 && exits == 0 ? 1 : 0;
    }
    add_remarks(family, ended);
    if (law_.problem().is_closed()) return;

    const double decays = by_fate_[decay_fate].count_up_to(horizon_);
    if (exits > 0 && (law_.allows(decay_fate) || decays > 0)) {
      family.add_share("decayed", by_fate_[decay_fate].count_up_to(horizon_), exits,
                       odds(at_horizon_[decay_fate], at_walls));
    }
    // The share of the rarer wall is tested, so that an impossible wall counts as one.
    const std::size_t rare =
        at_horizon_[left_side].high < at_horizon_[right_side].high ? left_side : right_side;
    if (exits > decays) {
      family.add_share(std::string("split_") + fate_names[rare],
                       by_fate_[rare].count_up_to(horizon_), exits - decays,
                       odds(at_horizon_[rare], at_horizon_[1 - rare]));
    }
    const Comparison together = compared("distribution", all_, ended, at_edge_of_all_);
    family.add_distribution(together);
    family.add_mean("mean_time", together);
    family.add_tails("tails", together);
    for (const std::size_t fate : all_fates) {
      if (at_horizon_[fate].high == 0 || at_horizon_[fate].high == ended.high) continue;
      const std::string suffix = std::string("_") + fate_names[fate];
      const Comparison own =
          compared("distribution" + suffix, by_fate_[fate], at_horizon_[fate], at_edge_[fate]);
      family.add_distribution(own);
      family.add_mean("mean_time" + suffix, own);
      family.add_tails("tails" + suffix, own);
    }
    if (sees_past_horizon()) test_late_exits(family);
  }

 private:
  bool is_censored() const { return stopped_.count() > 0; }
  bool sees_past_horizon() const {
    return is_censored() && (stopped_.values().back() > stopped_.values().front() ||
                             all_.count_up_to(horizon_) < all_.count());
  }
  double walkers() const { return all_.count() + stopped_.count(); }

  void add_remarks(TestFamily& family, Bracket ended) const {
    const double seen_until = sees_past_horizon() ? visibility().until : horizon_;
    if (is_censored() && std::isfinite(seen_until)) {
      family.add_caveat(fmt::format(
          "That holds up to t = {:.4g} only, because walkers were stopped.", seen_until));
    }
    if (!is_censored() && ended.high < 0.999)
      family.add_caveat("The share that leaves was not tested; for that, list those that stay.");
    if (sees_past_horizon() && by_fate_[left_side].count() == 0)
      family.add_hint("A wall of 0 means a walker that was stopped; the left wall is -1.");
  }

  /// On a discrete clock an edge lies half a step after the last step that it counts, so that times
  /// which printing has rounded still fall on the right side.
  double edge_after(double time) const {
    const double step = law_.time_step();
    const double origin = law_.data_time(0);
    return step > 0 ? origin + (std::floor((time - origin) / step + 0.01) + 0.5) * step : time;
  }

  /// The times at which the law may be taken for an edge.
  Bracket unrounded(double edge) const {
    const Bracket range = all_.unrounded(edge);
    const double step = law_.time_step();
    if (step == 0) return range;
    if (range.high - range.low < 1.5 * step) return {edge - step / 2, edge - step / 2};
    return {range.low - step, range.high};
  }

  /// But for the last, the edges depend on the problem alone, which makes the test of the mean
  /// exact. Without stopped walkers the horizon is past all exits.
  void tabulate() {
    const std::vector<double> span = default_times(law_.problem());
    const double origin = law_.data_time(0);
    double first = law_.data_time(span.front()) - origin;
    double last = law_.data_time(4 * span.back()) - origin;
    horizon_ = edge_after(is_censored()
                              ? stopped_.values().front()
                              : std::max(origin + last, all_.values().back() + law_.time_step()));
    if (horizon_ > origin) first = std::min(first, horizon_ - origin);
    if (horizon_ > origin && is_censored() && !sees_past_horizon())
      last = std::min(last, horizon_ - origin);
    edges_ = log_grid(first / 20, last, grid_size);
    for (double& edge : edges_) edge = edge_after(origin + edge);
    edges_.push_back(horizon_);
    edges_ = sorted_distinct(std::move(edges_));

    std::vector<Bracket> ranges(edges_.size());
    std::ranges::transform(edges_, ranges.begin(), [&](double edge) { return unrounded(edge); });
    const std::vector<double> times = distinct_ends(ranges);
    const ByFate<std::vector<double>> ended = law_.ended(times);
    at_edge_of_all_.resize(edges_.size());
    for (const std::size_t fate : all_fates) {
      for (std::size_t k = 0; k < edges_.size(); ++k) {
        at_edge_[fate].push_back({ended[fate][index_in(times, ranges[k].low)],
                                  ended[fate][index_in(times, ranges[k].high)]});
        at_edge_of_all_[k] = at_edge_of_all_[k] + at_edge_[fate].back();
      }
      at_horizon_[fate] = at_edge_[fate][index_in(edges_, horizon_)];
    }
  }

  /// The distribution of the exits up to the horizon.
  Comparison compared(std::string name, const SortedValues& times, Bracket total,
                      const std::vector<Bracket>& ended) const {
    Comparison result{std::move(name), "time", total.high > 0 ? times.count_up_to(horizon_) : 0};
    result.support.low = std::min(law_.data_time(0), edges_.front());
    for (std::size_t k = 0; k < edges_.size() && edges_[k] <= horizon_ && result.count > 0; ++k) {
      result.edges.push_back(edges_[k]);
      result.observed.push_back(times.count_up_to(edges_[k]) / result.count);
      result.exact.push_back({std::min(1.0, ended[k].low / total.high),
                              total.low > 0 ? std::min(1.0, ended[k].high / total.low) : 1});
      result.support.high = edges_[k];
    }
    if (sees_past_horizon()) result.visible = 0;
    return result;
  }

  /// The exact share that has met a fate, some way from the edge before edge k to that edge.
  double ended_at(std::size_t fate, std::size_t k, double way) const {
    const auto middle = [&](std::size_t i) {
      return (at_edge_[fate][i].low + at_edge_[fate][i].high) / 2;
    };
    return std::lerp(k == 0 ? 0 : middle(k - 1), middle(k), way);
  }

  /// Sums over the walkers that were stopped up to an edge, each at its time c.
  struct Stops {
    double weight = 0;        ///< Σ 1/S(c): about how many walkers had a time limit so early
    ByFate<double> offset{};  ///< Σ F(c)/S(c) for each fate
  };

  void sum_stops() {
    Stops sums;
    auto stop = stopped_.values().begin();
    for (std::size_t k = 0; k < edges_.size() && sees_past_horizon(); ++k) {
      for (const double from = k == 0 ? 0 : edges_[k - 1];
           stop != stopped_.values().end() && edge_after(*stop) <= edges_[k]; ++stop) {
        const double way = edges_[k] > from ? (edge_after(*stop) - from) / (edges_[k] - from) : 1;
        ByFate<double> ended{};
        for (const std::size_t fate : all_fates) ended[fate] = ended_at(fate, k, way);
        const double survival = std::max(1e-6, 1 - ended[0] - ended[1] - ended[2]);
        sums.weight += 1 / survival;
        for (const std::size_t fate : all_fates) sums.offset[fate] += ended[fate] / survival;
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
    Comparison all{.name = "late_exits",
                   .variable = "time",
                   .count = walkers(),
                   .support = {std::min(law_.data_time(0), edges_.front()), edges_.back()},
                   .edges = edges_,
                   .observed = std::vector<double>(edges_.size()),
                   .exact = at_edge_of_all_};
    for (const std::size_t fate : all_fates) {
      if (fate == decay_fate && !law_.allows(fate) && by_fate_[fate].count() == 0) continue;
      Comparison own{.name = all.name + "_" + fate_names[fate],
                     .variable = "time",
                     .count = walkers(),
                     .edges = edges_,
                     .exact = at_edge_[fate],
                     .visible = visibility().share};
      for (std::size_t k = 0; k < edges_.size(); ++k) {
        const double imputed = stops_[k].weight * ended_at(fate, k, 1) - stops_[k].offset[fate];
        own.observed.push_back((by_fate_[fate].count_up_to(edges_[k]) + imputed) / walkers());
        all.observed[k] += own.observed[k];
      }
      family.add_distribution(own);
    }
    family.add_mean("late_mean_time", all);
  }

  const ExactLaw& law_;
  const ByFate<SortedValues>& by_fate_;
  const SortedValues& all_;
  const SortedValues& stopped_;
  double horizon_ = 0;
  std::vector<double> edges_;
  ByFate<std::vector<Bracket>> at_edge_;  ///< the exact share that has met each fate
  std::vector<Bracket> at_edge_of_all_;
  ByFate<Bracket> at_horizon_{};
  std::vector<Stops> stops_;  ///< for each edge
};

}  // namespace

void test_exits(const ExitTimes& times, const ExactLaw& law, TestFamily& family) {
  ExitTests(times, law).add_to(family);
}

}  // namespace skewdiff
