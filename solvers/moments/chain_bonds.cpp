#include "solvers/moments/chain_bonds.hpp"

#include <algorithm>
#include <cmath>

#include "model/quantity.hpp"

namespace skewdiff {

double ChainBonds::start(std::size_t node) const {
  if (node == 0) return chain_.absorbed_at_start[left_side];
  return node > chain_.size() ? chain_.absorbed_at_start[right_side] : chain_.sites[node - 1].start;
}

void ChainBonds::set_frequency(double s) {
  s_ = s;
  shared_ = storage_for(clock_ == Clock::discrete ? chain_.time_step : 0);
}

ChainBonds::Storage ChainBonds::storage_for(double quantum) const {
  if (quantum == 0) return {s_, 1, 0};
  // A wait of weight e^(−200) counts for nothing, so the cap changes no result.
  const Extended gain = std::expm1(std::min(s_ * quantum, 200.0));
  return {gain / quantum, gain + 1, quantum};
}

ChainBonds::Storage ChainBonds::storage_at(const Chain::Site& site) const {
  return clock_ == Clock::mean ? storage_for(1 / (site.left_rate + site.right_rate)) : shared_;
}

BondMatrix ChainBonds::matrix_of(std::size_t index) const {
  BondMatrix bond{};
  Extended left_store = 0;
  Extended right_store = 0;
  if (index > 0) {
    const Chain::Site& site = chain_.sites[index - 1];
    bond.to_right = site.right_rate;
    bond.layer = site.layer;
    if (site.next_layer_share > 0) {
      const Storage storage = storage_at(site);
      left_store = site.next_layer_share * storage.admittance;
      bond.mass[0] = site.next_layer_share * storage.slope;
      bond.curvature[0] = -bond.mass[0] * storage.quantum;
      bond.layer = site.layer + 1;
    }
  }
  if (index < chain_.size()) {
    const Chain::Site& site = chain_.sites[index];
    const Storage storage = storage_at(site);
    bond.to_left = site.left_rate;
    right_store = site.own_layer_share * storage.admittance;
    bond.mass[1] = site.own_layer_share * storage.slope;
    bond.curvature[1] = -bond.mass[1] * storage.quantum;
    bond.layer = site.layer;
  }
  bond.left_self = bond.to_right + left_store;
  bond.right_self = bond.to_left + right_store;
  bond.determinant = left_store * bond.right_self + bond.to_right * right_store;
  return bond;
}

}  // namespace skewdiff
