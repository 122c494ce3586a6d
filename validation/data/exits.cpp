#include <algorithm>
#include <cmath>
#include <optional>

#include "model/refuse.hpp"
#include "validation/data/exit_times.hpp"
#include "validation/data/life_table.hpp"
#include "validation/data/likelihood.hpp"
#include "validation/data/observations.hpp"
#include "validation/data/repeats.hpp"

namespace skewdiff {
namespace {

constexpr ByFate<double> wall_of_fate{exit_wall::left, exit_wall::right, exit_wall::decayed};

class Exits final : public Observations {
 public:
  explicit Exits(const Table& data) {
    const std::vector<double>& times = times_of(data);
    const std::vector<double>& walls = data["wall"];
    std::array<std::vector<double>, 4> groups;  // by fate, and last the stopped
    for (const std::size_t fate : all_fates)
      groups[fate].reserve(static_cast<std::size_t>(std::ranges::count(walls, wall_of_fate[fate])));
    for (std::size_t i = 0; i < times.size(); ++i) {
      const auto fate = static_cast<std::size_t>(std::ranges::find(wall_of_fate, walls[i]) -
                                                 wall_of_fate.begin());
      if (fate == wall_of_fate.size() && walls[i] != exit_wall::none) {
        refuse(
            "sample {} has the wall {}; allowed: -1 for left, 1 for right, 0 for none, 2 for "
            "decayed",
            i + 1, walls[i]);
      }
      groups[fate].push_back(times[i]);
    }
    std::vector<double> merged;
    merged.reserve(times.size() - groups.back().size());
    for (const std::size_t fate : all_fates) {
      const auto& own = (times_.by_fate[fate] = SortedValues(std::move(groups[fate]))).values();
      const auto added = merged.insert(merged.end(), own.begin(), own.end());
      std::ranges::inplace_merge(merged, added);
    }
    times_.all = SortedValues(std::move(merged));
    times_.stopped = SortedValues(std::move(groups.back()));
    table_ = LifeTable(times_.by_fate, times_.all, times_.stopped);
    repeats_ = either(repeated_runs(times), repeated_values(times_.all));
  }

  DataTraits traits() const override {
    const auto& times = (times_.all.count() > 0 ? times_.all : times_.stopped).values();
    return {.count = times_.all.count() + times_.stopped.count(),
            .typical_time = times[times.size() / 2],
            .earliest_time = times.front(),
            .time_step = times_.all.common_step(),
            .copies = repeats_.p_value < 1e-3 ? repeats_.copies : 1};
  }

  void test(const ExactLaw& law, TestFamily& family) const override {
    test_exits(times_, law, family);
    test_repeats(repeats_, times_.all.count(), family);
  }

  Misfit coarse_misfit(const ExactLaw& law) const override { return table_.misfit(law); }

  /// An exit counts with the flux into its wall, and a stopped walker with the survival.
  Misfit misfit(const ExactLaw& law) const override {
    if (!points_) points_ = condense(law);
    const double origin = law.data_time(0);
    if (times_.all.count() > 0 && times_.all.values().front() <= origin) {
      refuse("an exit at t = {} is not after the release at t = {}; leave it out with --where",
             times_.all.values().front(), origin);
    }
    Misfit result;
    const auto add = [&](const WeightedPoints& points, const std::vector<double>& at,
                         const std::vector<double>& values) {
      if (points.at.empty()) return;
      const std::vector<double> logs = logs_with_tails(at, values, tails_in_time(origin));
      for (std::size_t i = 0; i < points.at.size(); ++i) {
        const std::size_t k = index_in(at, points.at[i]);
        result.add_log(logs[k], points.weights[i]);
        if (!(values[k] > 0)) result.extrapolated += points.weights[i];
      }
    };
    const ByFate<std::vector<double>> rates = law.end_rates(points_->times);
    for (const std::size_t fate : all_fates) {
      if (!law.allows(fate) && times_.by_fate[fate].count() > 0) {
        refuse("{} walker(s) end {}, which the problem does not allow",
               times_.by_fate[fate].count(),
               std::array{"at the left wall", "at the right wall", "by decay"}[fate]);
      }
      add(points_->by_fate[fate], points_->times, rates[fate]);
    }
    if (times_.stopped.count() > 0) {
      const std::vector<double>& at = points_->stop_times;
      add(points_->stopped, at, law.columns({"survival"}, at).front().values);
    }
    return result;
  }

 private:
  struct Points {
    ByFate<WeightedPoints> by_fate{};
    WeightedPoints stopped{};
    std::vector<double> times{};       ///< of all fates
    std::vector<double> stop_times{};  ///< and some earlier ones, from which a tail can continue
  };

  /// ln(flux) varies on the scale of the time since the release, which is no later than the first
  /// exit. Groups of a tenth of that make an error of about 1e-7 of each term. A medium that
  /// changes in time has scales of its own, and a discrete clock has kinks, so they get finer
  /// groups.
  Points condense(const ExactLaw& law) const {
    const double first = traits().earliest_time;
    const double share = law.problem().changes_in_time() || law.time_step() > 0 ? 0.005 : 0.1;
    const auto group_end = [&](double time) { return time + share * (time - first); };
    Points points{.stopped = condensed(times_.stopped.values(), group_end)};
    for (const std::size_t fate : all_fates) {
      const auto& at =
          (points.by_fate[fate] = condensed(times_.by_fate[fate].values(), group_end)).at;
      points.times.insert(points.times.end(), at.begin(), at.end());
    }
    points.times = sorted_distinct(std::move(points.times));
    points.stop_times = times_.all.quantiles_with_tails(3, times_.all.values().size() / 500 + 1);
    points.stop_times.insert(points.stop_times.end(), points.stopped.at.begin(),
                             points.stopped.at.end());
    points.stop_times = sorted_distinct(std::move(points.stop_times));
    return points;
  }

  ExitTimes times_;
  LifeTable table_;
  Repeats repeats_;
  mutable std::optional<Points> points_;  ///< only a fit needs them
};

}  // namespace

std::unique_ptr<Observations> observe_exits(const Table& data) {
  return std::make_unique<Exits>(data);
}

}  // namespace skewdiff
