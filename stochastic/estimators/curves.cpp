#include <algorithm>
#include <cmath>

#include "model/refuse.hpp"
#include "stochastic/estimators.hpp"
#include "stochastic/estimators/central_moments.hpp"
#include "stochastic/estimators/histogram.hpp"
#include "stochastic/work_sharing.hpp"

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

struct Estimate {
  double value;
  double standard_error;
};

Estimate share_of(double hits, double trials, double scale = 1) {
  return {scale * hits / std::max(trials, 1.0), scale * share_error(hits, trials)};
}

/// Of the positions of the walkers that are inside. It takes two of them.
Estimate moment_of(const CentralMoments& places, Kind kind, double start) {
  const double n = places.count;
  if (n < 2) return {std::nan(""), std::nan("")};
  const double variance = places.squares / (n - 1);
  if (kind == Kind::mean_x) return {places.mean, std::sqrt(variance / n)};
  // Both others are means of a squared distance y², whose variance is that of y² over n.
  const CentralMoments y = kind == Kind::msd ? places.about(start) : places;
  const double scatter = y.fourths - y.squares * y.squares / n;
  return {kind == Kind::msd ? y.squares / n : variance,
          std::sqrt((scatter < 0 ? 0 : scatter) / (n * (n - 1)))};
}

class CurveTally {
 public:
  CurveTally(Ensemble& ensemble, const std::vector<double>& times,
             std::span<const Quantity> quantities)
      : ensemble_(ensemble), problem_(ensemble.problem()), windows_(flux_windows(ensemble, times)) {
    const auto is_wanted = [&](Kind kind) {
      return std::ranges::find(quantities, kind, &Quantity::kind) != quantities.end();
    };
    const bool wants_moments = std::ranges::any_of(quantities, &Quantity::is_moment);
    has_all_fates_ = is_wanted(Kind::fpt) && needs_all_fates(problem_);
    const bool wants_flux = is_wanted(Kind::flux) || is_wanted(Kind::fpt);
    const double last = std::max(times.back(), wants_flux ? windows_.back().to : 0);
    Plan plan = ensemble.plan(has_all_fates_ ? HUGE_VAL : last, times, false);
    if (!wants_moments && !is_wanted(Kind::mass) && !is_wanted(Kind::mass_on_interfaces))
      plan.times.clear();
    std::vector<double> edges;
    for (Window& window : windows_) {
      window.to = std::min(window.to, plan.limit);
      edges.insert(edges.end(), {window.now, window.from, window.to});
    }
    std::size_t counters = plan.times.size() * regions();
    for (std::size_t fate = 0; fate <= decay; ++fate) ends_.emplace_back(edges, counters);

    Ensemble::Sums sums;
    if (wants_moments) {
      moments_.resize(times.size());
      sums = {[&](Batch& batch) { return to_bytes(moments_of(batch)); },
              [&](std::string_view bytes) { merge(from_bytes<CentralMoments>(bytes)); }};
    }
    counts_ = ensemble.count(
        plan, counters,
        [&](const Record& record, std::span<std::uint64_t> own) { tally(record, own); }, sums);
    for (const Histogram& ends : ends_) ends.accumulate(counts_);
    if (has_all_fates_ && inside(HUGE_VAL) > 0) {
      refuse(
          "--until stopped walkers before they left, so fpt_left and fpt_right cannot be "
          "normalised; drop --until, or leave them out with --columns");
    }
  }

