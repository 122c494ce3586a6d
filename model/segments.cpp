#include "model/segments.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "model/breaks.hpp"
#include "model/far_samples.hpp"
#include "model/layer_keys.hpp"
#include "model/quantity.hpp"
#include "model/ranges.hpp"

namespace skewdiff {
namespace {

using LayerBreaks = std::array<std::shared_ptr<const Breaks>, layer_keys.size()>;

/// Where one segment ends and the next begins.
struct Cut {
  double x;
  double membrane_resistance = 0;
};

/// Merges the points that lie inside a segment into its list, but for those that would leave a
/// sliver: rows of two tables often differ by rounding alone.
void merge_inside(std::vector<double>& points, const std::vector<double>& more,
                  const Probing& probing) {
  const double right = points.back();
  const auto first = std::ranges::upper_bound(more, points.front());
  const auto last = std::lower_bound(first, more.end(), right - probing.narrowest_at(right) / 4);
  if (first == last) return;
  std::vector<double> merged(points.size() + static_cast<std::size_t>(last - first));
  std::merge(points.begin(), points.end(), first, last, merged.begin());
  merged.erase(std::unique(merged.begin(), merged.end(),
                           [&](double a, double b) { return b - a < probing.narrowest_at(a) / 4; }),
               merged.end());
  merged.back() = right;
  points = std::move(merged);
}

/// The profile between the jumps around x: a number if it can be, and never the other side's value.
Profile between_jumps(const Profile& profile, const Breaks& breaks, double x) {
  const auto next = std::ranges::upper_bound(breaks.jumps, x, {}, &Jump::x);
  if (const auto constant = breaks.constants[static_cast<std::size_t>(next - breaks.jumps.begin())])
    return *constant;
  if (breaks.jumps.empty()) return profile;
  return profile.clamped(next == breaks.jumps.begin() ? -HUGE_VAL : next[-1].after,
                         next == breaks.jumps.end() ? HUGE_VAL : next->before);
}

class Segmenter {
 public:
  Segmenter(const Problem& problem, const std::array<std::optional<WallCap>, 2>& caps,
            const std::vector<double>& foci)
      : problem_(problem), caps_(caps), foci_(foci), membranes_(problem.membranes) {
    std::ranges::sort(membranes_, {}, &Membrane::x);
    result_.segments.reserve(problem.layers.size() + membranes_.size());
  }

  Segmentation run() && {
    if (caps_[left_side]) add_cap(left_side);
    for (std::size_t i = 0; i < problem_.layers.size(); ++i) add_layer(i);
    if (caps_[right_side]) add_cap(right_side);
    return std::move(result_);
  }

 private:
  void add_cap(std::size_t side) {
    const WallCap& cap = *caps_[side];
    const std::size_t index = side == left_side ? 0 : problem_.layers.size() - 1;
    Layer layer = problem_.layers[index];
    (side == left_side ? layer.right : layer.left) = cap.inner_edge;
    for (const LayerKey& key : layer_keys)
      layer.*key.profile = (layer.*key.profile)(cap.inner_edge);
    layer.diffusivity = cap.diffusivity;
    layer.drift = 0;
    layer.potential = cap.potential;
    const std::vector ends{layer.left, layer.right};
    result_.segments.push_back({layer.left, layer.right, index, 0, 0, true, ends, ends,
                                std::make_shared<const Layer>(layer)});
  }

  Probing probing_of(std::size_t index, double left, double right) const {
    const bool is_vast =
        (index == 0 && problem_.left_wall.is_unbounded()) ||
        (index + 1 == problem_.layers.size() && problem_.right_wall.is_unbounded());
    // Up to 64 layers get all the probes each. More share them, so that the cost stays linear.
    const std::size_t probes =
        std::clamp<std::size_t>((1U << 20) / std::bit_ceil(problem_.layers.size()), 64, 16384);
    Probing probing{left, right, Scale::relative, probes, is_vast ? foci_ : std::vector<double>{}};
    // A cap may be far narrower than the layer's finest piece would be.
    for (const double edge : {left, right}) {
      const std::optional<WallCap>& cap = caps_[edge == left ? left_side : right_side];
      if (cap && cap->inner_edge == edge) probing.foci.push_back(edge);
    }
    return probing;
  }

