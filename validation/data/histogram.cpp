#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "model/refuse.hpp"
#include "validation/data/observations.hpp"
#include "validation/sorted_values.hpp"

// A histogram is held to the law of the walkers that fall into any of its bins, so it may leave out
// parts of the medium.

namespace skewdiff {
namespace {

struct HistogramBin {
  double low;
  double high;
  double count;
};

class Histogram final : public Observations {
 public:
  Histogram(const Table& data, const ExactLaw& law) {
    const std::vector<double>& times = times_of(data);
    for (std::size_t i = 0; i < times.size(); ++i) {
      const HistogramBin bin{data["x_low"][i], data["x_high"][i], data["count"][i]};
      if (!(bin.low < bin.high))
        refuse("bin {} goes from {} to {}; x_low must be under x_high", i + 1, bin.low, bin.high);
      if (!(bin.count >= 0 && bin.count < 1e18 && bin.count == std::floor(bin.count))) {
        refuse("bin {} has the count {}; it must be a whole number of walkers, not a share", i + 1,
               bin.count);
      }
      if (times[i] != law.data_time(0)) by_time_[times[i]].push_back(bin);
    }
    if (by_time_.empty()) refuse("all bins are at t = 0; give some at a later time");
    for (auto& [time, bins] : by_time_) bins = tidied(time, std::move(bins));
  }

  DataTraits traits() const override {
    double count = 0;
    for (const auto& [time, bins] : by_time_) count += total_of(bins);
    return {.count = count,
            .typical_time = std::next(by_time_.begin(), std::ssize(by_time_) / 2)->first,
            .earliest_time = by_time_.begin()->first};
  }

  void test(const ExactLaw& law, TestFamily& family) const override {
    for (const auto& [time, bins] : by_time_) {
      const std::string suffix = fmt::format(" at t = {:g}", time);
      const double total = total_of(bins);
      if (total == 0) continue;
      const Shares shares = shares_of(bins, law, time);
      if (shares.covered < 0.99) {
        family.add_caveat(
            "Only the shape within the bins was tested, not how many walkers are in them.");
      }
      double stray = 0;
      Comparison comparison{"distribution" + suffix, "x", total};
      double observed = 0;
      double exact = 0;
      for (std::size_t k = 0; k < bins.size(); ++k) {
        const HistogramBin& bin = bins[k];
        const double start = std::clamp(law.problem().start.left, bin.low, bin.high);
        if (shares.covered == 0 || !law.holds(start)) stray += bin.count;
        observed += bin.count / total;
        exact += shares.in_bin[k];
        if (k + 1 == bins.size()) break;
        comparison.edges.push_back(bin.high);
        comparison.observed.push_back(observed);
        comparison.exact.push_back({exact, exact});
      }
      if (stray > 0) family.add_share("outside" + suffix, stray, total, {0, 0});
      if (comparison.edges.empty()) continue;
      // An open bin counts at its finite edge.
      comparison.support = {std::isinf(bins.front().low) ? bins.front().high : bins.front().low,
                            std::isinf(bins.back().high) ? bins.back().low : bins.back().high};
      // If the law fills one bin only, the histogram is too coarse to show its shape.
      if (std::ranges::max(shares.in_bin) > 1 - 1 / total) comparison.visible = 0;
      family.add_distribution(comparison);
      family.add_mean("mean_of_bins" + suffix, comparison);
      add_worst_bin(bins, shares, suffix, law, family);
    }
  }

  Misfit coarse_misfit(const ExactLaw& law) const override {
    Misfit result;
    for (const auto& [time, bins] : by_time_) {
      std::vector<double> counts(bins.size());
      std::ranges::transform(bins, counts.begin(), &HistogramBin::count);
      result.add_counts(counts, shares_of(bins, law, time).in_bin,
                        1 / static_cast<double>(by_time_.size()));
    }
    return result;
  }

  Misfit misfit(const ExactLaw& law) const override {
    Misfit result;
    for (const auto& [time, bins] : by_time_) {
      const Shares shares = shares_of(bins, law, time);
      for (std::size_t k = 0; k < bins.size(); ++k) {
        // A share is a difference of masses, and has no digits under about this floor.
        if (bins[k].count > 0) result.add_log(std::log(shares.in_bin[k] + 1e-12), bins[k].count);
        if (shares.in_bin[k] < 1e-12) result.extrapolated += bins[k].count;
      }
    }
    return result;
  }

