#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/results.hpp>
#include <string>
#include <vector>

#include "stochastic/engine.hpp"

namespace skewdiff {

/// The walkers of one question, run in batches so that memory does not grow with their number.
class Ensemble {
 public:
  /// The options must give the walkers and the seed. Both arguments must outlive the ensemble.
  Ensemble(const Medium& medium, const Options& options);

  const Medium& medium() const { return medium_; }
  const WalkerModel& model() const { return *model_; }
  double walkers() const { return static_cast<double>(*options_.walkers); }

  /// A plan that ends at `--until`, or at `last` if that is sooner. Refuses one that never ends.
  Plan plan(double last, std::vector<double> times, bool times_layers) const;

  /// `digest` runs on any thread; `consume` gets its results in the order of the walkers.
  void stream(const Plan& plan, const std::function<std::vector<double>(Batch&)>& digest,
              const std::function<void(std::vector<double>)>& consume);

  /// Totals that `tally` raises for each walker. Integers add up the same in any order.
  std::vector<std::uint64_t> count(
      const Plan& plan, std::size_t counters,
      const std::function<void(const Record&, std::span<std::uint64_t>)>& tally);

  /// The seed, the warnings, and the engine that ran last.
  Diagnostics diagnostics() const;

 private:
  void run(const Plan& plan, const std::function<std::string(Batch&, int)>& digest,
           const std::function<void(std::uint64_t, std::string_view)>& consume);

  const Medium& medium_;
  const Options& options_;
  std::unique_ptr<WalkerModel> model_;
  std::string engine_name_;
};

/// The standard error of the share `hits`/`trials`. It is that of Laplace's estimate, and so is
/// not 0 for an event that was never seen.
double share_error(double hits, double trials);

}  // namespace skewdiff
