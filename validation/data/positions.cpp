#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "model/refuse.hpp"
#include "validation/data/likelihood.hpp"
#include "validation/data/observations.hpp"
#include "validation/data/repeats.hpp"

// Each time is tested apart, so the same walkers may appear at all of them. The law is that of the
// walkers still inside.

namespace skewdiff {
namespace {

constexpr std::size_t most_times = 1000;
constexpr std::size_t test_bins = 127;
constexpr std::size_t coarse_bins = 15;
constexpr std::size_t coarse_times = 4;

struct Snapshot {
  double time = 0;
  SortedValues places{};
  double absent = 0;
  double mean = 0;
  Bracket walls{};  ///< where the problem first had them; no offset moves walkers off a wall
};

/// A table of a profile, read as positions, would pass in equilibrium.
void check_not_a_grid(const Snapshot& snapshot) {
  const std::vector<double>& x = snapshot.places.values();
  if (x.size() < 10) return;
  const double gap = (x.back() - x.front()) / static_cast<double>(x.size() - 1);
  const auto is_uneven = [&](double a, double b) { return !(std::abs(b - a - gap) < 0.05 * gap); };
  if (std::ranges::adjacent_find(x, is_uneven) != x.end()) return;
  refuse(
      "the positions at t = {:g} are an even grid, not walkers; for a profile name its values with "
      "--map density=COLUMN or --map concentration=COLUMN",
      snapshot.time);
}

/// Quantiles and interfaces, and edges that go on from the samples to the walls in growing strides.
/// So no bin that the law fills is wide, however large the box.
std::vector<double> test_edges(const SortedValues& places, const Problem& problem) {
  std::vector<double> edges = places.quantiles_with_tails(test_bins, 1);
  const double lowest = places.values().front();
  const double highest = places.values().back();
  double stride = (highest - lowest) / 32;
  for (int k = 0; k < 24; ++k, stride *= 1.5) {
    edges.push_back(std::max(lowest - stride, std::min(lowest, problem.left())));
    edges.push_back(std::min(highest + stride, std::max(highest, problem.right())));
  }
  for (std::size_t i = 1; i < problem.layers.size(); ++i) edges.push_back(problem.layers[i].left);
  return sorted_distinct(std::move(edges));
}

class SnapshotTests {
 public:
  SnapshotTests(const Snapshot& snapshot, const ExactLaw& law, TestFamily& family)
      : snapshot_(snapshot),
        places_(snapshot.places),
        law_(law),
        family_(family),
        suffix_(fmt::format(" at t = {:g}", snapshot.time)) {}

  void add(bool lists_absent) {
    Comparison comparison{"distribution" + suffix_, "x", places_.count()};
    if (places_.count() > 0) comparison.edges = test_edges(places_, law_.problem());
    std::vector<Bracket> unrounded;
    unrounded.reserve(comparison.edges.size());
    for (const double edge : comparison.edges)
      unrounded.push_back(law_.chain() ? Bracket{edge, edge} : places_.unrounded(edge));
    ends_ = distinct_ends(unrounded);
    for (const auto& [wall, neighbour] : occupied_walls())
      ends_.insert(ends_.end(), {neighbour, 2 * wall - neighbour});
    ends_ = sorted_distinct(std::move(ends_));
    left_of_ = law_.left_of(ends_, snapshot_.time);

    const double inside = left_of_.back();
    if (lists_absent) {
      family_
          .add_share("survival" + suffix_, places_.count(), places_.count() + snapshot_.absent,
                     {inside, inside})
          .visible = places_.count() == 0 ? 1 : 0;
    }
    if (places_.count() == 0) return;
    const double outside = inside > 0 ? count_outside() : places_.count();
    if (outside > 0) family_.add_share("outside" + suffix_, outside, places_.count(), {0, 0});
    if (inside == 0) return;
    for (std::size_t k = 0; k < unrounded.size(); ++k) {
      comparison.observed.push_back(places_.count_up_to(comparison.edges[k]) / places_.count());
      comparison.exact.push_back(
          {share_left_of(unrounded[k].low), share_left_of(unrounded[k].high)});
    }
    comparison.support = {comparison.edges.front(), comparison.edges.back()};
    family_.add_distribution(comparison);
    if (CheckTest* test = family_.add_mean("mean_x" + suffix_, comparison)) {
      // The test compares midpoints of bins. Its difference stays, beside the samples' own mean.
      test->expected += snapshot_.mean - test->observed;
      test->observed = snapshot_.mean;
    }
    family_.add_tails("tails" + suffix_, comparison);
    add_masses(comparison);
    add_walls();
  }

