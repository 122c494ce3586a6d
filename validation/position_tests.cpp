#include <algorithm>
#include <cmath>
#include <map>

#include "model/refuse.hpp"
#include "validation/evidence.hpp"
#include "validation/sorted_values.hpp"

// Each time is tested apart, so the same walkers may appear at all of them. The law is that of the
// walkers still inside.

namespace skewdiff {
namespace {

constexpr std::size_t most_times = 1000;
constexpr std::size_t test_bins = 127;
constexpr std::size_t place_bins = 15;
constexpr std::size_t fit_times = 3;

struct Snapshot {
  double time = 0;
  std::vector<double> places{};
  double absent = 0;
  double outside = 0;
};

/// Moves a position to its lattice site. Returns false if it lies outside the medium.
bool settle(const ExactLaw& law, double& x) {
  const Problem& problem = law.problem();
  if (!law.chain()) {
    // Printed with six digits, a position on a wall may fall just beyond it.
    const double rounding = 1e-5 * std::max(std::abs(problem.left()), std::abs(problem.right()));
    return x >= problem.left() - rounding && x <= problem.right() + rounding;
  }
  const auto& sites = law.chain()->sites;
  auto nearest = std::ranges::lower_bound(sites, x, {}, &Chain::Site::position);
  if (nearest == sites.end() ||
      (nearest != sites.begin() && x - nearest[-1].position < nearest->position - x))
    --nearest;
  const bool is_beyond = x < sites.front().position - sites.front().size / 2 ||
                         x > sites.back().position + sites.back().size / 2;
  x = nearest->position;
  return !is_beyond;
}

std::vector<Snapshot> snapshots_of(const ExactLaw& law, const std::vector<double>& times,
                                   const std::vector<double>& places) {
  std::map<double, Snapshot> by_time;
  const double step = law.time_step();
  for (std::size_t i = 0; i < times.size(); ++i) {
    // At time 0 there is only the start to see.
    if (times[i] == 0) continue;
    Snapshot& snapshot = by_time[times[i]];
    if (by_time.size() > most_times) {
      refuse("the positions are at more than {0} times; give many walkers at up to {0} times",
             most_times);
    }
    snapshot.time = step > 0 ? std::floor(times[i] / step + 0.01) * step : times[i];
    double x = places[i];
    if (std::isnan(x)) {
      ++snapshot.absent;
      continue;
    }
    if (!settle(law, x)) ++snapshot.outside;
    snapshot.places.push_back(x);
  }
  if (by_time.empty()) refuse("all positions are at t = 0; give some at a later time");
  std::vector<Snapshot> snapshots;
  snapshots.reserve(by_time.size());
  for (auto& [time, snapshot] : by_time) snapshots.push_back(std::move(snapshot));
  return snapshots;
}

void test_snapshot(const ExactLaw& law, const Snapshot& snapshot, const SortedValues& places,
                   bool lists_absent, TestFamily& family) {
  const Problem& problem = law.problem();
  const std::string suffix = fmt::format(" at t = {:g}", snapshot.time);
  std::vector<Range> landmarks;
  for (const double cut : places.quantiles(test_bins)) landmarks.push_back({cut, cut});
  for (const Layer& layer : problem.layers) landmarks.push_back({layer.left, layer.right});
  Comparison comparison{"distribution" + suffix, "x", places.count(), {}, distinct_ends(landmarks)};
  comparison.support = {comparison.edges.front(), comparison.edges.back()};

  std::vector<Range> unrounded;
  unrounded.reserve(comparison.edges.size());
  for (const double edge : comparison.edges)
    unrounded.push_back(law.chain() ? Range{edge, edge} : places.unrounded(edge));
  const std::vector<double> ends = distinct_ends(unrounded);
  const std::vector<double> left_of = law.left_of(ends, snapshot.time);
  const double inside = left_of.back();
  if (lists_absent) {
    family.add_share("survival" + suffix, places.count(), places.count() + snapshot.absent,
                     {inside, inside});
  }
  if (places.count() == 0) return;
  if (snapshot.outside > 0 || inside == 0) {
    family.add_share("outside" + suffix, inside > 0 ? snapshot.outside : places.count(),
                     places.count(), {0, 0});
  }
  if (inside == 0) return;
  for (std::size_t k = 0; k < unrounded.size(); ++k) {
    comparison.observed.push_back(places.count_up_to(comparison.edges[k]) / places.count());
    comparison.exact.push_back({left_of[index_in(ends, unrounded[k].low)] / inside,
                                left_of[index_in(ends, unrounded[k].high)] / inside});
  }
  family.add_distribution(comparison);
  family.add_mean("mean_x" + suffix, comparison);
  for (std::size_t i = 0; i < problem.layers.size() && problem.layers.size() > 1; ++i) {
    const Layer& layer = problem.layers[i];
    const bool is_last = i + 1 == problem.layers.size();
    const Range before =
        i == 0 ? Range{0, 0} : comparison.exact[index_in(comparison.edges, layer.left)];
    const Range after =
        is_last ? Range{1, 1} : comparison.exact[index_in(comparison.edges, layer.right)];
    const double hits = (is_last ? places.count() : places.count_up_to(layer.right)) -
                        (i == 0 ? 0 : places.count_up_to(layer.left));
    family.add_share(fmt::format("mass_{}{}", i + 1, suffix), hits, places.count(),
                     {after.low - before.high, std::max(after.high - before.low, 1e-300)});
  }
}

/// A snapshot in a few bins.
struct Bins {
  double time;
  std::vector<double> cuts;
  std::vector<double> counts;
};

Bins binned(double time, const SortedValues& places, const ExactLaw& law) {
  std::vector<Range> landmarks;
  for (const double cut : places.quantiles(place_bins)) landmarks.push_back({cut, cut});
  const auto& layers = law.problem().layers;
  for (std::size_t i = 1; i < layers.size() && layers.size() <= place_bins; ++i)
    landmarks.push_back({layers[i].left, layers[i].left});
  Bins bins{time, distinct_ends(landmarks), {}};
  double below = 0;
  for (double& cut : bins.cuts) {
    bins.counts.push_back(places.count_up_to(cut) - below);
    below += bins.counts.back();
    const Range range = places.unrounded(cut);
    cut = (range.low + range.high) / 2;
  }
  bins.counts.push_back(places.count() - below);
  return bins;
}

double misfit_of(const Bins& bins, const ExactLaw& law) {
  std::vector<double> shares = law.left_of(bins.cuts, bins.time);
  const double inside = std::max(shares.back(), 1e-300);
  for (std::size_t k = shares.size(); k-- > 0;)
    shares[k] = (shares[k] - (k == 0 ? 0 : shares[k - 1])) / inside;
  return deviance(bins.counts, shares);
}

}  // namespace

Evidence test_positions(const ExactLaw& law, const std::vector<double>& times,
                        const std::vector<double>& places, TestFamily& family) {
  std::vector<Snapshot> snapshots = snapshots_of(law, times, places);
  const bool lists_absent =
      std::ranges::any_of(snapshots, [](const Snapshot& snapshot) { return snapshot.absent > 0; });
  std::vector<Bins> for_fit;
  const std::size_t stride = (snapshots.size() + fit_times - 1) / fit_times;
  for (std::size_t i = 0; i < snapshots.size(); ++i) {
    const SortedValues sorted(std::move(snapshots[i].places));
    test_snapshot(law, snapshots[i], sorted, lists_absent, family);
    if (i % stride == 0 && sorted.count() > 0)
      for_fit.push_back(binned(snapshots[i].time, sorted, law));
  }
  // The snapshots may be of the same walkers, so they count as one: their misfits are averaged.
  return {.misfit =
              [for_fit](const ExactLaw& other) {
                double mean = 0;
                for (const Bins& bins : for_fit)
                  mean += misfit_of(bins, other) / static_cast<double>(for_fit.size());
                return mean;
              },
          .cells = place_bins + 1,
          .caveat = lists_absent || law.problem().is_closed()
                        ? ""
                        : "Survival was not tested; for that, list the walkers that have left, "
                          "with x = nan."};
}

}  // namespace skewdiff
