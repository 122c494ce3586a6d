#include "solvers/changing/zones.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "model/layer_keys.hpp"
#include "model/quantity.hpp"
#include "model/refuse.hpp"
#include "solvers/changing/courses.hpp"

namespace skewdiff {
namespace {

/// A place that ends a zone.
struct Divide {
  Jump jump;
  const Membrane* membrane = nullptr;
};

/// The cuts and the jumps of one layer, over all the times that are sampled.
class LayerSurvey {
 public:
  LayerSurvey(const Problem& problem, std::size_t index, const std::vector<double>& times)
      : problem_(problem),
        layer_(problem.layers[index]),
        index_(index),
        reach_{layer_.left, layer_.right} {
    for (const double t : times) {
      if (index == 0) reach_[0] = std::min(reach_[0], wall_position(problem, left_side, t));
      if (index + 1 == problem.layers.size())
        reach_[1] = std::max(reach_[1], wall_position(problem, right_side, t));
    }
    for (const LayerKey& key : layer_keys) {
      const Profile& profile = layer_.*key.profile;
      if (!profile.depends_on_x() || key.profile == &Layer::initial) continue;
      for (const double t : profile.depends_on_time() ? times : std::vector{0.0}) survey(key, t);
    }
    add_initial_cuts(layer_.initial, "initial", layer_.left, layer_.right);
    if (const Start& start = problem.start; start.density) {
      add_initial_cuts(*start.density, "start", std::max(start.left, layer_.left),
                       std::min(start.right, layer_.right));
    }
    std::ranges::sort(cuts_);
  }

  void add_membrane(const Membrane& membrane) {
    divides_.push_back({{membrane.x, membrane.x, membrane.x}, &membrane});
  }

  /// Appends the layer's zones.
  void add_zones(std::vector<Zone>& zones) {
    std::ranges::sort(divides_, {}, [](const Divide& divide) { return divide.jump.x; });
    const double rounding = 16 * narrowest_piece(reach_[0], reach_[1]);
    Zone zone{.layer = index_, .cuts = {layer_.left}, .inside = {-HUGE_VAL, HUGE_VAL}};
    double last = HUGE_VAL;
    for (const auto& [jump, membrane] : divides_) {
      if (jump.x >= layer_.right - rounding) {
        last = std::min(last, jump.before);
        continue;
      }
      if (jump.x > zone.left() + rounding) {
        finish(zone, jump.x, jump.before, zones);
        zone = {.layer = index_, .cuts = {jump.x}, .inside = {jump.after, HUGE_VAL}};
      } else if (!zones.empty() && zones.back().layer == index_) {
        zones.back().inside[1] = std::min(zones.back().inside[1], jump.before);
      }
      if (membrane) zone.membrane = membrane;
      if (jump.before < jump.after) zone.inside[0] = std::max(zone.inside[0], jump.after);
    }
    finish(zone, layer_.right, last, zones);
  }

 private:
  std::shared_ptr<const Breaks> look_at(const Profile& profile, std::string_view name, double t,
                                        Probing probing) const {
    // A profile that keeps still is looked at once, and so as closely as in a steady problem.
    probing.probes =
        std::max(probing.probes, Probing().probes / (profile.depends_on_time() ? 8 : 1));
    try {
      return breaks_of(profile.at_time(t), probing);
    } catch (const InputError& error) {
      refuse("at t = {:.6g}, layer.{}.{} {}", t, index_ + 1, name, error.what());
    }
  }

  void survey(const LayerKey& key, double t) {
    const Profile& profile = layer_.*key.profile;
    // A profile that changes is looked at only between the walls of its time.
    std::array range = reach_;
    if (profile.depends_on_time() && index_ == 0)
      range[0] = std::min(wall_position(problem_, left_side, t), layer_.right);
    if (profile.depends_on_time() && index_ + 1 == problem_.layers.size())
      range[1] = std::max(wall_position(problem_, right_side, t), layer_.left);
    if (!(range[0] < range[1])) return;
    const auto breaks =
        look_at(profile, key.name, t, probing_for(profile, range[0], range[1], key.scale));
    cuts_.insert(cuts_.end(), breaks->pieces.begin() + 1, breaks->pieces.end() - 1);
    for (const Jump& jump : breaks->jumps) {
      const auto height = [&](double at) {
        return std::abs(profile(jump.after, at) - profile(jump.before, at));
      };
      if (t > 0 && std::max(height(t * (1 - 1e-7)), height(t * (1 + 1e-7))) < height(t) / 2) {
        refuse(
            "layer.{}.{} has a jump that moves, at x = {:.6g} when t = {:.6g}; only walls may "
            "move, so smooth the jump, as with tanh",
            index_ + 1, key.name, jump.x, t);
      }
      divides_.push_back({jump});
    }
  }

