#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "solvers/changing/zone_values.hpp"
#include "solvers/numerics/skyline.hpp"

namespace skewdiff {

/// The equation in space, by Galerkin's method with polynomials ℓ_k on Gauss–Lobatto nodes that
/// move with the walls. The unknowns are the amounts z_k = ∫ A c ℓ_k dx, which do not change when a
/// coefficient jumps, and
///
///     dz_k/dt = ∫ A (j − c ẋ) ℓ_k′ dx + ∫ A (q − k c) ℓ_k dx,     j = −D c′ + b c,
///
/// with b = v − D U′ − (1 − α) D′ and the velocity ẋ of the mesh. The ℓ_k add up to 1, so matter
/// only passes from node to node. What leaves or decays within a step gathers in nodes of its own.
///
/// Every value is held for all the stages of the step that `set_times` names.
class SpectralElements {
 public:
  SpectralElements(const Scene& scene, const ElementMesh& mesh, std::size_t degree);

  std::size_t size() const { return gain_.size(); }
  std::vector<double> initial_amounts() const;

  /// Returns false if the matrix is that of the last step.
  bool set_times(const StepTimes& times);

  /// A node on an interface has the concentration of the left side.
  void concentrations(std::span<const Stages> amounts, std::span<Stages> c) const;
  /// dz/dt.
  void rates(std::span<const Stages> c, std::span<Stages> rates) const;
  /// ∂(dz/dt)/∂z, with each coefficient at its mean over the step. It conserves matter too.
  const Skyline<double>& mean_matrix();
  /// ∂c/∂z.
  const Stages& dilution(std::size_t node) const { return dilution_[node]; }

  // What has gone through a wall, and what has decayed, since the step began.
  Stages passed(std::size_t side, std::span<const Stages> amounts, std::span<const Stages> c) const;
  Stages decayed(std::span<const Stages> amounts) const;
  /// The same up to the beginning of the step.
  double passed_before(std::size_t side) const { return passed_[side]; }
  double decayed_before() const { return decayed_; }

  /// Books what has left and decayed, and gives the amounts with which the next step begins.
  void finish_step(std::span<const Stages> amounts, std::span<const Stages> c,
                   std::span<double> next);

  Stages reservoir(std::size_t side, std::span<const Stages> c) const;
  std::vector<Stages> layer_masses(std::span<const Stages> c) const;
  /// ∫ A |c| dx at the end of the step.
  double matter(std::span<const Stages> c) const;

  /// The state at a time within the step.
  struct Snapshot {
    std::vector<double> x;  ///< of each element's nodes
    std::vector<double> concentration;
    std::vector<double> amount;  ///< the concentration times the node's share of the volume
  };
  Snapshot snapshot(std::span<const Stages> c, double t, const Stages& interpolation) const;
  /// A c at a point, or else c itself. It is 0 beyond the walls.
  double density(const Snapshot& snapshot, const Point& point, bool per_volume) const;

  /// For each element, the last two Legendre coefficients of c at the end of the step.
  std::vector<double> solution_tails(std::span<const Stages> c) const;
  /// Raises each element's entry to the same for the profiles that change, on their own scales.
  void raise_to_profile_tails(std::span<double> tails) const;

 private:
  struct Element {
    std::size_t zone;
    std::size_t offset;      ///< of its first node among those of the zone
    double share;            ///< of the zone's width
    std::size_t first_node;  ///< the others follow `second_node`
    std::size_t second_node;
    Stages partition = Stages::Ones();  ///< c in the element over c in its first node
  };

  /// The terms of the quadrature at one node of an element, each with the node's weight and A.
  struct Terms {
    Stages conductance;  ///< D/(dx/dξ)
    Stages carriage;     ///< b − ẋ
    Stages capacity;     ///< dx/dξ
    Stages loss;         ///< k dx/dξ
  };

  /// A flow of forward · c[from] − backward · c[to]: a membrane, or a film before a wall.
  struct Link {
    std::size_t from;
    std::size_t to;
    Stages forward = Stages::Zero();
    Stages backward = Stages::Zero();
  };

  /// What passes a wall gathers in its `node`. That is the medium's last one if the wall holds the
  /// concentration there, and else one beyond a link.
  struct Outlet {
    std::size_t node;
    std::optional<std::size_t> link{};
    Stages medium_capacity = Stages::Zero();  ///< of that node
  };

  static std::size_t node_of(const Element& element, std::size_t i) {
    return i == 0 ? element.first_node : element.second_node + i - 1;
  }
  void number_nodes(const ElementMesh& mesh);
  void lay_out_matrix();
  void set_terms(std::size_t index);
  void join_zones(const StepTimes& times);
  void set_wall(std::size_t side, const StepTimes& times);
  void gather(const Element& element, std::span<const Stages> c, std::span<Stages> local) const;
  double tail_of(std::span<const Stages> values) const;

  const Scene& scene_;
  NodalRule rule_;
  std::array<std::vector<double>, 2> tail_weights_;
  std::vector<ZoneValues> zones_;
  std::vector<Element> elements_;
  std::vector<std::size_t> first_element_;  ///< of each zone, and then their count
  std::vector<Terms> terms_;
  std::vector<Link> links_;  ///< the membranes' come first
  std::array<std::optional<Outlet>, 2> outlets_;
  std::optional<std::size_t> decay_node_;
  // c = dilution · z + given, and dz/dt gains `gain` whatever c is.
  std::vector<Stages> dilution_;
  std::vector<Stages> given_;
  std::vector<Stages> gain_;
  Skyline<double> matrix_;
  std::array<double, 2> passed_{};
  double decayed_ = 0;
};

}  // namespace skewdiff
