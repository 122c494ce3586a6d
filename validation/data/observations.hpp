#pragma once

#include <limits>
#include <memory>

#include "validation/exact_law.hpp"
#include "validation/misfit.hpp"
#include "validation/statistics.hpp"

namespace skewdiff {

/// What the data show before any law is tried.
struct DataTraits {
  double count = 0;         ///< of samples, steps or values
  double typical_time = 0;  ///< about the median
  /// No delay can be longer than this.
  double earliest_time = std::numeric_limits<double>::infinity();
  double time_step = 0;     ///< that all times are multiples of; 0 if none
  double copies = 1;        ///< about how often each walker appears
  bool loses_none = false;  ///< as many walkers are there at the last time as at the first
  /// The lowest and the highest position, between which no wall can lie.
  Bracket extent{std::numeric_limits<double>::infinity(), -std::numeric_limits<double>::infinity()};
};

/// Data of one kind from one condition, prepared once and then held against many laws.
class Observations {
 public:
  virtual ~Observations() = default;

  virtual DataTraits traits() const = 0;

  /// Adds the tests of `check`.
  virtual void test(const ExactLaw& law, TestFamily& family) const = 0;

  /// What `fit` minimises: −2 ln L, or χ².
  virtual Misfit misfit(const ExactLaw& law) const = 0;

  /// What the search for a cause minimises. It is in a few dozen bins where the data allow, so that
  /// it is cheap and a stray sample does not rule it.
  virtual Misfit coarse_misfit(const ExactLaw& law) const { return misfit(law); }
};

// Each takes the standard columns of its kind. `law` is the first that the data will meet.
std::unique_ptr<Observations> observe_exits(const Table& data);
std::unique_ptr<Observations> observe_positions(const Table& data, const ExactLaw& law);
std::unique_ptr<Observations> observe_steps(const Table& data, const ExactLaw& law);
std::unique_ptr<Observations> observe_histogram(const Table& data, const ExactLaw& law);

/// A curve or a profile. With `is_noisy`, a column without standard errors may also be a
/// measurement, and else it is a solver's.
std::unique_ptr<Observations> observe_values(const Table& data, bool is_noisy);

/// The column `t`, or `time`.
const std::vector<double>& times_of(const Table& data);

}  // namespace skewdiff