 private:
  double share_left_of(double end) const {
    return left_of_[index_in(ends_, end)] / left_of_.back();
  }

  double count_outside() const {
    const auto is_inside = [&](double x) { return law_.holds(x); };
    const std::vector<double>& x = places_.values();
    const auto first = std::ranges::find_if(x, is_inside);
    const auto last = std::find_if(x.rbegin(), std::make_reverse_iterator(first), is_inside).base();
    return places_.count() - static_cast<double>(last - first);
  }

  void add_masses(const Comparison& comparison) {
    const std::vector<Layer>& layers = law_.problem().layers;
    for (std::size_t i = 0; i < layers.size() && layers.size() > 1; ++i) {
      const Layer& layer = layers[i];
      const bool is_last = i + 1 == layers.size();
      const Bracket before =
          i == 0 ? Bracket{0, 0} : comparison.exact[index_in(comparison.edges, layer.left)];
      const Bracket after =
          is_last ? Bracket{1, 1} : comparison.exact[index_in(comparison.edges, layer.right)];
      const double hits = (is_last ? places_.count() : places_.count_up_to(layer.right)) -
                          (i == 0 ? 0 : places_.count_up_to(layer.left));
      family_.add_share(fmt::format("mass_{}{}", i + 1, suffix_), hits, places_.count(),
                        {after.low - before.high, std::max(after.high - before.low, 1e-300)});
    }
  }

  /// The outermost positions, if several walkers share one that is on a wall, each with the next
  /// position inward.
  std::vector<std::pair<double, double>> occupied_walls() const {
    const std::vector<double>& x = places_.values();
    const Problem& problem = law_.problem();
    if (law_.chain() || problem.is_ring() || x.empty() || x.front() == x.back()) return {};
    const double near = 1e-5 * std::max({std::abs(x.front()), std::abs(x.back())});
    std::vector<std::pair<double, double>> walls;
    if (x[0] == x[1] && x.front() <= snapshot_.walls.low + near)
      walls.emplace_back(x.front(), *std::ranges::upper_bound(x, x.front()));
    if (x.back() == x.end()[-2] && x.back() >= snapshot_.walls.high - near)
      walls.emplace_back(x.back(), std::ranges::lower_bound(x, x.back())[-1]);
    return walls;
  }

  /// Rounding can put on a wall at most what the law has as near to it as the next position.
  void add_walls() {
    for (const auto& [wall, neighbour] : occupied_walls()) {
      const bool is_left = wall < neighbour;
      const double room = std::abs(share_left_of(neighbour) - share_left_of(2 * wall - neighbour));
      const auto hits =
          static_cast<double>(std::ranges::equal_range(places_.values(), wall).size());
      const char* side = is_left ? "left" : "right";
      const TestFamily::Entry& entry =
          family_.add_share(fmt::format("on_{}_wall{}", side, suffix_), hits, places_.count(),
                            {0, std::max(room, 1e-300)});
      if (entry.p_value(family_.options().allow) < 1e-6) {
        family_.add_hint(
            fmt::format("Walkers sit on the {} wall: an engine should mirror a step at a wall, not "
                        "cut it short.",
                        side));
      }
    }
  }

