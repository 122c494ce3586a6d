#include "validation/life_table.hpp"

#include <algorithm>

#include "model/quantity.hpp"

namespace skewdiff {

LifeTable::LifeTable(const std::array<SortedValues, 2>& at_wall, const SortedValues& all,
                     const SortedValues& stopped) {
  constexpr std::size_t intervals = 24;
  for (const SortedValues* times : {&all, &stopped}) {
    if (times->count() == 0) continue;
    const std::vector<double> cuts = times->quantiles(intervals);
    ends_.insert(ends_.end(), cuts.begin(), cuts.end());
    ends_.push_back(times->values().back());
  }
  std::ranges::sort(ends_);
  ends_.erase(std::unique(ends_.begin(), ends_.end()), ends_.end());

  auto stop = stopped.values().begin();
  for (std::size_t k = 0; k < ends_.size(); ++k) {
    const double from = k == 0 ? 0 : ends_[k - 1];
    const auto leaving = [&](std::size_t side) {
      return at_wall[side].count_up_to(ends_[k]) - (k == 0 ? 0 : at_wall[side].count_up_to(from));
    };
    double stayed =
        all.count() - all.count_up_to(ends_[k]) + stopped.count() - stopped.count_up_to(ends_[k]);
    for (; stop != stopped.values().end() && *stop <= ends_[k]; ++stop)
      stayed += ends_[k] > from ? (*stop - from) / (ends_[k] - from) : 1;
    counts_.push_back({leaving(left_side), leaving(right_side), stayed});
  }
}

double LifeTable::misfit(const ExactLaw& law, bool swapped) const {
  auto absorbed = law.absorbed(ends_);
  if (swapped) std::swap(absorbed[left_side], absorbed[right_side]);
  double sum = 0;
  std::array<double, 2> before{};
  for (std::size_t k = 0; k < ends_.size(); ++k) {
    const std::array now{absorbed[left_side][k], absorbed[right_side][k]};
    const double inside = std::max(1 - before[left_side] - before[right_side], 1e-7);
    const double left = (now[left_side] - before[left_side]) / inside;
    const double right = (now[right_side] - before[right_side]) / inside;
    sum += deviance(counts_[k],
                    std::array{left, right, (1 - now[left_side] - now[right_side]) / inside});
    before = now;
  }
  return sum;
}

double LifeTable::cells() const {
  double cells = 0;
  for (const auto& [left, right, stayed] : counts_)
    cells += (left > 0 ? 1 : 0) + (right > 0 ? 1 : 0);
  return std::max(cells, 1.0);
}

}  // namespace skewdiff
