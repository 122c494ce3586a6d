#include "stochastic/start_sampler.hpp"

#include <algorithm>
#include <cmath>

namespace skewdiff {

std::vector<double> subdivided(const std::vector<double>& breaks, double widest) {
  std::vector<double> edges{breaks.front()};
  for (std::size_t i = 1; i < breaks.size(); ++i) {
    const auto parts =
        static_cast<std::size_t>(std::max(1.0, std::ceil((breaks[i] - breaks[i - 1]) / widest)));
    for (std::size_t k = 1; k <= parts; ++k) {
      edges.push_back(
          std::lerp(breaks[i - 1], breaks[i], static_cast<double>(k) / static_cast<double>(parts)));
    }
  }
  return edges;
}

StartSampler::StartSampler(const Medium& medium) {
  const Start& start = medium.problem().start;
  if (start.is_point()) {
    edges_ = {start.left};
    return;
  }
  edges_ = subdivided(medium.start_breaks(), (start.right - start.left) / 4096);
  for (const double edge : edges_) densities_.push_back(medium.start_density(edge));
  double total = 0;
  for (std::size_t i = 1; i < edges_.size(); ++i) {
    cumulative_.push_back(total += medium.start_probability(edges_[i - 1], edges_[i]));
  }
}

double StartSampler::draw(Random& random) const {
  if (cumulative_.empty()) return edges_.front();
  const auto cell = static_cast<std::size_t>(
      std::ranges::lower_bound(cumulative_, random.uniform() * cumulative_.back()) -
      cumulative_.begin());
  // A linear density is a mixture of a rising and a falling triangle.
  const double rising = std::sqrt(random.uniform());
  const bool rises =
      random.uniform() * (densities_[cell] + densities_[cell + 1]) < densities_[cell + 1];
  return std::lerp(edges_[cell], edges_[cell + 1], rises ? rising : 1 - rising);
}

}  // namespace skewdiff
