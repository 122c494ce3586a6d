#include <algorithm>
#include <cmath>

#include "model/refuse.hpp"
#include "stochastic/continuum/brownian_interval.hpp"
#include "stochastic/engine.hpp"
#include "stochastic/start_sampler.hpp"
#include "stochastic/support.hpp"

// In ξ = x/√(2D) the particle is a plain Brownian motion whose excursions from an interface go
// right with the odds K √(D₊/D₋). Its distance from the interface does not depend on that, so it
// can jump to either end of any interval that holds no other boundary, in an exactly drawn time.

namespace skewdiff {
namespace {

struct ScaledLayer {
  double left;
  double scale;      ///< √(2D)
  double thickness;  ///< in ξ
  double entry;      ///< the chance that an excursion from the left end goes into this layer
};

/// `depth` is in ξ from the layer's left end. The right wall is depth 0 in a layer past the last.
struct Place {
  std::size_t layer;
  double depth;
};

class SkewEngine final : public Engine {
 public:
  SkewEngine(const Medium& medium, const std::vector<ScaledLayer>& layers,
             const StartSampler& start, const Plan& plan)
      : medium_(medium), layers_(layers), start_(start), plan_(plan) {}

  std::string name() const override { return "skew Brownian motion"; }

  void run(Batch& batch, const Poll& poll) const override {
    std::uint32_t jumps = 0;
    for (std::size_t i = 0; i < batch.size(); ++i)
      walk(Random(plan_.seed, batch.first() + i), batch[i], poll, jumps);
  }

 private:
  double wall_at(const Place& place) const {
    const Problem& problem = medium_.problem();
    if (place.layer + 1 == layers_.size() && problem.right_wall.is_absorbing())
      return exit_wall::right;
    return place.layer == 0 && place.depth == 0 && problem.left_wall.is_absorbing()
               ? exit_wall::left
               : exit_wall::none;
  }

  double radius_at(const Place& place) const {
    const double ahead = layers_[place.layer].thickness - place.depth;
    if (place.depth > 0) return std::min(place.depth, ahead);
    return place.layer == 0 ? ahead : std::min(ahead, layers_[place.layer - 1].thickness);
  }

  Place moved(Place place, double distance, Random& random) const {
    const ScaledLayer& here = layers_[place.layer];
    if (random.uniform() < (place.depth > 0 ? 0.5 : here.entry)) {
      if (distance >= here.thickness - place.depth) return {place.layer + 1, 0};
      place.depth += distance;
    } else {
      if (place.depth == 0) place.depth = layers_[--place.layer].thickness;
      place.depth = std::max(0.0, place.depth - distance);
    }
    return place.depth < layers_[place.layer].thickness ? place : Place{place.layer + 1, 0};
  }

  void walk(Random random, const Record& record, const Poll& poll, std::uint32_t& jumps) const {
    const double x = start_.draw(random);
    const std::size_t layer = medium_.segment_at(x);
    Place place{layer, (x - layers_[layer].left) / layers_[layer].scale};
    if (place.depth >= layers_[layer].thickness) place = {layer + 1, 0};
    double clock = 0;
    std::size_t observed = 0;
    while (wall_at(place) == exit_wall::none) {
      const double radius = radius_at(place);
      const double duration = radius * radius * draw_interval_exit_time(random);
      const double next_observation =
          observed < plan_.times.size() ? plan_.times[observed] : plan_.limit;
      if (clock + duration <= next_observation) {
        clock += duration;
        place = moved(place, radius, random);
      } else if (observed == plan_.times.size()) {
        clock = plan_.limit;
        break;
      } else {
        // The walk has no memory, so it starts afresh from where it is seen.
        if (next_observation > clock) {
          place = moved(place,
                        radius * draw_surviving_distance(
                                     (next_observation - clock) / (radius * radius), random),
                        random);
        }
        clock = next_observation;
        record.places[observed++] =
            layers_[place.layer].left + place.depth * layers_[place.layer].scale;
      }
      if (++jumps % (1U << 16) == 0) poll();
    }
    record.time = clock;
    record.wall = wall_at(place);
  }

  const Medium& medium_;
  const std::vector<ScaledLayer>& layers_;
  const StartSampler& start_;
  const Plan& plan_;
};

class SkewWalkers final : public WalkerModel {
 public:
  explicit SkewWalkers(const Medium& medium) : medium_(medium), start_(medium) {
    for (const Segment& segment : medium.segments()) {
      const double scale = std::sqrt(2 * medium.diffusivity(segment, segment.left));
      const double odds_back =
          layers_.empty() ? 0 : std::exp(-segment.log_jump) * layers_.back().scale / scale;
      layers_.push_back(
          {segment.left, scale, (segment.right - segment.left) / scale, 1 / (1 + odds_back)});
    }
    layers_.push_back({medium.problem().right(), 0, std::numeric_limits<double>::infinity(), 0});
  }

  std::unique_ptr<Engine> engine(const Plan& plan) const override {
    return std::make_unique<SkewEngine>(medium_, layers_, start_, plan);
  }
  bool times_layers() const override { return false; }

 private:
  const Medium& medium_;
  StartSampler start_;
  std::vector<ScaledLayer> layers_;
};

}  // namespace

std::unique_ptr<WalkerModel> skew_walkers(const Medium& medium) {
  constexpr std::string_view engine = "--model continuum with --walkers";
  const Problem& problem = medium.problem();
  refuse_curved(problem, engine);
  refuse_membranes_and_reactive_walls(problem, engine);
  for (std::size_t i = 0; i < problem.layers.size(); ++i) {
    const Layer& layer = problem.layers[i];
    const char* obstacle = nullptr;
    if (!layer.potential.is_constant()) obstacle = "potential, which varies";
    if (!layer.diffusivity.is_constant()) obstacle = "diffusivity, which varies";
    if (!layer.drift.is_constant() || layer.drift(layer.left) != 0) obstacle = "drift";
    if (obstacle) {
      refuse("{} cannot represent layer.{}.{}; use --model mc1, mc2 or bd", engine, i + 1,
             obstacle);
    }
  }
  return std::make_unique<SkewWalkers>(medium);
}

}  // namespace skewdiff
