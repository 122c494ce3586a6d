#include "solvers/inversion/inversion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <skewdiff/model/errors.hpp>

#include "solvers/inversion/fixed_contour.hpp"
#include "solvers/inversion/saddles.hpp"

namespace skewdiff {
namespace {

constexpr double tail_accuracy = 2e-9;
constexpr double tail_depth = 1e-31;

class Refinement {
 public:
  Refinement(Transform& transform, const Request& request, TypicalSizes& sizes,
             Estimates& estimates)
      : transform_(transform), request_(request), sizes_(sizes), estimates_(estimates) {}

  void run() {
    find_peaks();
    std::vector<Entry> early;
    for (std::size_t time = 0; time < estimates_.times; ++time) {
      for (std::size_t output = 0; output < peaks_.size(); ++output) {
        if (!is_done({output, time})) early.push_back({output, time});
      }
    }
    if (early.empty()) return;
    // Measuring s from the slowest pole takes the late decay out of the sum.
    const double rate = transform_.decay_rate(0.2 / request_.times[early.back().time]);
    const auto is_late = [&](const Entry& entry) {
      return transform_.dies_out(entry.output) && rate * request_.times[entry.time] > 2;
    };
    std::vector<Entry> late;
    std::ranges::copy_if(early, std::back_inserter(late), is_late);
    std::erase_if(early, is_late);
    refine(late, -rate);
    refine(early, 0);
    if (request_.tails) check_tails(late);
    if (request_.tails) check_tails(early);
  }

 private:
  std::size_t index(const Entry& entry) const {
    return entry.output * estimates_.times + entry.time;
  }

  /// Lower bounds on the columns' peaks.
  void find_peaks() {
    peaks_.assign(request_.quantities.size(), 0);
    for (std::size_t output = 0; output < peaks_.size(); ++output) {
      double peak = 0;
      for (std::size_t i = index({output, 0}); i < index({output + 1, 0}); ++i) {
        peak = std::max(peak, estimates_.values[i] - 100 * estimates_.errors[i]);
      }
      peaks_[output] = peak;
    }
    if (request_.is_density()) std::ranges::fill(peaks_, std::ranges::max(peaks_));
  }

  /// A value under this may be given as 0.
  double floor(std::size_t output) {
    const double depth = request_.tails ? tail_depth : request_.tolerance / 4;
    if (peaks_[output] > 0) return depth * peaks_[output];
    return depth * (request_.tails ? 1e-60 : 1e-30) * sizes_.of(request_.quantities[output]);
  }

  double goal(std::size_t output, double value) {
    const double of_peak = request_.tolerance / 2 * std::max(peaks_[output], value);
    if (!request_.tails) return of_peak;
    return std::min({of_peak, tail_accuracy * value, 5e-12 * std::max(peaks_[output], value)});
  }

  bool is_done(const Entry& entry) {
    const double value = estimates_.values[index(entry)];
    const double error = estimates_.errors[index(entry)];
    return error <= goal(entry.output, value) || std::abs(value) + error <= floor(entry.output);
  }

  /// Leaves in `entries` those that no precision resolves.
  void refine(std::vector<Entry>& entries, double shift) {
    if (entries.empty()) return;
    std::vector<double> floors(peaks_.size());
    for (const Entry& entry : entries) floors[entry.output] = floor(entry.output);
    const SaddleScan scan(transform_, request_, shift, entries, floors);
    for (const Precision precision :
         {Precision::plain, Precision::reduced, Precision::digits_31, Precision::digits_57}) {
      if (entries.empty() || (precision != Precision::plain && !transform_.wide())) break;
      refine(entries, scan, precision);
      find_peaks();
      std::erase_if(entries, [&](const Entry& entry) { return is_done(entry); });
    }
  }

  void refine(const std::vector<Entry>& entries, const SaddleScan& scan, Precision precision) {
    struct Candidate {
      Entry entry;
      SaddleScan::Reach reach;
    };
    const double slack =
        precision == Precision::plain ? 4 : (precision == Precision::reduced ? 2 : 8);
    std::vector<Candidate> candidates;
    for (const Entry& entry : entries) {
      const SaddleScan::Reach reach = scan.reach(entry, slack);
      double& value = estimates_.values[index(entry)];
      double& error = estimates_.errors[index(entry)];
      if (reach.bound < error) {
        value = 0;
        error = reach.bound;
      }
      // Doubles are no use for a value that is known to lie far under its terms.
      const bool cancels = goal(entry.output, value + error) < 1e-17 * reach.bound;
      if (is_done(entry) || (precision == Precision::plain && cancels && transform_.wide()))
        continue;
      candidates.push_back({entry, reach});
    }
    // The fewest contours that serve all: always take the highest trial that the neediest allows.
    const ErrorGoal wanted = [&](std::size_t output, double value) {
      return std::max(goal(output, value), floor(output) - std::abs(value));
    };
    std::vector<Entry> served;
    while (!candidates.empty()) {
      const std::size_t trial = std::ranges::min(candidates, {}, [](const Candidate& c) {
                                  return c.reach.highest;
                                }).reach.highest;
      served.clear();
      std::erase_if(candidates, [&](const Candidate& candidate) {
        if (candidate.reach.lowest <= trial) served.push_back(candidate.entry);
        return candidate.reach.lowest <= trial;
      });
      improve_on_contour(transform_, request_, scan.place(trial), precision, served, wanted,
                         estimates_);
    }
  }

  void check_tails(const std::vector<Entry>& unresolved) {
    for (const Entry& entry : unresolved) {
      double& value = estimates_.values[index(entry)];
      double& error = estimates_.errors[index(entry)];
      const Quantity& quantity = request_.quantities[entry.output];
      if (error <= 1e-8 * value) continue;
      if (!(std::abs(value) + error <=
            1e-30 * std::max(peaks_[entry.output], sizes_.of(quantity)))) {
        throw AccuracyError(
            fmt::format("8 digits are out of reach for {} at t = {:g}, which is {:.3g} ± {:.1g}; "
                        "try --no-tails",
                        name_of(quantity), request_.times[entry.time], value, error));
      }
    }
  }

  Transform& transform_;
  const Request& request_;
  TypicalSizes& sizes_;
  Estimates& estimates_;
  std::vector<double> peaks_;
};

}  // namespace

Estimates invert(Transform& transform, const Request& request, TypicalSizes& sizes) {
  // Where the transform is cheap, all the digits cost little more than a few.
  const bool stops_at_tolerance =
      !request.tails && (request.stops_at_tolerance || transform.traits().cost > 1e4);
  const double accuracy = std::min(request.tolerance * 1e-3, stops_at_tolerance ? 1 : 1e-14);
  Estimates estimates =
      invert_on_fixed_contours(transform, request, request.tails ? 1e-17 : accuracy);
  Refinement(transform, request, sizes, estimates).run();
  if (request.tails) {
    // What is left without its 8 digits lies below the tails.
    for (std::size_t i = 0; i < estimates.values.size(); ++i) {
      if (estimates.errors[i] <= 1e-8 * estimates.values[i]) continue;
      estimates.errors[i] += std::abs(estimates.values[i]);
      estimates.values[i] = 0;
    }
  }
  return estimates;
}

}  // namespace skewdiff
