#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <vector>

#include "validation/data/likelihood.hpp"
#include "validation/exact_law.hpp"

namespace skewdiff {

struct Step {
  double from;
  double to;
  double duration;
};

/// A function of a step, such as the logarithm of the propagator, is smooth in both its ends within
/// a part of the medium, and in its duration. So it is interpolated: each end lies in a panel about
/// one root-mean-square step wide, with a cubic through four Gauss nodes. That is exact for free
/// diffusion. The law is then needed at the nodes only, however many steps there are.
class StepGrid {
 public:
  static constexpr std::size_t order = 4;

  /// The nodes that count for a value, and Lagrange's weight for each.
  struct Stencil {
    std::size_t panel = 0;
    std::array<double, order> weights{};
  };

  /// All steps that begin in one panel. A table for it has the index [start][duration][end].
  struct Block {
    std::vector<double> starts{};
    std::vector<double> ends{};     ///< rising
    std::vector<double> weights{};  ///< a table: each node's part in a sum over the steps
    std::map<std::size_t, std::size_t> first_end{};  ///< of each panel, among `ends`
  };

  /// The durations should be within a factor of 2 of each other.
  StepGrid(std::vector<Step> steps, const std::vector<SmoothPart>& parts, const ExactLaw& law);

  /// The steps, of which some have been moved along a uniform part to share their nodes.
  const std::vector<Step>& steps() const { return steps_; }
  const std::vector<double>& durations() const { return durations_; }
  const std::map<std::size_t, Block>& blocks() const { return blocks_; }

  /// The value at a step, from a table for each block.
  double interpolate(const Step& step,
                     const std::map<std::size_t, std::vector<double>>& tables) const;

 private:
  /// Equal panels, numbered on from those of the parts before.
  struct Panels {
    double part_right;
    double left;
    double width;
    std::size_t first;
    std::size_t count;
  };

  void lay_panels(const std::vector<SmoothPart>& parts, const ExactLaw& law);
  void choose_durations(const ExactLaw& law);
  Stencil stencil(double x) const;
  Stencil duration_stencil(double duration) const;
  std::vector<double> nodes_of(std::size_t panel) const;
  template <class Visit>
  void for_each_node(const Step& step, Visit visit) const;

  std::vector<Step> steps_;
  std::vector<Panels> panels_;
  std::vector<double> sites_;  ///< of a lattice, where each is a panel with one node
  std::vector<double> durations_;
  bool has_all_durations_ = true;  ///< else they are the Gauss nodes of the logarithm's range
  std::array<double, 2> log_durations_{};
  std::map<std::size_t, Block> blocks_;
};

}  // namespace skewdiff
