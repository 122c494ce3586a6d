#include <algorithm>
#include <cmath>

#include "model/refuse.hpp"
#include "stochastic/estimators.hpp"
#include "stochastic/histogram.hpp"

namespace skewdiff {
namespace {

using Kind = Quantity::Kind;

/// The exits in (from, to] give the flux at a time, and those up to `now` the absorbed share.
struct Window {
  double now;
  double from;
  double to;
};

/// On a lattice's discrete clock the window is the step itself, which is the flux's definition.
/// Elsewhere it narrows as N^(−1/4), so that its bias falls faster than the standard error.
std::vector<Window> flux_windows(const Ensemble& ensemble, const std::vector<double>& times) {
  const double step = ensemble.model().time_step();
  const double sharpness = std::sqrt(1 + total_forcing(ensemble.medium()) / 8);
  const double share = 0.5 * std::pow(ensemble.walkers(), -0.25) / sharpness;
  std::vector<Window> windows;
  for (const double time : times) {
    if (step == 0) {
      windows.push_back({time, time * (1 - share), time * (1 + share)});
      continue;
    }
    const double now = step_at(time, step);
    const double margin = ensemble.model().chain() ? 0 : std::floor(now * share);
    windows.push_back({now * step, (now - 1 - margin) * step, (now + margin) * step});
  }
  return windows;
}

class CurveTally {
 public:
  CurveTally(Ensemble& ensemble, const std::vector<double>& times,
             std::span<const Quantity> quantities)
      : ensemble_(ensemble),
        problem_(ensemble.medium().problem()),
        windows_(flux_windows(ensemble, times)) {
    const auto is_wanted = [&](Kind kind) {
      return std::ranges::find(quantities, kind, &Quantity::kind) != quantities.end();
    };
    const bool wants_places = is_wanted(Kind::mass) || is_wanted(Kind::mass_on_interfaces);
    // The share of all walkers that a wall gets is known only when they have all left.
    const bool wants_ends = is_wanted(Kind::fpt) && !problem_.left_wall.is_reflecting() &&
                            !problem_.right_wall.is_reflecting();
    Plan plan = ensemble.plan(wants_ends ? HUGE_VAL : std::max(times.back(), windows_.back().to),
                              times, false);
    if (!wants_places) plan.times.clear();
    std::vector<double> edges;
    for (Window& window : windows_) {
      window.to = std::min(window.to, plan.limit);
      edges.insert(edges.end(), {window.now, window.from, window.to});
    }
    std::size_t counters = plan.times.size() * regions();
    exits_ = {Histogram(edges, counters), Histogram(edges, counters)};
    counts_ = ensemble.count(
        plan, counters,
        [&](const Record& record, std::span<std::uint64_t> own) { tally(record, own); });
    for (const Histogram& exits : exits_) exits.accumulate(counts_);
    if (wants_ends &&
        absorbed(left_side, HUGE_VAL) + absorbed(right_side, HUGE_VAL) < ensemble.walkers()) {
      refuse(
          "--until stopped walkers before they left, so fpt_left and fpt_right cannot be "
          "normalised; drop --until, or leave them out with --columns");
    }
    has_ends_ = wants_ends;
  }

  /// A value and its standard error.
  std::pair<double, double> estimate(const Quantity& quantity, std::size_t time) const {
    const Window& window = windows_[time];
    const double walkers = ensemble_.walkers();
    const auto share = [](double hits, double trials, double scale) {
      return std::pair(scale * hits / std::max(trials, 1.0), scale * share_error(hits, trials));
    };
    if (quantity.is_at_wall()) {
      const std::size_t side = quantity.index;
      if (wall_at(problem_, side).is_reflecting() || window.now == 0) return {0, 0};
      if (quantity.kind == Kind::absorbed) return share(absorbed(side, window.now), walkers, 1);
      const double trials =
          quantity.kind == Kind::fpt && has_ends_ ? absorbed(side, HUGE_VAL) : walkers;
      return share(absorbed(side, window.to) - absorbed(side, window.from), trials,
                   1 / (window.to - window.from));
    }
    if (quantity.kind == Kind::survival) {
      if (problem_.is_closed()) return {1, 0};
      return share(walkers - absorbed(left_side, window.now) - absorbed(right_side, window.now),
                   walkers, 1);
    }
    const std::size_t region = quantity.kind == Kind::mass ? quantity.index : regions() - 1;
    return share(static_cast<double>(counts_[time * regions() + region]), walkers, 1);
  }

 private:
  /// The layers, and last the interface sites.
  std::size_t regions() const { return problem_.layers.size() + 1; }

  std::size_t region_of(double place) const {
    const Medium& medium = ensemble_.medium();
    const Chain* chain = ensemble_.model().chain();
    if (!chain) return medium.segments()[medium.segment_at(place)].layer;
    const Chain::Site& site = chain->sites[static_cast<std::size_t>(place)];
    return site.on_interface ? regions() - 1 : site.layer;
  }

  void tally(const Record& record, std::span<std::uint64_t> counters) const {
    if (record.wall != exit_wall::none)
      exits_[record.wall == exit_wall::left ? left_side : right_side].add(record.time, counters);
    for (std::size_t j = 0; j < record.places.size() && !std::isnan(record.places[j]); ++j) {
      ++counters[j * regions() + region_of(record.places[j])];
    }
  }

  double absorbed(std::size_t side, double time) const { return exits_[side].up_to(time, counts_); }

  const Ensemble& ensemble_;
  const Problem& problem_;
  std::vector<Window> windows_;
  std::vector<Histogram> exits_;
  std::vector<std::uint64_t> counts_;
  bool has_ends_ = false;
};

}  // namespace

Measurement measure_curves(Ensemble& ensemble, const std::vector<double>& times,
                           std::span<const Quantity> quantities) {
  const CurveTally tally(ensemble, times, quantities);
  Measurement result;
  for (const Quantity& quantity : quantities) {
    for (std::size_t j = 0; j < times.size(); ++j) {
      const auto [value, error] = tally.estimate(quantity, j);
      result.values.push_back(value);
      result.standard_errors.push_back(error);
    }
  }
  return result;
}

}  // namespace skewdiff
