#include <algorithm>
#include <cmath>

#include "model/refuse.hpp"
#include "stochastic/estimators.hpp"
#include "stochastic/histogram.hpp"

namespace skewdiff {
namespace {

Measurement measure_on_sites(Ensemble& ensemble, const std::vector<double>& times,
                             const Chain& chain) {
  const auto counts = ensemble.count(
      ensemble.plan(times.back(), times, false), times.size() * chain.size(),
      [&](const Record& record, std::span<std::uint64_t> counters) {
        for (std::size_t j = 0; j < times.size() && !std::isnan(record.places[j]); ++j) {
          ++counters[static_cast<std::size_t>(record.places[j]) * times.size() + j];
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
  double left;
  double middle;
  double right;
};

/// Bins narrow as N^(−1/4), so that their bias falls faster than the standard error.
BinPair bins_for(const Ensemble& ensemble, const Point& point, double time, double forcing) {
  const Medium& medium = ensemble.medium();
  std::size_t k = medium.segment_at(point.x);
  if (point.from_left && k > 0 && point.x == medium.segments()[k].left) --k;
  const Segment& segment = medium.segments()[k];
  const double length = segment.right - segment.left;
  const double scale = std::min(std::sqrt(2 * medium.diffusivity(segment, point.x) * time),
                                length / (2 + forcing / 2));
  const double width = scale * std::pow(ensemble.walkers(), -0.25);
  const double middle = std::clamp(point.x, segment.left + width,
                                   std::max(segment.right - width, segment.left + width));
  return {middle - width, middle, middle + width};
}

Measurement measure_at_points(Ensemble& ensemble, const std::vector<double>& times,
                              std::span<const Point> points) {
  if (times.front() == 0)
    refuse("--times 0 is not allowed for the density of these walkers; give times above 0");
  const double forcing = total_forcing(ensemble.medium());
  std::vector<Histogram> histograms;
  std::size_t counters = 0;
  for (const double time : times) {
    std::vector<double> edges;
    for (const Point& point : points) {
      const BinPair bins = bins_for(ensemble, point, time, forcing);
      edges.insert(edges.end(), {bins.left, bins.middle, bins.right});
    }
    histograms.emplace_back(std::move(edges), counters);
  }
  auto counts = ensemble.count(ensemble.plan(times.back(), times, false), counters,
                               [&](const Record& record, std::span<std::uint64_t> own) {
                                 for (std::size_t j = 0;
                                      j < times.size() && !std::isnan(record.places[j]); ++j)
                                   histograms[j].add(record.places[j], own);
                               });
  for (const Histogram& histogram : histograms) histogram.accumulate(counts);

  Measurement result;
  const double walkers = ensemble.walkers();
  for (const Point& point : points) {
    for (std::size_t j = 0; j < times.size(); ++j) {
      const auto [left, middle, right] = bins_for(ensemble, point, times[j], forcing);
      const double in_left =
          histograms[j].up_to(middle, counts) - histograms[j].up_to(left, counts);
      const double in_right =
          histograms[j].up_to(right, counts) - histograms[j].up_to(middle, counts);
      const double width = middle - left;
      const double right_weight = 0.5 + (point.x - middle) / width;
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