 private:
  using Bins = std::vector<HistogramBin>;

  struct Shares {
    std::vector<double> in_bin;  ///< of those in any bin
    double covered;              ///< the probability of being in any bin
  };

  static double total_of(const Bins& bins) {
    double total = 0;
    for (const HistogramBin& bin : bins) total += bin.count;
    return total;
  }

  /// Sorts the bins, adds up equal ones, and closes the slits that printing leaves between them.
  static Bins tidied(double time, Bins given) {
    std::ranges::sort(given, {}, &HistogramBin::low);
    Bins bins;
    for (HistogramBin bin : given) {
      if (!bins.empty()) {
        HistogramBin& last = bins.back();
        if (bin.high == last.high) {
          last.count += bin.count;
          continue;
        }
        const double width = std::min(bin.high - bin.low, last.high - last.low);
        if (std::abs(bin.low - last.high) <= 1e-6 * width && std::isfinite(width))
          bin.low = last.high;
        if (bin.low < last.high)
          refuse("at t = {:g} two bins overlap, from {} to {}", time, bin.low, last.high);
      }
      bins.push_back(bin);
    }
    return bins;
  }

  /// As in NumPy, a lattice site on an edge belongs to the bin on its right, but for the last edge.
  static Shares shares_of(const Bins& bins, const ExactLaw& law, double time) {
    const double nudge = law.chain() ? 1e-6 * law.chain()->sites.front().size : 0;
    std::vector<Bracket> ranges;
    for (const HistogramBin& bin : bins) ranges.push_back({bin.low - nudge, bin.high - nudge});
    ranges.back().high += 2 * nudge;
    std::vector<double> edges = distinct_ends(ranges);
    std::erase_if(edges, [](double edge) { return std::isinf(edge); });
    const std::vector<double> left_of = law.left_of(edges, time);
    Shares shares{{}, 0};
    for (const Bracket& range : ranges) {
      const double below = std::isinf(range.low) ? 0 : left_of[index_in(edges, range.low)];
      shares.covered += shares.in_bin.emplace_back(left_of[index_in(edges, range.high)] - below);
    }
    for (double& share : shares.in_bin) share /= std::max(shares.covered, 1e-300);
    return shares;
  }

  /// The binomial test of each bin, with Bonferroni's factor. It sees a narrow pile-up that a
  /// cumulative distribution hides.
  static void add_worst_bin(const Bins& bins, const Shares& shares, const std::string& suffix,
                            const ExactLaw& law, TestFamily& family) {
    const double total = total_of(bins);
    const double error = law.error() / std::max(shares.covered, 1e-300);
    const auto tail = [=](std::size_t k, double allow) {
      // A bias in the cumulative distribution counts at both edges.
      const double slack = 2 * (allow + error);
      return std::min(upper_tail(bins[k].count, total, std::min(1.0, shares.in_bin[k] + slack)),
                      upper_tail(total - bins[k].count, total,
                                 std::clamp(1 - shares.in_bin[k] + slack, 0.0, 1.0)));
    };
    const auto worst = [tail, count = bins.size()](double allow) {
      std::pair<double, std::size_t> least{HUGE_VAL, 0};
      for (std::size_t k = 0; k < count; ++k) least = std::min(least, {tail(k, allow), k});
      return least;
    };
    const std::size_t k = worst(family.options().allow).second;
    family.add(
        {.test = {.name = fmt::format("bin {:g} to {:g}{}", bins[k].low, bins[k].high, suffix),
                  .samples = total,
                  .observed = bins[k].count / total,
                  .expected = shares.in_bin[k]},
         .p_value = [worst, count = static_cast<double>(bins.size())](
                        double allow) { return 2 * count * worst(allow).first; },
         .spread = std::sqrt((shares.in_bin[k] + 1 / total) / total),
         .per_allow = 2});
  }

  std::map<double, Bins> by_time_;
};

}  // namespace

std::unique_ptr<Observations> observe_histogram(const Table& data, const ExactLaw& law) {
  return std::make_unique<Histogram>(data, law);
}

}  // namespace skewdiff
