#include <algorithm>
#include <cmath>
#include <optional>

#include "stochastic/continuum/brownian_interval.hpp"
#include "stochastic/continuum/crossing_counts.hpp"
#include "stochastic/engine.hpp"
#include "stochastic/start_sampler.hpp"

namespace skewdiff {
namespace {

/// `depth` is in ξ from the layer's left end. The right wall is depth 0 in a layer past the last.
struct Place {
  std::size_t layer;
  double depth;
};

/// A walk that is this long by now is finished by its crossing counts, if they can tell enough.
constexpr std::uint64_t long_walk = 128;

class SkewEngine final : public Engine {
 public:
  SkewEngine(const Medium& medium, const std::vector<ScaledLayer>& layers,
             const StartSampler& start, const Plan& plan)
      : medium_(medium), layers_(layers), start_(start), plan_(plan) {
    if (!medium.problem().is_closed()) crossings_.emplace(layers);
  }

  std::string name() const override { return "skew Brownian motion"; }

  void run(Batch& batch, const Poll& poll) const override {
    std::uint32_t jumps = 0;
    for (std::size_t i = 0; i < batch.size(); ++i)
      walk(Random(plan_.seed, batch.first() + i), batch[i], poll, jumps);
  }

 private:
  /// The half width of the widest interval around a place that holds no other boundary.
  double radius_at(const Place& place) const {
    const ScaledLayer& layer = layers_[place.layer];
    return place.depth > 0 ? std::min(place.depth, layer.thickness - place.depth) : layer.radius;
  }

  double exit_at(const Place& place) const {
    if (place.depth > 0 || !layers_[place.layer].is_exit) return exit_wall::none;
    return place.layer == 0 ? exit_wall::left : exit_wall::right;
  }

  /// From a boundary, when nothing more is to be observed.
  void finish(std::size_t layer, double clock, const Record& record, Random& random) const {
    const auto [time, wall] = crossings_ ? crossings_->draw(layer, random)
                                         : CrossingCounts::Exit{HUGE_VAL, exit_wall::none};
    record.time = std::min(clock + time, plan_.limit);
    record.wall = clock + time <= plan_.limit ? wall : exit_wall::none;
  }

  Place moved(Place place, double distance, bool is_rightward) const {
    if (is_rightward) {
      if (distance >= layers_[place.layer].thickness - place.depth) return {place.layer + 1, 0};
      place.depth += distance;
    } else {
      if (place.depth == 0) place.depth = layers_[--place.layer].thickness;
      place.depth = std::max(0.0, place.depth - distance);
    }
    return place.depth < layers_[place.layer].thickness ? place : Place{place.layer + 1, 0};
  }

  Place moved(const Place& place, double distance, Random& random) const {
    return moved(place, distance,
                 random.uniform() < (place.depth > 0 ? 0.5 : layers_[place.layer].rightward));
  }

  /// Makes many jumps at once from the left end of a trap, but only as many as surely take less
  /// than `time`, and returns the time that they took. The round trips before an escape are
  /// geometric in number, and a jump's duration does not depend on its direction.
  double bounce(Place& place, double time, Random& random) const {
    const ScaledLayer& near = layers_[place.layer];
    const ScaledLayer& far = layers_[place.layer + 1];
    const double unit = near.thickness * near.thickness;
    const double most_trips = std::floor(exits_surely_within(time / unit) / 2);
    if (most_trips < 1) return 0;
    const double escape = near.leftward + near.rightward * far.rightward;
    const double trips =
        escape > 0 ? std::floor(random.exponential() / -std::log1p(-escape)) : most_trips;
    double jumps = 2 * std::min(trips, most_trips);
    if (trips < most_trips) {
      const bool is_rightward = random.uniform() * escape >= near.leftward;
      jumps += is_rightward ? 2 : 1;
      place = moved({place.layer + (is_rightward ? 1 : 0), 0}, near.thickness, is_rightward);
    }
    return unit * draw_interval_exit_times(jumps, random);
  }

  void walk(Random random, const Record& record, const Poll& poll, std::uint32_t& jumps) const {
    const double x = start_.draw(random);
    const std::size_t layer = medium_.segment_at(x);
    Place place{layer, (x - layers_[layer].left) / layers_[layer].scale};
    if (place.depth >= layers_[layer].thickness) place = {layer + 1, 0};
    double clock = 0;
    std::size_t observed = 0;
    for (std::uint64_t made = 0; exit_at(place) == exit_wall::none; ++made) {
      if (made >= long_walk && place.depth == 0 && observed == plan_.times.size()) {
        finish(place.layer, clock, record, random);
        if (layers_.size() > 16) poll();
        return;
      }
      if (++jumps % (1U << 16) == 0) poll();
      const double next_stop = observed < plan_.times.size() ? plan_.times[observed] : plan_.limit;
      if (place.depth == 0 && layers_[place.layer].is_trap) {
        const double bounced = bounce(place, next_stop - clock, random);
        clock += bounced;
        if (bounced > 0) continue;
      }
      const double radius = radius_at(place);
      const double duration = radius * radius * draw_interval_exit_time(random);
      if (clock + duration <= next_stop) {
        clock += duration;
        place = moved(place, radius, random);
      } else if (observed == plan_.times.size()) {
        clock = plan_.limit;
        break;
      } else {
        // The walk has no memory, so it starts afresh from where it is seen.
        if (next_stop > clock) {
          const double elapsed = (next_stop - clock) / (radius * radius);
          place = moved(place, radius * draw_surviving_distance(elapsed, random), random);
        }
        clock = next_stop;
        record.places[observed++] =
            layers_[place.layer].left + place.depth * layers_[place.layer].scale;
      }
    }
    record.time = clock;
    record.wall = exit_at(place);
  }

  const Medium& medium_;
  const std::vector<ScaledLayer>& layers_;
  const StartSampler& start_;
  const Plan& plan_;
  std::optional<CrossingCounts> crossings_;
};

class SkewWalkers final : public WalkerModel {
 public:
  explicit SkewWalkers(const Medium& medium)
      : medium_(medium), start_(medium), layers_(scaled_layers(medium)) {}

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
  return std::make_unique<SkewWalkers>(medium);
}

}  // namespace skewdiff
