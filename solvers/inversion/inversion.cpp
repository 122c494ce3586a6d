#include "solvers/inversion/inversion.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "solvers/inversion/fixed_contour.hpp"
#include "solvers/inversion/parabola.hpp"
#include "solvers/inversion/saddles.hpp"

namespace skewdiff {
namespace {

// The promise is 8 digits down to 1e-30 of the peak; these leave a margin on both.
constexpr double tail_accuracy = 2e-9;
constexpr double tail_depth = 1e-31;

class Refinement {
 public:
  Refinement(Transform& transform, const Request& request, TypicalSizes& sizes,
             Estimates& estimates)
      : transform_(transform), request_(request), sizes_(sizes), estimates_(estimates) {}

  void run() {
    for (std::size_t output = 0; output < request_.quantities.size(); ++output)
      is_positive_.push_back(transform_.is_positive(output));
    find_peaks();
    const Transform::Traits traits = transform_.traits();
    if (traits.is_advective || traits.has_complex_poles) use_parabolas();
    // The contours through saddles would cross complex poles.
    if (traits.has_complex_poles || !request_.uses_saddles) return;
    if (!request_.tails && meets_tolerance()) return;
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
  }

  /// Turns to 0 what lies below the tails. Returns false if a value above them lacks its digits.
  bool trim_tails() {
    bool is_complete = true;
    for (std::size_t i = 0; i < estimates_.values.size(); ++i) {
      const std::size_t output = i / estimates_.times;
      double& value = estimates_.values[i];
      double& error = estimates_.errors[i];
      if (error <= 1e-8 * value || !is_positive_[output]) continue;
      if (std::abs(value) + error <= 1e-30 * peaks_[output] ||
          std::abs(value) + error <= 1e-30 * sizes_.of(request_.quantities[output])) {
        error += std::abs(std::exchange(value, 0));
      } else {
        is_complete = false;
      }
    }
    return is_complete;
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
        peak = std::max(peak, std::abs(estimates_.values[i]) - 100 * estimates_.errors[i]);
      }
      peaks_[output] = peak;
    }
    if (request_.is_density()) std::ranges::fill(peaks_, std::ranges::max(peaks_));
  }

  bool meets_tolerance() const {
    for (std::size_t output = 0; output < peaks_.size(); ++output) {
      const double allowed = request_.tolerance / 2 * peaks_[output];
      const auto errors =
          std::span(estimates_.errors).subspan(index({output, 0}), estimates_.times);
      if (!std::ranges::all_of(errors, [&](double error) { return error <= allowed; }))
        return false;
    }
    return true;
  }

  /// A value under this may be given as 0.
  double floor(std::size_t output) {
    const double depth = has_tails(output) ? tail_depth : request_.tolerance / 4;
    if (peaks_[output] > 0) return depth * peaks_[output];
    return depth * (has_tails(output) ? 1e-60 : 1e-30) * sizes_.of(request_.quantities[output]);
  }

  bool has_tails(std::size_t output) const { return request_.tails && is_positive_[output]; }

  double goal(std::size_t output, double value) {
    if (!is_positive_[output]) value = std::abs(value);
    const double of_peak = request_.tolerance / 2 * std::max(peaks_[output], value);
    if (!has_tails(output)) return of_peak;
    return std::min({of_peak, tail_accuracy * value, 5e-12 * std::max(peaks_[output], value)});
  }

  bool is_done(const Entry& entry) {
    const double value = estimates_.values[index(entry)];
    const double error = estimates_.errors[index(entry)];
    return error <= goal(entry.output, value) || std::abs(value) + error <= floor(entry.output);
  }

  /// Takes each octave of times in which the fixed contours have left an output far from its goal.
  void use_parabolas() {
    const auto& times = request_.times;
    std::vector<std::size_t> outputs;
    for (std::size_t first = 0, end = 0; first < times.size(); first = end) {
      end = static_cast<std::size_t>(std::ranges::upper_bound(times, 2 * times[first]) -
                                     times.begin());
      outputs.clear();
      for (std::size_t output = 0; output < peaks_.size(); ++output) {
        const auto errors =
            std::span(estimates_.errors).subspan(index({output, first}), end - first);
        const double wanted =
            std::min(request_.tolerance / 2, request_.tails ? 5e-12 : 1.0) * peaks_[output];
        if (std::ranges::max(errors) > wanted) outputs.push_back(output);
      }
      if (outputs.empty()) continue;
      improve_on_parabola(transform_, request_, first, end, outputs, estimates_);
      find_peaks();
    }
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
      // F on the real axis bounds a function that changes sign only by chance, so that gets a
      // margin.
      if (const double bound = reach.bound * (is_positive_[entry.output] ? 1 : 1e6);
          bound < error) {
        value = 0;
        error = bound;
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

  Transform& transform_;
  const Request& request_;
  TypicalSizes& sizes_;
  Estimates& estimates_;
  std::vector<double> peaks_;
  std::vector<bool> is_positive_;
};

/// Adds the rounding that a difference inherits from its terms. That varies as a power of t, so it
/// is taken at the ends of each decade.
void add_cancellation(Transform& transform, const Request& request, Estimates& estimates) {
  const double rounding = unit_roundoff<double> * (transform.traits().rounding + 8);
  for (std::size_t output = 0; output < request.quantities.size(); ++output) {
    if (transform.is_positive(output)) continue;
    const auto size_at = [&](double time) { return transform.cancelled(output, 1 / time) / time; };
    double edge = request.times.front();
    double at_edge = size_at(edge);
    double size = at_edge;
    for (std::size_t j = 0; j < estimates.times; ++j) {
      if (request.times[j] > edge) {
        const double before = request.times[j] > 10 * edge ? size_at(request.times[j]) : at_edge;
        edge = std::min(10 * request.times[j], request.times.back());
        at_edge = size_at(edge);
        size = std::max(before, at_edge);
      }
      estimates.errors[output * estimates.times + j] += rounding * size;
    }
  }
}

}  // namespace

Estimates invert(Transform& transform, const Request& request, TypicalSizes& sizes) {
  const Transform::Traits traits = transform.traits();
  // Where the transform is cheap, all the digits cost little more than a few.
  // So they do where a force would leave a shallow contour short of the tolerance.
  const bool stops_at_tolerance =
      !request.tails && ((request.stops_at_tolerance && !traits.is_advective) || traits.cost > 1e4);
  const double accuracy = std::min(request.tolerance * 1e-3, stops_at_tolerance ? 1 : 1e-14);
  Estimates estimates(0, 0);
  if (traits.has_complex_poles) {
    estimates = Estimates(request.quantities.size(), request.times.size());
    std::ranges::fill(estimates.errors, HUGE_VAL);
  } else {
    estimates = invert_on_fixed_contours(transform, request, request.tails ? 1e-17 : accuracy);
  }
  Refinement refinement(transform, request, sizes, estimates);
  refinement.run();
  add_cancellation(transform, request, estimates);
  estimates.lacks_tails = request.tails && !refinement.trim_tails();
  return estimates;
}

}  // namespace skewdiff