  const Snapshot& snapshot_;
  const SortedValues& places_;
  const ExactLaw& law_;
  TestFamily& family_;
  std::string suffix_;
  std::vector<double> ends_;
  std::vector<double> left_of_;
};

class Positions final : public Observations {
 public:
  Positions(const Table& data, const ExactLaw& law) {
    const std::vector<double>& times = times_of(data);
    const std::vector<double>& places = data["x"];
    std::map<double, std::vector<double>> by_time;
    for (std::size_t i = 0; i < times.size(); ++i) {
      if (std::isinf(places[i])) {
        refuse("sample {} has x = {}; it must be finite, or NaN for a walker that has left", i + 1,
               places[i]);
      }
      // At the release there is only the start to see.
      if (times[i] != law.data_time(0)) by_time[times[i]].push_back(places[i]);
    }
    if (by_time.empty()) refuse("all positions are at t = 0; give some at a later time");
    const auto* const fullest =
        &std::max_element(by_time.rbegin(), by_time.rend(), [](const auto& a, const auto& b) {
           return a.second.size() < b.second.size();
         })->second;
    for (auto& [time, x] : by_time) {
      const auto absent =
          static_cast<double>(std::erase_if(x, [](double v) { return std::isnan(v); }));
      lists_absent_ = lists_absent_ || absent > 0;
      const bool is_fullest = &x == fullest;
      if (is_fullest) repeats_ = repeated_runs(x);
      for (double& place : x) place = law.canonical(place);
      const double mean = std::reduce(x.begin(), x.end()) / static_cast<double>(x.size());
      snapshots_.push_back({time,
                            SortedValues(std::move(x)),
                            absent,
                            mean,
                            {law.problem().left(), law.problem().right()}});
      if (is_fullest) repeats_ = either(repeats_, repeated_values(snapshots_.back().places));
      check_not_a_grid(snapshots_.back());
      count_ += absent + snapshots_.back().places.count();
    }
    for (std::size_t i = 1; i < law.problem().layers.size() && i < coarse_bins; ++i)
      interfaces_.push_back(law.problem().layers[i].left);
  }

  DataTraits traits() const override {
    Bracket extent = DataTraits().extent;
    for (const Snapshot& snapshot : snapshots_) {
      const std::vector<double>& x = snapshot.places.values();
      if (!x.empty()) extent = {std::min(extent.low, x.front()), std::max(extent.high, x.back())};
    }
    return {.count = count_,
            .typical_time = snapshots_[snapshots_.size() / 2].time,
            .earliest_time = snapshots_.front().time,
            .copies = repeats_.p_value < 1e-3 ? repeats_.copies : 1,
            .loses_none = !lists_absent_ && snapshots_.size() > 1 &&
                          snapshots_.front().places.count() == snapshots_.back().places.count(),
            .extent = extent};
  }

  void test(const ExactLaw& law, TestFamily& family) const override {
    if (snapshots_.size() > most_times) {
      refuse(
          "the positions are at more than {0} times; select up to {0} with --where, or test the "
          "steps of trajectories with --map walker=COLUMN",
          most_times);
    }
    for (const Snapshot& snapshot : snapshots_) {
      if (family.is_decided()) return;
      SnapshotTests(snapshot, law, family).add(lists_absent_);
    }
    test_repeats(repeats_, count_, family);
    if (!lists_absent_ && !law.problem().is_closed()) {
      family.add_caveat(
          "Survival was not tested; for that, list the walkers that have left, with x = nan.");
    }
  }

