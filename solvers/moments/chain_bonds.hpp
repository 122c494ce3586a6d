#pragma once

#include <array>
#include <skewdiff/lattice/chain.hpp>
#include <skewdiff/model/options.hpp>

namespace skewdiff {

/// The range of a long double keeps the paths to a wall with a probability of 1e-400.
using Extended = long double;

/// A bond's two-port at one real s ≥ 0 (see TwoPort), and its derivatives, which are diagonal.
struct BondMatrix {
  Extended left_self;
  Extended right_self;
  Extended to_left;
  Extended to_right;
  Extended determinant;
  std::array<Extended, 2> mass;       ///< the derivative in s, at each end
  std::array<Extended, 2> curvature;  ///< minus the second derivative
  std::size_t layer;
};

/// Bond i lies to the left of site i. It carries the time on that site, but for the share
/// that an interface site gives to the next layer, which the next bond carries.
class ChainBonds {
 public:
  /// The chain must outlive this.
  ChainBonds(const Chain& chain, Clock clock) : chain_(chain), clock_(clock) {}

  std::size_t size() const { return chain_.size() + 1; }
  std::size_t layers() const { return chain_.layers; }
  /// The probability that starts on a node. On an outside node it leaves at once.
  double start(std::size_t node) const;
  /// Chooses the s of the calls to matrix_of() that follow.
  void set_frequency(double s);
  BondMatrix matrix_of(std::size_t index) const;

 private:
  /// Waits that come in quanta θ give a site the admittance (e^(sθ) − 1)/θ, which is s for θ = 0.
  struct Storage {
    Extended admittance;
    Extended slope;
    Extended quantum;
  };

  Storage storage_for(double quantum) const;
  Storage storage_at(const Chain::Site& site) const;

  const Chain& chain_;
  Clock clock_;
  double s_ = 0;
  Storage shared_{};  ///< of every site, unless the clock is `mean`
};

}  // namespace skewdiff
