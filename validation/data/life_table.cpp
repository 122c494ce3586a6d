#include "validation/data/life_table.hpp"

#include <algorithm>

namespace skewdiff {

LifeTable::LifeTable(const ByFate<SortedValues>& by_fate, const SortedValues& all,
                     const SortedValues& stopped) {
  ends_ = all.quantiles_with_tails(24, 50);
  for (const double cut : stopped.quantiles(24)) ends_.push_back(cut);
  for (const SortedValues* times : {&all, &stopped}) {
    if (times->count() > 0) ends_.push_back(times->values().back());
  }
  ends_ = sorted_distinct(std::move(ends_));

  auto stop = stopped.values().begin();
  for (std::size_t k = 0; k < ends_.size(); ++k) {
    const double from = k == 0 ? 0 : ends_[k - 1];
    std::array<double, 4>& counts = counts_.emplace_back();
    for (const std::size_t fate : all_fates) {
      counts[fate] =
          by_fate[fate].count_up_to(ends_[k]) - (k == 0 ? 0 : by_fate[fate].count_up_to(from));
    }
    double& stayed = counts.back();
    stayed =
        all.count() - all.count_up_to(ends_[k]) + stopped.count() - stopped.count_up_to(ends_[k]);
    for (; stop != stopped.values().end() && *stop <= ends_[k]; ++stop)
      stayed += ends_[k] > from ? (*stop - from) / (ends_[k] - from) : 1;
  }
}

Misfit LifeTable::misfit(const ExactLaw& law) const {
  const ByFate<std::vector<double>> ended = law.ended(ends_);
  Misfit result;
  double inside = 1;
  for (std::size_t k = 0; k < ends_.size(); ++k) {
    std::array<double, 4> chances{};
    chances.back() = 1;
    for (const std::size_t fate : all_fates) {
      chances[fate] = std::max(0.0, ended[fate][k] - (k == 0 ? 0 : ended[fate][k - 1]));
      chances.back() -= ended[fate][k];
    }
    const double still_inside = std::max(chances.back(), 0.0);
    for (double& chance : chances) chance /= std::max(inside, 1e-7);
    result.add_counts(counts_[k], chances);
    inside = still_inside;
  }
  return result;
}

}  // namespace skewdiff
