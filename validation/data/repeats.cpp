#include "validation/data/repeats.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <map>
#include <numeric>

namespace skewdiff {
namespace {

struct Level {
  double value;
  std::size_t count;
};

/// The distinct values; of very many, those in the lowest, the middle and the highest stretch.
std::vector<Level> levels_of(const std::vector<double>& sorted) {
  constexpr std::size_t stretch = 100'000;
  std::vector<Level> levels;
  for (auto at = sorted.begin(); at != sorted.end();) {
    const auto next = std::find_if(at, sorted.end(), [&](double value) { return value != *at; });
    levels.push_back({*at, static_cast<std::size_t>(next - at)});
    at = next;
    if (levels.size() == stretch || levels.size() == 2 * stretch) {
      const auto spare = std::max<std::ptrdiff_t>(sorted.end() - at - std::ptrdiff_t{stretch}, 0);
      at = std::upper_bound(at, sorted.end(),
                            at[(levels.size() == stretch ? spare / 2 : spare) - 1]);
    }
  }
  return levels;
}

/// However values are rounded, the count of one is a multiple of k with a chance of at most ½.
Repeats common_multiplicity(const std::vector<Level>& levels) {
  const auto total = static_cast<double>(levels.size());
  std::size_t divisor = 0;
  for (const Level& level : levels) divisor = std::gcd(divisor, level.count);
  Repeats best;
  for (const std::size_t k : {2U, 3U, 5U, 7U, 0U}) {
    const std::size_t factor = k > 0 ? k : std::max<std::size_t>(divisor, 2);
    const auto hits = static_cast<double>(std::ranges::count_if(
        levels, [&](const Level& level) { return level.count % factor == 0; }));
    const double p_value = 6 * upper_tail(hits, total, 0.5);
    if (p_value < best.p_value)
      best = {p_value, hits / total, static_cast<double>(std::max(factor, divisor))};
  }
  return best;
}

std::vector<double> sorted_gaps(std::span<const Level> levels, std::size_t least_count) {
  std::vector<double> gaps;
  const Level* last = nullptr;
  for (const Level& level : levels) {
    if (level.count < least_count) continue;
    if (last) gaps.push_back(level.value - last->value);
    last = &level;
  }
  std::ranges::sort(gaps);
  return gaps;
}

/// Where values lie sparsely on a grid, two fall on neighbouring points twice as often as on the
/// same one. So tied values must not outnumber the smallest gaps. Stretches in which the grid
/// shows, because it is nearly full or the tied values are regular, say nothing and are left out.
Repeats ties_without_near_misses(const std::vector<Level>& levels) {
  constexpr std::size_t window = 64;
  double tied = 0;
  double near = 0;
  double distinct = 0;
  double rows = 0;
  double squares = 0;
  for (std::size_t first = 0; first + window <= levels.size(); first += window) {
    const auto stretch = std::span(levels).subspan(first, window);
    const std::vector<double> gaps = sorted_gaps(stretch, 1);
    const double mean = (stretch.back().value - stretch.front().value) / (window - 1);
    const auto small = static_cast<double>(
        std::ranges::upper_bound(gaps, std::max(1.5 * gaps.front(), mean / 16)) - gaps.begin());
    const std::vector<double> tied_gaps = sorted_gaps(stretch, 2);
    const bool is_regular = tied_gaps.size() > 2 && tied_gaps[2] < 1.01 * tied_gaps[0];
    if (small > 0.4 * window || gaps[window / 2] > 0.95 * mean || is_regular) continue;
    near += small;
    distinct += window;
    for (const Level& level : stretch) {
      tied += level.count > 1 ? 1 : 0;
      rows += static_cast<double>(level.count);
      squares += std::pow(static_cast<double>(level.count), 2);
    }
  }
  if (tied == 0) return {};
  return {upper_tail(tied, tied + near, 0.5), tied / distinct,
          std::max(2.0, std::round(squares / rows))};
}

/// The chance that two rows far apart have the same value, estimated from above.
double chance_of_tie(std::span<const double> values) {
  const std::size_t stride = values.size() / 2000 + 1;
  std::map<double, double> counts;
  double total = 0;
  for (std::size_t i = 0; i < values.size(); i += stride, ++total) ++counts[values[i]];
  double chance = 0;
  for (const auto& [value, count] : counts) chance += std::pow(count / total, 2);
  return chance;
}

}  // namespace

Repeats repeated_runs(std::span<const double> values) {
  // A run of n rows comes again by chance with the probability c^n at each place. It is taken twice
  // as long as that asks, since a file may be partly ordered.
  constexpr double by_chance = 1e-15;
  constexpr std::size_t anchors = 256;
  if (values.size() < 32) return {};
  const double places = anchors * static_cast<double>(values.size());
  const double needed = 2 * std::log(by_chance / places) / std::log(chance_of_tie(values));
  if (!(needed > 0 && needed < std::min(200.0, static_cast<double>(values.size()) / 2))) return {};
  const auto length = static_cast<std::size_t>(needed) + 1;

  const auto hash_at = [&](std::size_t i) {
    std::uint64_t hash = 0;
    for (const double value : values.subspan(i, 3))
      hash = (std::rotl(hash, 29) ^ std::bit_cast<std::uint64_t>(value)) * 0x9E3779B97F4A7C15;
    return hash >> 48;
  };
  std::vector<bool> is_wanted(std::size_t{1} << 16);
  std::multimap<std::uint64_t, std::size_t> runs;
  for (std::size_t i = 0; i + length <= values.size(); i += values.size() / anchors + 1) {
    const auto run = values.subspan(i, length);
    if (std::ranges::is_sorted(run) || std::ranges::is_sorted(run, std::greater())) continue;
    is_wanted[hash_at(i)] = true;
    runs.emplace(hash_at(i), i);
  }
  std::map<std::size_t, double> found;
  double most = 0;
  for (std::size_t i = 0; i + length <= values.size() && !runs.empty(); ++i) {
    if (!is_wanted[hash_at(i)]) continue;
    for (auto [run, end] = runs.equal_range(hash_at(i)); run != end; ++run) {
      const std::size_t start = run->second;
      if (std::max(i, start) - std::min(i, start) >= length &&
          std::ranges::equal(values.subspan(i, length), values.subspan(start, length)))
        most = std::max(most, ++found[start]);
    }
  }
  if (found.empty()) return {};
  return {by_chance, static_cast<double>(found.size()) / static_cast<double>(runs.size()),
          1 + most};
}

Repeats repeated_values(const SortedValues& sorted) {
  const std::vector<Level> levels = levels_of(sorted.values());
  if (std::ranges::all_of(levels, [](const Level& level) { return level.count == 1; })) return {};
  return either(common_multiplicity(levels), ties_without_near_misses(levels));
}

Repeats either(const Repeats& one, const Repeats& other) {
  Repeats stronger = one.p_value <= other.p_value ? one : other;
  stronger.p_value = std::min(1.0, 2 * stronger.p_value);
  return stronger;
}

void test_repeats(const Repeats& repeats, double count, TestFamily& family) {
  // It is listed only where there is something to see, and no allowance excuses it.
  if (repeats.p_value > family.options().significance || family.copies() > 1) return;
  family.add({.test = {.name = "duplicates", .samples = count, .observed = repeats.share},
              .p_value = [p_value = repeats.p_value](double /*allow*/) { return p_value; },
              .per_allow = 0});
}

}  // namespace skewdiff
