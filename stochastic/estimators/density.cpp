#include <algorithm>
#include <cmath>

#include "model/refuse.hpp"
#include "stochastic/estimators.hpp"
#include "stochastic/estimators/histogram.hpp"

namespace skewdiff {
namespace {

Measurement measure_on_sites(Ensemble& ensemble, const std::vector<double>& times,
                             const Chain& chain) {
  const auto counts = ensemble.count(
      ensemble.plan(times.back(), times, false), times.size() * chain.size(),
      [&](const Record& record, std::span<std::uint64_t> counters) {
        for (std::size_t j = 0; j < times.size() && !std::isnan(record.places[j]); ++j) {
          ++counters[ensemble.site(record.places[j]) * times.size() + j];
        }
      });
  Measurement result;
  for (std::size_t i = 0; i < counts.size(); ++i) {
    const auto hits = static_cast<double>(counts[i]);
    const double size = chain.sites[i / times.size()].size;
    result.values.push_back(hits / ensemble.walkers() / size);
    result.standard_errors.push_back(share_error(hits, ensemble.walkers()) / size);
  }
  return result;
}

/// Two bins side by side, around a point but within its segment. The line through their means
/// gives the density at the point, without the bias of one bin beside a wall or an interface.
struct BinPair {
  double left = 0;
  double middle = 0;
  double right = 0;
};

/// Bins narrow as N^(−1/4), so that their bias falls faster than the standard error.
std::vector<BinPair> bins_in(const Medium& medium, std::span<const Point> points, double time,
                             double walkers) {
  const double forcing = total_forcing(medium);
  std::vector<BinPair> bins;
  for (const Point& point : points) {
    if (point.x < medium.problem().left() || point.x > medium.problem().right()) {
      bins.emplace_back();
      continue;
    }
    std::size_t k = medium.segment_at(point.x);
    if (point.from_left && k > 0 && point.x == medium.segments()[k].left) --k;
    const Segment& segment = medium.segments()[k];
    const double length = segment.right - segment.left;
    const double scale = std::min(std::sqrt(2 * medium.diffusivity(segment, point.x) * time),
                                  length / (2 + forcing / 2));
    const double width = scale * std::pow(walkers, -0.25);
    const double middle = std::clamp(point.x, segment.left + width,
                                     std::max(segment.right - width, segment.left + width));
    bins.push_back({middle - width, middle, middle + width});
  }
  return bins;
}

/// In the medium as it is at a time. A point outside it gets bins of no width.
std::vector<BinPair> bins_at(const Ensemble& ensemble, std::span<const Point> points, double time) {
  const Medium& medium = ensemble.medium();
  if (!ensemble.problem().changes_in_time())
    return bins_in(medium, points, time, ensemble.walkers());
  Problem instant = at_time(medium.original(), time);
  const auto is_gone = [](const Layer& layer) { return !(layer.left < layer.right); };
  if (std::ranges::any_of(instant.layers, is_gone)) return std::vector<BinPair>(points.size());
  // A wall may have passed the start.
  instant.start = (instant.left() + instant.right()) / 2;
  return bins_in(Medium(instant), points, time, ensemble.walkers());
}

Measurement measure_at_points(Ensemble& ensemble, const std::vector<double>& times,
                              std::span<const Point> points) {
  if (times.front() == 0)
    refuse("--times 0 is not allowed for the density of these walkers; give times above 0");
  std::vector<std::vector<BinPair>> bins;
  std::vector<Histogram> histograms;
  std::size_t counters = 0;
  for (const double time : times) {
    std::vector<double> edges;
    for (const auto& [left, middle, right] : bins.emplace_back(bins_at(ensemble, points, time)))
      edges.insert(edges.end(), {left, middle, right});
    histograms.emplace_back(std::move(edges), counters);
  }
  auto counts = ensemble.count(ensemble.plan(times.back(), times, false), counters,
                               [&](const Record& record, std::span<std::uint64_t> own) {
                                 for (std::size_t j = 0;
                                      j < times.size() && !std::isnan(record.places[j]); ++j)
                                   histograms[j].add(ensemble.position(record.places[j]), own);
                               });
  for (const Histogram& histogram : histograms) histogram.accumulate(counts);

  Measurement result;
  const double walkers = ensemble.walkers();
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = 0; j < times.size(); ++j) {
      const auto [left, middle, right] = bins[j][i];
      if (left == right) {
        result.values.push_back(0);
        result.standard_errors.push_back(0);
        continue;
      }
      const double in_left =
          histograms[j].up_to(middle, counts) - histograms[j].up_to(left, counts);
      const double in_right =
          histograms[j].up_to(right, counts) - histograms[j].up_to(middle, counts);
      const double width = middle - left;
      const double right_weight = 0.5 + (points[i].x - middle) / width;
      const double left_weight = 1 - right_weight;
      const double sum = left_weight * in_left + right_weight * in_right;
      const double squares = left_weight * left_weight * (in_left + 0.5) +
                             right_weight * right_weight * (in_right + 0.5);
      result.values.push_back(std::max(0.0, sum) / (walkers * width));
      result.standard_errors.push_back(std::sqrt(squares - sum * sum / walkers) /
                                       (walkers * width));
    }
  }
  return result;
}

}  // namespace

Measurement measure_density(Ensemble& ensemble, const std::vector<double>& times,
                            std::span<const Point> points) {
  const Chain* chain = ensemble.model().chain();
  return chain ? measure_on_sites(ensemble, times, *chain)
               : measure_at_points(ensemble, times, points);
}

}  // namespace skewdiff
