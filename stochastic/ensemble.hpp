#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/results.hpp>
#include <string>
#include <string_view>
#include <vector>

#include "stochastic/engine.hpp"

namespace skewdiff {

/// The walkers of one question, run in batches so that memory does not grow with their number.
class Ensemble {
 public:
  /// Sees a run before it begins.
  using Preview = std::function<void(const WalkerModel&, const Engine&, const Plan&)>;

  /// Sums of real numbers. `of_batch` runs on any thread, and `add` gets its results in the order
  /// of the walkers, so that they are rounded alike however the work is shared.
  struct Sums {
    std::function<std::string(Batch&)> of_batch;
    std::function<void(std::string_view)> add;
  };

  /// The options must give the walkers and the seed, and a model that can represent the problem.
  /// Both must outlive the ensemble. `last` is the last time asked about, and may be infinite.
  Ensemble(const Problem& problem, const Options& options, double last, Preview preview = {});
  Ensemble(const Ensemble&) = delete;
  Ensemble& operator=(const Ensemble&) = delete;

  const Problem& problem() const { return problem_; }
  /// Where the walkers move: the problem's medium, cut off beyond their reach if it has no end.
  const Medium& medium() const { return medium_; }
  const WalkerModel& model() const { return *model_; }
  double walkers() const { return static_cast<double>(*options_.walkers); }

  // What a place in a record means.
  std::size_t site(double place) const;  ///< on a lattice
  double position(double place) const;   ///< within the medium
  double travelled(double place) const;  ///< from the start, with all turns round a ring

  /// A plan that ends at `--until`, or at `last` if that is sooner. Refuses one that never ends.
  Plan plan(double last, std::vector<double> times, bool times_layers) const;

  /// `digest` runs on any thread; `consume` gets its results in the order of the walkers.
  void stream(const Plan& plan, const std::function<std::vector<double>(Batch&)>& digest,
              const std::function<void(std::vector<double>)>& consume);

  /// Totals that `tally` raises for each walker. Integers add up the same in any order.
  std::vector<std::uint64_t> count(
      const Plan& plan, std::size_t counters,
      const std::function<void(const Record&, std::span<std::uint64_t>)>& tally,
      const Sums& sums = {});

  /// The seed, the warnings, and the engine that ran last.
  Diagnostics diagnostics() const;

 private:
  void run(const Plan& plan, const std::function<std::string(Batch&, int)>& digest,
           const std::function<void(std::string_view)>& consume);
  void check_within_reach(Batch& batch) const;

  const Problem& problem_;
  const Options& options_;
  Preview preview_;
  std::optional<Problem> cut_;
  Medium medium_;
  std::unique_ptr<WalkerModel> model_;
  std::string engine_name_;
};

/// The standard error of the share `hits`/`trials`. It is that of Laplace's estimate, and so is
/// not 0 for an event that was never seen.
double share_error(double hits, double trials);

}  // namespace skewdiff
