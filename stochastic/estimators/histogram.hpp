#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

namespace skewdiff {

/// Bins between given edges, kept in a stretch of shared counters.
class Histogram {
 public:
  /// Takes its counters from `next_counter` on, and moves that past them.
  Histogram(std::vector<double> edges, std::size_t& next_counter)
      : edges_(std::move(edges)), first_(next_counter) {
    std::ranges::sort(edges_);
    edges_.erase(std::unique(edges_.begin(), edges_.end()), edges_.end());
    next_counter += edges_.size() + 1;
  }

  void add(double value, std::span<std::uint64_t> counters) const { ++counters[bin(value)]; }

  /// Turns the counts into running totals, which up_to() reads.
  void accumulate(std::span<std::uint64_t> counters) const {
    const auto own = counters.subspan(first_, edges_.size() + 1);
    std::partial_sum(own.begin(), own.end(), own.begin());
  }

  /// How many values were at most this edge. Infinity counts as an edge.
  double up_to(double edge, std::span<const std::uint64_t> counters) const {
    return static_cast<double>(counters[bin(edge)]);
  }

 private:
  std::size_t bin(double value) const {
    return first_ +
           static_cast<std::size_t>(std::ranges::lower_bound(edges_, value) - edges_.begin());
  }

  std::vector<double> edges_;
  std::size_t first_;
};

}  // namespace skewdiff
