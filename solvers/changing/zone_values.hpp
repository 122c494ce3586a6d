#pragma once

#include <array>
#include <cstddef>
#include <numbers>
#include <span>
#include <string_view>
#include <vector>

#include "solvers/changing/element_mesh.hpp"
#include "solvers/changing/stages.hpp"

namespace skewdiff {

/// A, for a number or for Stages.
template <class Place>
Place area_at(Geometry geometry, const Place& x) {
  if (geometry == Geometry::slab) return 0 * x + 1;
  if (geometry == Geometry::cylinder) return 2 * std::numbers::pi * x;
  return 4 * std::numbers::pi * x * x;
}

/// The times of a step's stages.
struct StepTimes {
  double begin = 0;
  Stages t = Stages::Zero();
  Stages pace = Stages::Ones();  ///< dt/dτ, where τ runs from 0 to 1 over the step
};

/// A value of t alone at each stage. Refuses one that is not finite, or under `least`.
Stages course_at(const Profile& course, const StepTimes& times, std::string_view key,
                 double least = -HUGE_VAL);

/// The nodes of one zone's elements, and its profiles there, at each stage of a step. Each element
/// has its own copy of the nodes at its ends.
class ZoneValues {
 public:
  ZoneValues(const Problem& problem, const Zone& zone, std::span<const MeshElement> elements,
             const NodalRule& rule);

  /// Returns false if nothing differs from the last step.
  bool update(const StepTimes& times);

  /// The share of the zone that lies to the left of each node.
  std::vector<double> share;
  std::array<Stages, 2> end{};       ///< where each end is
  std::array<Stages, 2> velocity{};  ///< of each end
  std::vector<Stages> diffusivity;
  std::vector<Stages> drift;
  std::vector<Stages> potential;
  std::vector<Stages> decay;
  std::vector<Stages> source;

  Stages width() const { return end[right_side] - end[left_side]; }
  Stages x(std::size_t node) const { return end[left_side] + share[node] * width(); }

 private:
  void sample(Profile Layer::*member, std::string_view name, double least, const StepTimes& times,
              std::vector<Stages>& values);

  const Problem& problem_;
  const Zone& zone_;
  bool is_first_ = true;
  bool changes_ = false;
  std::vector<double> places_;
  std::vector<double> sampled_;
};

}  // namespace skewdiff