  /// The snapshots may be of the same walkers, so they count as one: their misfits are averaged.
  Misfit coarse_misfit(const ExactLaw& law) const override {
    const std::size_t taken = std::min(snapshots_.size(), coarse_times);
    Misfit result;
    for (std::size_t k = 0; k < taken; ++k) {
      const Snapshot& snapshot =
          snapshots_[k * (snapshots_.size() - 1) / std::max<std::size_t>(taken - 1, 1)];
      std::vector<double> cuts = snapshot.places.quantiles_with_tails(coarse_bins, 200);
      cuts.insert(cuts.end(), interfaces_.begin(), interfaces_.end());
      cuts = sorted_distinct(std::move(cuts));
      std::vector<double> counts;
      for (double& cut : cuts) {
        counts.push_back(snapshot.places.count_up_to(cut));
        const Bracket range = snapshot.places.unrounded(cut);
        cut = (range.low + range.high) / 2;
      }
      counts.push_back(snapshot.places.count());
      std::vector<double> shares = law.left_of(cuts, snapshot.time);
      if (lists_absent_) {
        counts.push_back(snapshot.places.count() + snapshot.absent);
        shares.push_back(1);
      }
      for (double& share : shares) share /= std::max(shares.back(), 1e-300);
      std::adjacent_difference(counts.begin(), counts.end(), counts.begin());
      std::adjacent_difference(shares.begin(), shares.end(), shares.begin());
      result.add_counts(counts, shares, 1 / static_cast<double>(taken));
    }
    return result;
  }

  Misfit misfit(const ExactLaw& law) const override {
    condense(law);
    Misfit result;
    for (std::size_t k = 0; k < snapshots_.size(); ++k) {
      const Snapshot& snapshot = snapshots_[k];
      const std::vector<double> time{snapshot.time + 0.01 * law.time_step()};
      const double inside =
          law.problem().is_closed() ? 1 : law.columns({"survival"}, time).front().values.front();
      if (lists_absent_) result.add_log(std::log(std::max(1 - inside, 1e-300)), snapshot.absent);
      const WeightedPoints& points = points_[k];
      if (points.at.empty()) continue;
      for (const double x : {snapshot.places.values().front(), snapshot.places.values().back()}) {
        if (!law.holds(x)) refuse("the position {} lies outside the medium", x);
      }
      const std::vector<double> densities = law.profile("density", time, points.at);
      const std::vector<double> logs = logs_with_tails(points.at, densities, tails_in_space());
      const double given = lists_absent_ || !(inside > 0) ? 0 : std::log(inside);
      for (std::size_t i = 0; i < logs.size(); ++i) {
        result.add_log(logs[i] - given, points.weights[i]);
        if (!(densities[i] > 0)) result.extrapolated += points.weights[i];
      }
    }
    return result;
  }

 private:
  /// The density jumps at interfaces, so no group spans one. They may move in a fit.
  void condense(const ExactLaw& law) const {
    std::vector<double> breaks;
    for (const SmoothPart& part : smooth_parts(law.problem())) breaks.push_back(part.right);
    breaks.back() = HUGE_VAL;
    if (breaks == breaks_) return;
    breaks_ = std::move(breaks);
    points_.clear();
    for (const Snapshot& snapshot : snapshots_) {
      const std::vector<double>& x = snapshot.places.values();
      points_.push_back(condensed(x, [&](double from) {
        if (law.chain()) return from;
        const auto rank = static_cast<std::size_t>(snapshot.places.count_up_to(from));
        const double next_break = *std::ranges::upper_bound(breaks_, from);
        return std::min({from + (x.back() - x.front()) / 64,
                         x[std::min(rank + x.size() / 64, x.size() - 1)],
                         std::nextafter(next_break, -HUGE_VAL)});
      }));
    }
  }

  std::vector<Snapshot> snapshots_;
  bool lists_absent_ = false;
  double count_ = 0;
  Repeats repeats_;
  std::vector<double> interfaces_;  ///< cuts of the coarse bins

  // What the likelihood sums over, and the interfaces for which it was made.
  mutable std::vector<WeightedPoints> points_;
  mutable std::vector<double> breaks_;
};

}  // namespace

std::unique_ptr<Observations> observe_positions(const Table& data, const ExactLaw& law) {
  return std::make_unique<Positions>(data, law);
}

}  // namespace skewdiff
