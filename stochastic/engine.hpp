#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <skewdiff/lattice/chain.hpp>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/results.hpp>
#include <span>
#include <string>
#include <vector>

#include "model/medium.hpp"
#include "stochastic/unbounded.hpp"

namespace skewdiff {

/// What is to be recorded of each walker.
struct Plan {
  std::uint64_t seed = 0;
  std::vector<double> times{};  ///< at which to note its place; rising, and none past the limit
  double limit = std::numeric_limits<double>::infinity();
  std::size_t layers = 0;  ///< for which to note its time: all or none
};

/// What is recorded of one walker.
struct Record {
  double& time;
  double& wall;  ///< an exit_wall: how the walk ended
  std::span<double> time_in_layer;
  /// At the plan's times: a position, or on a lattice the index of a site. NaN once it has left.
  /// On a ring either goes on counting as the walker goes round.
  std::span<double> places;
};

/// A batch holds no more numbers than this, unless one record does.
inline constexpr std::uint64_t most_batch_values = 1 << 19;

/// The records of consecutive walkers.
class Batch {
 public:
  Batch(const Plan& plan, std::uint64_t first, std::size_t count);

  /// The numbers in one record.
  static std::size_t width(const Plan& plan) { return 2 + plan.layers + plan.times.size(); }

  std::uint64_t first() const { return first_; }
  std::size_t size() const { return values_.size() / width_; }

  Record operator[](std::size_t i) {
    const std::span<double> row = std::span(values_).subspan(i * width_, width_);
    return {row[0], row[1], row.subspan(2, layers_), row.subspan(2 + layers_)};
  }

 private:
  std::uint64_t first_;
  std::size_t layers_;
  std::size_t width_;
  std::vector<double> values_;
};

/// Engines call this every few milliseconds at least. It throws to cancel.
using Poll = std::function<void()>;

/// Runs walkers under a plan. A walker's record depends on the seed and its number alone.
class Engine {
 public:
  virtual ~Engine() = default;

  /// Safe to call from several threads at once.
  virtual void run(Batch& batch, const Poll& poll) const = 0;

  virtual std::string name() const = 0;
};

/// A problem made ready for the walkers of one model.
class WalkerModel {
 public:
  virtual ~WalkerModel() = default;

  /// The model and the plan must outlive the engine.
  virtual std::unique_ptr<Engine> engine(const Plan& plan) const = 0;

  /// 0 if time does not come in steps.
  virtual double time_step() const { return 0; }
  virtual const Chain* chain() const { return nullptr; }
  virtual bool times_layers() const { return true; }
  virtual std::vector<std::string> warnings() const { return {}; }
};

// The model must be able to represent the medium, which must be bounded and outlive the result.
std::unique_ptr<WalkerModel> lattice_walkers(const Medium& medium, const Options& options);
std::unique_ptr<WalkerModel> skew_walkers(const Medium& medium);
std::unique_ptr<WalkerModel> dynamics_walkers(const Medium& medium, Model model,
                                              const CutEnds& ends);

// In a medium that changes, default settings suit the time up to `time_scale`.
std::unique_ptr<WalkerModel> changing_lattice_walkers(const Problem& problem, Clock clock,
                                                      double time_scale);
std::unique_ptr<WalkerModel> changing_brownian_walkers(const Medium& medium, const CutEnds& ends,
                                                       double time_scale);

}  // namespace skewdiff
