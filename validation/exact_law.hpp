#pragma once

#include <array>
#include <functional>
#include <optional>
#include <skewdiff/lattice/chain.hpp>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/problem.hpp>
#include <skewdiff/model/results.hpp>
#include <string>
#include <vector>

namespace skewdiff {

/// One item for each way to end: the left wall, the right wall, and decay.
template <class Item>
using ByFate = std::array<Item, 3>;
inline constexpr std::size_t decay_fate = 2;
inline constexpr ByFate<std::size_t> all_fates{0, 1, decay_fate};

/// All that makes a law besides its problem.
struct LawSettings {
  Model model = Model::continuum;
  std::optional<Clock> clock{};
  double time_scale = 1;  ///< the problem's time is time_scale · (the data's − time_offset)
  double time_offset = 0;
  bool swaps_walls = false;  ///< the data mean left by right
  bool is_precise = false;   ///< with all the digits and the tails that a likelihood needs
  std::function<void(double)> progress{};
};

/// The law that data are held to. It asks only the public questions, so it serves every model and
/// medium. All its times and rates are on the clock of the data.
class ExactLaw {
 public:
  ExactLaw(Problem problem, LawSettings settings);

  /// With the model's defaults filled in, so that they stay when something else is varied.
  const Problem& problem() const { return problem_; }
  const LawSettings& settings() const { return settings_; }
  const std::optional<Chain>& chain() const { return chain_; }

  /// The same law after a release at another point.
  ExactLaw released_at(double x) const;

  /// A bound on the error of a probability, or of a column as a share of its peak.
  double error() const;

  /// The length of a step on a discrete clock, else 0.
  double time_step() const { return time_step_ / settings_.time_scale; }
  double data_time(double problem_time) const;

  /// Whether a particle can end in this way.
  bool allows(std::size_t fate) const;

  /// The probability of having ended in each way by each time, and its rate of change. On a
  /// discrete clock both are linear between the steps, so that a likelihood is continuous.
  ByFate<std::vector<double>> ended(const std::vector<double>& times) const;
  ByFate<std::vector<double>> end_rates(const std::vector<double>& times) const;

  /// These columns of `curves`, in this order.
  std::vector<Column> columns(const std::vector<std::string>& names,
                              const std::vector<double>& times) const;

  /// A column of `density` at all places for the first time, then for the second, and so on. A
  /// lattice answers with its nearest site.
  std::vector<double> profile(const std::string& name, const std::vector<double>& times,
                              const std::vector<double>& places) const;

  /// The probability of being at or left of each of the rising edges, and last that of being
  /// inside.
  std::vector<double> left_of(const std::vector<double>& edges, double time) const;

  /// On a ring, the same point within one turn; on a lattice, the nearest site; else x itself.
  double canonical(double x) const;
  /// Whether a canonical position can occur, up to the rounding of six printed digits.
  bool holds(double x) const;

 private:
  std::vector<double> problem_times(const std::vector<double>& times) const;
  std::size_t nearest_site(double x) const;
  ByFate<std::vector<double>> by_fate(const ByFate<const char*>& names,
                                      const std::vector<double>& times) const;
  std::vector<double> integrated_density(const std::vector<double>& edges, double time) const;

  Problem problem_;
  LawSettings settings_;
  Options options_;
  std::optional<Chain> chain_;
  double time_step_ = 0;  ///< on the problem's clock
};

}  // namespace skewdiff
