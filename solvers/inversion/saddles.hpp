#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "solvers/inversion/fitted_contour.hpp"

namespace skewdiff {

/// The transforms on a sequence of real s = shift + distance. A contour that crosses the axis at s
/// has terms of size F(s) e^(st), and by Chernoff's argument the function is no larger. The least
/// such size marks the saddle point, where a contour loses no digits.
class SaddleScan {
 public:
  /// Trial points that lose few digits for an entry.
  struct Reach {
    std::size_t lowest;
    std::size_t highest;
    double bound;  ///< on the entry's value
  };

  /// `floors` holds for each output the size below which a value is of no interest.
  SaddleScan(Transform& transform, const Request& request, double shift,
             std::span<const Entry> entries, std::span<const double> floors);

  /// `slack` is the logarithm of the loss that is allowed.
  Reach reach(const Entry& entry, double slack) const;

  ContourPlace place(std::size_t trial) const { return {shift_, distances_[trial]}; }

 private:
  /// Under a strong drift a saddle is far narrower than its distance. Adds points around each until
  /// its neighbours are within a factor of e⁴.
  void sharpen(Transform& transform, std::span<const Entry> entries,
               std::span<const double> floors);

  double log_size(const Entry& entry, std::size_t trial) const;
  std::size_t saddle(const Entry& entry) const;
  double bound(const Entry& entry, std::size_t trial) const;

  const Request& request_;
  double shift_;
  std::vector<double> distances_;
  std::vector<std::vector<double>> log_values_;  ///< ln F by output and trial
};

}  // namespace skewdiff
