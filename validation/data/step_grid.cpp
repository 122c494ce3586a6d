#include "validation/data/step_grid.hpp"

#include <algorithm>
#include <cmath>

#include "validation/sorted_values.hpp"

namespace skewdiff {
namespace {

/// Gauss–Legendre, on [0, 1].
constexpr std::array<double, StepGrid::order> panel_nodes{0.06943184420297371, 0.33000947820757187,
                                                          0.66999052179242813, 0.93056815579702629};

std::array<double, StepGrid::order> lagrange_weights(double u) {
  std::array<double, StepGrid::order> weights{};
  for (std::size_t i = 0; i < weights.size(); ++i) {
    double above = 1;
    double below = 1;
    for (std::size_t j = 0; j < weights.size(); ++j) {
      above *= j == i ? 1 : u - panel_nodes[j];
      below *= j == i ? 1 : panel_nodes[i] - panel_nodes[j];
    }
    weights[i] = above / below;
  }
  return weights;
}

double length_of(const Step& step, const Problem& problem) {
  const double length = step.to - step.from;
  return std::abs(problem.is_ring() ? std::remainder(length, problem.right() - problem.left())
                                    : length);
}

/// The standard deviation of the steps that begin in [left, right], where it is least among eight
/// stretches. 0 if they are too few.
double least_spread(const std::vector<Step>& steps, double left, double right,
                    const Problem& problem) {
  constexpr std::size_t stretches = 8;
  std::array<std::array<double, 2>, stretches + 1> sums{};  // the last is of them all
  for (const Step& step : steps) {
    if (!(step.from >= left && step.from <= right && left < right)) continue;
    const auto own =
        static_cast<std::size_t>((step.from - left) / (right - left) * (stretches - 1e-9));
    for (const std::size_t k : {own, stretches}) {
      sums[k][0] += 1;
      sums[k][1] += std::pow(length_of(step, problem), 2);
    }
  }
  double least = HUGE_VAL;
  for (const auto& [count, squares] : sums) {
    if (count >= 20 && squares > 0) least = std::min(least, std::sqrt(squares / count));
  }
  return std::isinf(least) ? 0 : least;
}

}  // namespace

StepGrid::StepGrid(std::vector<Step> steps, const std::vector<SmoothPart>& parts,
                   const ExactLaw& law)
    : steps_(std::move(steps)) {
  choose_durations(law);
  if (law.chain()) {
    for (const Chain::Site& site : law.chain()->sites) sites_.push_back(site.position);
  } else {
    lay_panels(parts, law);
  }
  for (const Step& step : steps_)
    blocks_[stencil(step.from).panel].first_end.try_emplace(stencil(step.to).panel);
  for (auto& [panel, block] : blocks_) {
    block.starts = nodes_of(panel);
    for (auto& [end_panel, first] : block.first_end) {
      first = block.ends.size();
      for (const double x : nodes_of(end_panel)) block.ends.push_back(x);
    }
    block.weights.resize(block.starts.size() * durations_.size() * block.ends.size());
  }
  for (const Step& step : steps_) {
    std::vector<double>& weights = blocks_.at(stencil(step.from).panel).weights;
    for_each_node(step, [&](std::size_t index, double weight) { weights[index] += weight; });
  }
}

void StepGrid::choose_durations(const ExactLaw& law) {
  // Differences of printed times scatter in their last digits.
  std::map<double, std::array<double, 2>> sums;
  const double unit = law.time_step() > 0 ? law.time_step() : 1e-4 * steps_.front().duration;
  for (const Step& step : steps_) {
    auto& [count, sum] = sums[std::round(step.duration / unit)];
    count += 1;
    sum += law.time_step() > 0 ? unit * std::round(step.duration / unit) : step.duration;
    has_all_durations_ = sums.size() <= order || law.time_step() > 0;
    if (!has_all_durations_) break;
  }
  if (has_all_durations_) {
    for (const auto& [key, sum] : sums) durations_.push_back(sum[1] / sum[0]);
    return;
  }
  const auto [shortest, longest] = std::ranges::minmax(steps_, {}, &Step::duration);
  log_durations_ = {std::log(shortest.duration), std::log(longest.duration)};
  for (const double node : panel_nodes)
    durations_.push_back(std::exp(std::lerp(log_durations_[0], log_durations_[1], node)));
}

void StepGrid::lay_panels(const std::vector<SmoothPart>& parts, const ExactLaw& law) {
  const Problem& problem = law.problem();
  double longest = 0;
  double mean_square = 0;
  for (const Step& step : steps_) {
    longest = std::max(longest, length_of(step, problem));
    mean_square += std::pow(length_of(step, problem), 2) / static_cast<double>(steps_.size());
  }
  // Beyond this distance no step feels an edge, even if D turns out several times larger.
  const double reach = longest + 16 * std::sqrt(mean_square);
  for (const SmoothPart& part : parts) {
    double anchor = NAN;
    double left = HUGE_VAL;
    double right = -HUGE_VAL;
    for (Step& step : steps_) {
      if (part.is_uniform && step.from > part.left + reach && step.from < part.right - reach) {
        if (std::isnan(anchor)) anchor = step.from;
        step = {anchor, anchor + (step.to - step.from), step.duration};
      }
      for (const double x : {step.from, step.to}) {
        if (x < part.left || x > part.right) continue;
        left = std::min(left, x);
        right = std::max(right, x);
      }
    }
    if (left > right) continue;
    double spread = least_spread(steps_, left, right, problem);
    if (spread == 0) spread = std::sqrt(mean_square);
    left = std::max(part.left, left - 1e-3 * spread);
    right = std::min(part.right, right + 1e-3 * spread);
    const double count =
        std::clamp(std::ceil((right - left) / spread), part.is_uniform ? 4.0 : 16.0, 1e12);
    const std::size_t first = panels_.empty() ? 0 : panels_.back().first + panels_.back().count;
    panels_.push_back(
        {part.right, left, (right - left) / count, first, static_cast<std::size_t>(count)});
  }
}

StepGrid::Stencil StepGrid::stencil(double x) const {
  if (!sites_.empty()) return {std::min(index_in(sites_, x), sites_.size() - 1), {1}};
  const Panels& own =
      *std::min(std::ranges::upper_bound(panels_, x, {}, &Panels::part_right), panels_.end() - 1);
  const double u = (x - own.left) / own.width;
  const double panel = std::clamp(std::floor(u), 0.0, static_cast<double>(own.count - 1));
  return {own.first + static_cast<std::size_t>(panel), lagrange_weights(u - panel)};
}

/// Its `panel` is the first duration that counts.
StepGrid::Stencil StepGrid::duration_stencil(double duration) const {
  if (!has_all_durations_) {
    return {0, lagrange_weights((std::log(duration) - log_durations_[0]) /
                                (log_durations_[1] - log_durations_[0]))};
  }
  const auto nearest = std::ranges::min_element(
      durations_, {}, [&](double own) { return std::abs(own - duration); });
  return {static_cast<std::size_t>(nearest - durations_.begin()), {1}};
}

std::vector<double> StepGrid::nodes_of(std::size_t panel) const {
  if (!sites_.empty()) return {sites_[panel]};
  const Panels& own = std::ranges::upper_bound(panels_, panel, {}, &Panels::first)[-1];
  std::vector<double> nodes(order);
  for (std::size_t i = 0; i < order; ++i)
    nodes[i] = own.left + own.width * (static_cast<double>(panel - own.first) + panel_nodes[i]);
  return nodes;
}

template <class Visit>
void StepGrid::for_each_node(const Step& step, Visit visit) const {
  const Stencil from = stencil(step.from);
  const Stencil to = stencil(step.to);
  const Stencil time = duration_stencil(step.duration);
  const Block& block = blocks_.at(from.panel);
  const std::size_t first_end = block.first_end.at(to.panel);
  for (std::size_t i = 0; i < block.starts.size(); ++i) {
    for (std::size_t k = 0; k < (has_all_durations_ ? 1 : order); ++k) {
      const std::size_t row = (i * durations_.size() + time.panel + k) * block.ends.size();
      for (std::size_t j = 0; j < block.starts.size(); ++j)
        visit(row + first_end + j, from.weights[i] * time.weights[k] * to.weights[j]);
    }
  }
}

double StepGrid::interpolate(const Step& step,
                             const std::map<std::size_t, std::vector<double>>& tables) const {
  const std::vector<double>& table = tables.at(stencil(step.from).panel);
  double sum = 0;
  for_each_node(step, [&](std::size_t index, double weight) { sum += weight * table[index]; });
  return sum;
}

}  // namespace skewdiff
