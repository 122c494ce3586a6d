#pragma once

#include <skewdiff/lattice/chain.hpp>
#include <skewdiff/model/options.hpp>

#include "solvers/moments/ladder.hpp"

namespace skewdiff {

/// Rung i is the bond to the left of site i. It carries the time on that site, but for the share
/// that an interface site gives to the next layer, which the next rung carries.
class ChainLadder final : public Ladder {
 public:
  /// The chain must outlive the ladder.
  ChainLadder(const Chain& chain, Clock clock) : chain_(chain), clock_(clock) {}

  std::size_t rungs() const override { return chain_.size() + 1; }
  std::size_t layers() const override { return chain_.layers; }
  double start(std::size_t node) const override;
  void tune(double s) override;
  Rung rung(std::size_t index) const override;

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