  Estimate estimate(const Quantity& quantity, std::size_t time) const {
    const Window& window = windows_[time];
    const double walkers = ensemble_.walkers();
    if (quantity.is_moment()) return moment_of(moments_[time], quantity.kind, problem_.start.left);
    if (quantity.kind == Kind::decayed) return share_of(ended(decay, window.now), walkers);
    if (quantity.is_at_wall()) {
      const std::size_t side = quantity.index;
      if (!wall_at(problem_, side).is_open() || window.now == 0) return {0, 0};
      if (quantity.kind == Kind::absorbed) return share_of(ended(side, window.now), walkers);
      const double trials =
          quantity.kind == Kind::fpt && has_all_fates_ ? ended(side, HUGE_VAL) : walkers;
      return share_of(ended(side, window.to) - ended(side, window.from), trials,
                      1 / (window.to - window.from));
    }
    if (quantity.kind == Kind::survival)
      return problem_.is_closed() ? Estimate{1, 0} : share_of(inside(window.now), walkers);
    const std::size_t region = quantity.kind == Kind::mass ? quantity.index : regions() - 1;
    return share_of(static_cast<double>(counts_[time * regions() + region]), walkers);
  }

 private:
  /// The fates are the two sides, and this.
  static constexpr std::size_t decay = 2;

  /// The layers, and last the interface sites.
  std::size_t regions() const { return problem_.layers.size() + 1; }

  std::size_t region_of(double place) const {
    const Medium& medium = ensemble_.medium();
    const Chain* chain = ensemble_.model().chain();
    if (!chain) return medium.segments()[medium.segment_at(ensemble_.position(place))].layer;
    const Chain::Site& site = chain->sites[ensemble_.site(place)];
    return site.on_interface ? regions() - 1 : site.layer;
  }

  void tally(const Record& record, std::span<std::uint64_t> counters) const {
    if (record.wall == exit_wall::left) ends_[left_side].add(record.time, counters);
    if (record.wall == exit_wall::right) ends_[right_side].add(record.time, counters);
    if (record.wall == exit_wall::decayed) ends_[decay].add(record.time, counters);
    for (std::size_t j = 0; j < record.places.size() && !std::isnan(record.places[j]); ++j) {
      ++counters[j * regions() + region_of(record.places[j])];
    }
  }

  std::vector<CentralMoments> moments_of(Batch& batch) const {
    std::vector<CentralMoments> moments(windows_.size());
    std::vector<double> positions;
    for (std::size_t j = 0; j < moments.size(); ++j) {
      positions.clear();
      for (std::size_t i = 0; i < batch.size(); ++i) {
        const double place = batch[i].places[j];
        if (!std::isnan(place)) positions.push_back(ensemble_.position(place));
      }
      moments[j] = CentralMoments::of(positions);
    }
    return moments;
  }

  void merge(const std::vector<CentralMoments>& more) {
    for (std::size_t j = 0; j < more.size(); ++j) moments_[j].merge(more[j]);
  }

  double ended(std::size_t fate, double time) const { return ends_[fate].up_to(time, counts_); }

  double inside(double time) const {
    return ensemble_.walkers() - ended(left_side, time) - ended(right_side, time) -
           ended(decay, time);
  }

  const Ensemble& ensemble_;
  const Problem& problem_;
  std::vector<Window> windows_;
  std::vector<Histogram> ends_;  ///< the times of each fate
  std::vector<std::uint64_t> counts_;
  std::vector<CentralMoments> moments_;
  bool has_all_fates_ = false;
};

}  // namespace

bool needs_all_fates(const Problem& problem) {
  const bool left = problem.left_wall.is_open();
  const bool right = problem.right_wall.is_open();
  return (left && right) || ((left || right) && (problem.has_decay() || problem.is_unbounded()));
}

Measurement measure_curves(Ensemble& ensemble, const std::vector<double>& times,
                           std::span<const Quantity> quantities) {
  const CurveTally tally(ensemble, times, quantities);
  Measurement result;
  for (const Quantity& quantity : quantities) {
    for (std::size_t j = 0; j < times.size(); ++j) {
      const auto [value, error] = tally.estimate(quantity, j);
      result.values.push_back(value);
      result.standard_errors.push_back(error);
      if (!std::isnan(value) || !result.warnings.empty()) continue;
      result.warnings.push_back(fmt::format(
          "from t = {:g} on fewer than two walkers are inside, so their moments are not known",
          times[j]));
    }
  }
  return result;
}

}  // namespace skewdiff
