#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <deque>
#include <mutex>
#include <skewdiff/lattice/chain.hpp>
#include <skewdiff/model/problem.hpp>
#include <span>
#include <vector>

#include "model/medium.hpp"

namespace skewdiff {

/// A site's rates of hopping left, of hopping right and of decay, in that order.
using SiteRates = std::array<double, 3>;

/// All rates over a span of time, as Chebyshev series.
class RateSpan {
 public:
  /// `terms[k · sites + i]` multiplies T_k in the rates of site i.
  RateSpan(double from, double to, std::size_t sites, std::vector<SiteRates> terms);

  double from() const { return from_; }
  double to() const { return to_; }

  SiteRates at(double t, std::size_t site) const;
  void evaluate(double t, std::span<SiteRates> rates) const;

  /// No less than the sum of the site's rates at any time of the span.
  double bound(std::size_t site) const { return bounds_[site]; }

 private:
  friend class ChangingChain;

  double from_;
  double to_;
  std::vector<SiteRates> terms_;
  std::vector<double> bounds_;
  std::atomic<const RateSpan*> next_ = nullptr;
};

/// MC I in a medium that changes. Its sites stay, and at each time its rates are those of the
/// steady lattice of that instant. A step of the discrete clock has the rates of its middle.
///
/// Building a lattice costs far more than a step on it. So the rates are interpolated in time, on
/// spans that are found as they are needed. Any number of threads may ask for them.
class ChangingChain {
 public:
  struct Settings {
    double time_scale;  ///< the first stretch of time that is searched for changes; then it doubles
    double end;         ///< nothing later is asked for; may be infinite
    double tolerance;   ///< of the results
    bool is_discrete;   ///< whether τ times a site's rates must add up to at most 1
  };

  /// The problem must have its MC I spacing and time step, and outlive this.
  ChangingChain(const Problem& problem, const Settings& settings);

  const Chain& initial() const { return initial_; }

  const RateSpan& first_span() const { return *first_; }

  /// The span must end before Settings::end.
  const RateSpan& span_after(const RateSpan& span) const;

 private:
  RateSpan& add_span() const;
  std::vector<SiteRates> rates_at(double t) const;

  const Problem& problem_;
  Settings settings_;
  Chain initial_;
  mutable std::mutex mutex_;
  mutable std::deque<RateSpan> spans_;
  mutable std::vector<double> ends_ahead_;  ///< of the spans to come, the nearest last
  const RateSpan* first_;
};

/// The sites, the start and τ, with the rates of t = 0. The problem must have its settings.
Chain initial_mc1_chain(const Problem& problem);

/// The time up to which default settings must suit a medium that changes: the last one asked about,
/// or without one the time to diffuse across the medium as it is at first.
double time_scale_of(const Medium& medium, double last);

/// The problem with an MC I spacing and time step, where it has none, that suit it up to `last`.
Problem with_mc1_defaults(Problem problem, double last);

}  // namespace skewdiff
