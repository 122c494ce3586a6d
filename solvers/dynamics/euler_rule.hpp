#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "model/medium.hpp"
#include "solvers/numerics/legendre.hpp"

namespace skewdiff {

/// An Euler–Maruyama step from x. The walker decays with the probability 1 − e^(−hazard), and
/// otherwise moves by a normal number.
struct EulerMove {
  double mean;    ///< (v − DU′ + αD′) δt
  double spread;  ///< √(2Dδt)
  double hazard;  ///< k δt
};

/// The step from every place in a medium. It keeps the slopes of the last piece that it was asked
/// about, so one object serves one thread.
class EulerRule {
 public:
  /// A stretch on which the profiles are smooth.
  struct Piece {
    double left;
    double right;
    const Segment* segment;
  };

  EulerRule(const Medium& medium, double time_step);

  const Medium& medium() const { return medium_; }
  double time_step() const { return time_step_; }
  const std::vector<Piece>& pieces() const { return pieces_; }

  /// The index of the piece that holds x; on a boundary, the one to the right.
  std::size_t piece_at(double x) const;

  EulerMove move(std::size_t piece, double x);
  EulerMove move(double x) { return move(piece_at(x), x); }

 private:
  static constexpr std::size_t slope_nodes = 9;

  void differentiate(std::size_t piece);

  const Medium& medium_;
  double time_step_;
  std::vector<Piece> pieces_;
  NodalRule rule_ = NodalRule::gauss(slope_nodes);
  std::size_t differentiated_ = static_cast<std::size_t>(-1);
  std::array<double, slope_nodes> gradient_drift_{};  ///< αD′ − DU′ at the nodes of that piece
};

}  // namespace skewdiff