  void add_initial_cuts(const Profile& profile, std::string_view name, double from, double to) {
    if (!(from < to)) return;
    const auto breaks = look_at(profile, name, 0, probing_for(profile, from, to, Scale::relative));
    cuts_.insert(cuts_.end(), breaks->pieces.begin(), breaks->pieces.end());
  }

  void finish(Zone zone, double right, double inside, std::vector<Zone>& zones) const {
    const double least =
        std::max(1e-11 * (right - zone.left()), 16 * narrowest_piece(zone.left(), right));
    for (auto cut = std::ranges::upper_bound(cuts_, zone.left());
         cut != cuts_.end() && *cut < right - least; ++cut) {
      if (*cut > zone.right() + least) zone.cuts.push_back(*cut);
    }
    zone.cuts.push_back(right);
    zone.inside[1] = inside;
    zones.push_back(std::move(zone));
  }

  const Problem& problem_;
  const Layer& layer_;
  std::size_t index_;
  std::array<double, 2> reach_;  ///< of the layer, as its walls move
  std::vector<double> cuts_;
  std::vector<Divide> divides_;
};

/// Blocks the timeline where a wall leaves its zone, or the stretch on which its profiles are
/// known.
void confine_wall(const Problem& problem, std::size_t side, const std::vector<Zone>& zones,
                  Timeline& timeline) {
  const Zone& zone = side == left_side ? zones.front() : zones.back();
  const Layer& layer = problem.layers[zone.layer];
  const double inward = side == left_side ? 1 : -1;
  const auto block = [&](double limit, double direction, std::string_view what) {
    const double t = timeline.first_time(
        [&](double at) { return direction * (wall_position(problem, side, at) - limit) > 0; });
    timeline.block_at(t, fmt::format("walls.{}.position {}, at x = {:.6g} when t = {:.6g}; ask for "
                                     "earlier times, or stop the wall before",
                                     side_name(side), what, limit, t));
  };
  if (zones.size() > 1) {
    const double end = side == left_side ? zone.right() : zone.left();
    const bool ends_layer = end == layer.left || end == layer.right;
    block(end - inward * 1e-9 * (zone.right() - zone.left()), inward,
          ends_layer ? "would leave its layer" : "would pass a membrane or a jump");
  }
  const double rounding = 1e-12 * (layer.right - layer.left);
  if (side == left_side && problem.geometry != Geometry::slab)
    block(-rounding, -1, "would pass the centre");
  if (std::isfinite(zone.inside[side]))
    block(zone.inside[side] - inward * rounding, -inward, "would pass a jump");
  for (const LayerKey& key : layer_keys) {
    const std::span<const double> rows = (layer.*key.profile).knots();
    if (rows.empty() || key.profile == &Layer::initial) continue;
    block((side == left_side ? rows.front() : rows.back()) - inward * rounding, -inward,
          "would leave its layer's table");
  }
}

}  // namespace

std::vector<Zone> zones_of(const Problem& problem, Timeline& timeline) {
  std::multimap<double, const Membrane*> membranes;
  for (const Membrane& membrane : problem.membranes) membranes.emplace(membrane.x, &membrane);
  const std::vector<double> times = timeline.samples();
  std::vector<Zone> zones;
  for (std::size_t i = 0; i < problem.layers.size(); ++i) {
    LayerSurvey survey(problem, i, times);
    const double rounding = narrowest_piece(problem.layers[i].left, problem.layers[i].right);
    for (; !membranes.empty() && membranes.begin()->first < problem.layers[i].right - 16 * rounding;
         membranes.erase(membranes.begin())) {
      survey.add_membrane(*membranes.begin()->second);
    }
    survey.add_zones(zones);
  }
  const auto covered = std::ranges::count_if(
      zones.begin() + 1, zones.end(), [](const Zone& zone) { return zone.membrane != nullptr; });
  if (covered != std::ssize(problem.membranes)) {
    refuse(
        "a membrane lies within rounding of a wall or of another membrane; join the two into one "
        "reactivity or permeability");
  }
  for (const std::size_t side : both_sides) {
    const std::optional<Profile>& position = wall_at(problem, side).position;
    if (!position || !position->depends_on_time()) continue;
    (side == left_side ? zones.front() : zones.back()).moves[side] = true;
    confine_wall(problem, side, zones, timeline);
  }
  return zones;
}

}  // namespace skewdiff
