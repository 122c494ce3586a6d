#include "solvers/moments/chain_ladder.hpp"

#include <algorithm>
#include <cmath>

#include "model/quantity.hpp"

namespace skewdiff {

double ChainLadder::start(std::size_t node) const {
  if (node == 0) return chain_.absorbed_at_start[left_side];
  return node > chain_.size() ? chain_.absorbed_at_start[right_side] : chain_.sites[node - 1].start;
}

void ChainLadder::tune(double s) {
  s_ = s;
  shared_ = storage_for(clock_ == Clock::discrete ? chain_.time_step : 0);
}

ChainLadder::Storage ChainLadder::storage_for(double quantum) const {
  if (quantum == 0) return {s_, 1, 0};
  // A wait of weight e^(−200) counts for nothing, so the cap changes no result.
  const Extended gain = std::expm1(std::min(s_ * quantum, 200.0));
  return {gain / quantum, gain + 1, quantum};
}

ChainLadder::Storage ChainLadder::storage_at(const Chain::Site& site) const {
  return clock_ == Clock::mean ? storage_for(1 / (site.left_rate + site.right_rate)) : shared_;
}

Rung ChainLadder::rung(std::size_t index) const {
  Rung rung{};
  Link<Extended>& link = rung.link;
  Extended left_store = 0;
  Extended right_store = 0;
  if (index > 0) {
    const Chain::Site& site = chain_.sites[index - 1];
    link.to_right = site.right_rate;
    rung.layer = site.layer;
    if (site.next_layer_share > 0) {
      const Storage storage = storage_at(site);
      left_store = site.next_layer_share * storage.admittance;
      rung.mass.left_left = site.next_layer_share * storage.slope;
      rung.curvature.left_left = -rung.mass.left_left * storage.quantum;
      rung.layer = site.layer + 1;
    }
  }
  if (index < chain_.size()) {
    const Chain::Site& site = chain_.sites[index];
    const Storage storage = storage_at(site);
    link.to_left = site.left_rate;
    right_store = site.own_layer_share * storage.admittance;
    rung.mass.right_right = site.own_layer_share * storage.slope;
    rung.curvature.right_right = -rung.mass.right_right * storage.quantum;
    rung.layer = site.layer;
  }
  link.left_self = link.to_right + left_store;
  link.right_self = link.to_left + right_store;
  link.determinant = left_store * link.right_self + link.to_right * right_store;
  return rung;
}

}  // namespace skewdiff