  LayerBreaks analyse(std::size_t index, Probing probing) {
    const Layer& layer = problem_.layers[index];
    LayerBreaks found;
    for (std::size_t k = 0; k < layer_keys.size(); ++k) {
      const LayerKey& key = layer_keys[k];
      if ((layer.*key.profile).is_constant()) continue;
      try {
        probing.scale = key.scale;
        if (!probing.foci.empty()) {
          probing.places = named_places(layer.*key.profile);
          std::erase_if(probing.places,
                        [&](double x) { return !(x > probing.left && x < probing.right); });
        }
        found[k] = breaks_of(layer.*key.profile, probing);
      } catch (const InputError& error) {
        refuse("layer.{}.{} {}", index + 1, key.name, error.what());
      }
      if (key.profile == &Layer::decay)
        range::not_negative.check(fmt::format("layer.{}.decay", index + 1), found[k]->lowest);
      result_.noise = std::max(result_.noise, found[k]->noise);
    }
    return found;
  }

  /// The layer's left edge and its membranes. One on its right edge is left for the next layer.
  std::vector<Cut> membrane_cuts(std::size_t index, double left, double right) {
    std::vector<Cut> cuts{{left}};
    const auto is_on = [&](double x, double edge, std::size_t after) {
      return after > 0 && after < problem_.layers.size() &&
             differ_by_rounding(x, edge, std::min(thickness(after - 1), thickness(after)));
    };
    for (; next_membrane_ < membranes_.size(); ++next_membrane_) {
      const auto& [x, permeability, changing] = membranes_[next_membrane_];
      if (x >= right || is_on(x, right, index + 1)) break;
      if (x > left && !is_on(x, left, index)) cuts.push_back({x});
      cuts.back().membrane_resistance += 1 / permeability;
    }
    return cuts;
  }

  double thickness(std::size_t index) const {
    return problem_.layers[index].right - problem_.layers[index].left;
  }

  void add_layer(std::size_t index) {
    const Layer& layer = problem_.layers[index];
    const bool is_last = index + 1 == problem_.layers.size();
    const double left = index == 0 && caps_[left_side] ? caps_[left_side]->inner_edge : layer.left;
    const double right = is_last && caps_[right_side] ? caps_[right_side]->inner_edge : layer.right;
    const Probing probing = probing_of(index, left, right);
    const LayerBreaks found = analyse(index, probing);
    std::vector<Cut> cuts = membrane_cuts(index, left, right);
    cuts.push_back({right});

    // A jump is placed to within the narrowest piece, so it yields to a cut or a start that near.
    for (const auto& breaks : found) {
      for (const Jump& jump : breaks ? std::span(breaks->jumps) : std::span<const Jump>{}) {
        const double reach = 16 * probing.narrowest_at(jump.x);
        const auto next = std::ranges::lower_bound(cuts, jump.x - reach, {}, &Cut::x);
        if (next->x <= jump.x + reach) continue;
        const bool is_start = problem_.start.is_point() &&
                              differ_by_rounding(problem_.start.left, jump.x, right - left);
        cuts.insert(next, {is_start ? problem_.start.left : jump.x});
      }
    }
    for (std::size_t i = 1; i < cuts.size(); ++i)
      add_segment(index, found, cuts[i - 1], cuts[i].x, probing);
  }

  void add_segment(std::size_t index, const LayerBreaks& found, const Cut& cut, double right,
                   const Probing& probing) {
    Segment segment{cut.x, right,          index,         0, cut.membrane_resistance,
                    true,  {cut.x, right}, {cut.x, right}};
    std::optional<Layer> own;
    for (std::size_t k = 0; k < layer_keys.size(); ++k) {
      if (!found[k]) continue;
      if (!own) own = problem_.layers[index];
      Profile& profile = *own.*layer_keys[k].profile;
      profile = between_jumps(profile, *found[k], (cut.x + right) / 2);
      if (profile.is_constant()) continue;
      merge_inside(segment.breaks, found[k]->fine, probing);
      merge_inside(segment.pieces, found[k]->pieces, probing);
    }
    if (own) {
      segment.is_uniform = own->diffusivity.is_constant() && own->drift.is_constant() &&
                           own->potential.is_constant();
      segment.profiles = std::make_shared<const Layer>(std::move(*own));
    }
    result_.segments.push_back(std::move(segment));
  }

  const Problem& problem_;
  const std::array<std::optional<WallCap>, 2>& caps_;
  const std::vector<double>& foci_;
  std::vector<Membrane> membranes_;
  std::size_t next_membrane_ = 0;
  Segmentation result_;
};

}  // namespace

Segmentation find_segments(const Problem& problem,
                           const std::array<std::optional<WallCap>, 2>& caps,
                           const std::vector<double>& foci) {
  return Segmenter(problem, caps, foci).run();
}

}  // namespace skewdiff
