#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

namespace skewdiff {

/// Walker's alias method, set up as by Vose: one random number draws from any discrete law. Scaled
/// to the number of cells, its whole part picks a cell, and its fraction one of the cell's two
/// outcomes.
template <class Outcome>
class AliasTable {
 public:
  /// Outcomes with their weights, which need not add up to 1.
  using Law = std::vector<std::pair<Outcome, double>>;

  explicit AliasTable(Law law) : cells_(law.size()) {
    double total = 0;
    for (const auto& entry : law) total += entry.second;
    // Weights are scaled so that a cell holds 1. A light outcome is topped up from a heavy one.
    std::vector<std::size_t> light;
    std::vector<std::size_t> heavy;
    for (std::size_t i = 0; i < law.size(); ++i) {
      law[i].second *= static_cast<double>(law.size()) / total;
      (law[i].second < 1 ? light : heavy).push_back(i);
      cells_[i].outcomes = {law[i].first, law[i].first};
    }
    while (!light.empty() && !heavy.empty()) {
      const std::size_t filled = light.back();
      light.pop_back();
      auto& [donor, spare] = law[heavy.back()];
      cells_[filled].threshold = static_cast<std::uint64_t>(law[filled].second * 0x1p64);
      cells_[filled].outcomes[1] = donor;
      spare = std::max(0.0, (spare - 1) + law[filled].second);
      if (spare < 1) {
        light.push_back(heavy.back());
        heavy.pop_back();
      }
    }
  }

  /// `number` has 64 random bits.
  const Outcome& draw(std::uint64_t number) const {
    const Wide scaled = Wide{number} * cells_.size();
    const Cell& cell = cells_[static_cast<std::size_t>(scaled >> 64)];
    return cell.outcomes[static_cast<std::uint64_t>(scaled) >= cell.threshold ? 1 : 0];
  }

 private:
  using Wide = __uint128_t;

  struct Cell {
    std::uint64_t threshold = 0;
    std::array<Outcome, 2> outcomes{};
  };

  std::vector<Cell> cells_;
};

}  // namespace skewdiff
