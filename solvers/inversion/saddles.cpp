#include "solvers/inversion/saddles.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

namespace skewdiff {
namespace {

constexpr std::size_t trials_at_once = 6;

// Bounds on distance · t. Below the first a contour needs long arms; past the second e^(st) and F
// cannot both be doubles, unless the transform takes a delay.
constexpr double nearest = 0.02;
constexpr double farthest = 1e5;

/// A transform that overflows is no use there, and one that is 0 is as small as can be.
double usable(double log) { return std::isnan(log) || log > 1e300 ? 1e300 : std::max(log, -1e300); }

}  // namespace

SaddleScan::SaddleScan(Transform& transform, const Request& request, double shift,
                       std::span<const Entry> entries, std::span<const double> floors)
    : request_(request), shift_(shift), log_values_(request.quantities.size()) {
  // Of an output's entries that are not known to be negligible, the earliest has the farthest
  // saddle.
  std::vector<std::vector<Entry>> open(log_values_.size());
  for (std::size_t i = entries.size(); i-- > 0;) open[entries[i].output].push_back(entries[i]);
  std::erase_if(open, [](const std::vector<Entry>& waiting) { return waiting.empty(); });
  const bool has_range = transform.traits().takes_delay;
  const double first = 1 / request.times[entries.back().time];
  std::array<Complex<double>, trials_at_once> nodes{};
  std::vector<std::size_t> outputs;
  std::vector<double> logs;
  while (!open.empty()) {
    for (auto& node : nodes) {
      distances_.push_back(distances_.empty() ? first : distances_.back() * std::numbers::sqrt2);
      node = {shift + distances_.back()};
    }
    outputs.clear();
    for (const auto& waiting : open) outputs.push_back(waiting.back().output);
    logs.resize(outputs.size() * trials_at_once);
    transform.log_magnitudes(nodes, outputs, logs);
    for (std::size_t i = 0; i < logs.size(); ++i)
      log_values_[outputs[i / trials_at_once]].push_back(usable(logs[i]));
    for (std::vector<Entry>& waiting : open) {
      while (!waiting.empty() &&
             bound(waiting.back(), saddle(waiting.back())) < floors[waiting.back().output])
        waiting.pop_back();
    }
    std::erase_if(open, [&](const std::vector<Entry>& waiting) {
      if (waiting.empty()) return true;
      const Entry& entry = waiting.back();
      return log_size(entry, distances_.size() - 1) > log_size(entry, saddle(entry)) + 4 ||
             distances_.back() * request.times[entry.time] > (has_range ? 1e14 : farthest);
    });
    request.pulse();
  }
  if (has_range) sharpen(transform, entries, floors);
}

void SaddleScan::sharpen(Transform& transform, std::span<const Entry> entries,
                         std::span<const double> floors) {
  std::vector<std::size_t> outputs;
  std::vector<double> logs;
  const auto insert_after = [&](std::size_t trial) {
    const auto at = static_cast<std::ptrdiff_t>(trial) + 1;
    const double distance = (distances_[trial] + distances_[trial + 1]) / 2;
    distances_.insert(distances_.begin() + at, distance);
    outputs.clear();
    for (std::size_t output = 0; output < log_values_.size(); ++output) {
      if (log_values_[output].size() > trial + 1) outputs.push_back(output);
    }
    logs.resize(outputs.size());
    transform.log_magnitudes(std::array{Complex<double>{shift_ + distance}}, outputs, logs);
    for (std::size_t i = 0; i < outputs.size(); ++i)
      log_values_[outputs[i]].insert(log_values_[outputs[i]].begin() + at, usable(logs[i]));
  };
  for (const Entry& entry : entries) {
    for (int round = 0; round < 60; ++round) {
      const std::size_t best = saddle(entry);
      const auto rise = [&](std::size_t trial) {
        return trial < log_values_[entry.output].size()
                   ? log_size(entry, trial) - log_size(entry, best)
                   : 0;
      };
      const double before = best > 0 ? rise(best - 1) : 0;
      if (std::max(before, rise(best + 1)) < 4 || bound(entry, best) < floors[entry.output]) break;
      insert_after(before > rise(best + 1) ? best - 1 : best);
    }
    request_.pulse();
  }
}

double SaddleScan::log_size(const Entry& entry, std::size_t trial) const {
  return (shift_ + distances_[trial]) * request_.times[entry.time] +
         log_values_[entry.output][trial];
}

std::size_t SaddleScan::saddle(const Entry& entry) const {
  // ln F is convex, so the sizes fall and then rise.
  std::size_t low = 0;
  std::size_t high = log_values_[entry.output].size() - 1;
  while (low < high) {
    const std::size_t middle = (low + high) / 2;
    if (log_size(entry, middle + 1) <= log_size(entry, middle)) {
      low = middle + 1;
    } else {
      high = middle;
    }
  }
  return low;
}

double SaddleScan::bound(const Entry& entry, std::size_t trial) const {
  // The factor allows for a peak as narrow as a hundredth of its time.
  return 100 * (distances_[trial] + 1 / request_.times[entry.time]) *
         std::exp(log_size(entry, trial));
}

SaddleScan::Reach SaddleScan::reach(const Entry& entry, double slack) const {
  const std::size_t best = saddle(entry);
  const double allowed = log_size(entry, best) + slack;
  const double time = request_.times[entry.time];
  Reach reach{best, best, bound(entry, best)};
  while (reach.highest + 1 < log_values_[entry.output].size() &&
         log_size(entry, reach.highest + 1) <= allowed) {
    ++reach.highest;
  }
  while (reach.lowest > 0 && log_size(entry, reach.lowest - 1) <= allowed) --reach.lowest;
  while (reach.lowest < reach.highest && distances_[reach.lowest] * time < nearest) ++reach.lowest;
  return reach;
}

}  // namespace skewdiff
