#include <algorithm>
#include <cmath>

#include "model/refuse.hpp"
#include "stochastic/brownian_interval.hpp"
#include "stochastic/engine.hpp"
#include "stochastic/start_sampler.hpp"
#include "stochastic/support.hpp"

// In ξ = x/√(2D) the particle is a plain Brownian motion whose excursions from an interface go
// right with the odds K √(D₊/D₋). Its distance from the interface does not depend on that, so it
// can jump to either end of any interval that holds no other boundary, in an exactly drawn time.

namespace skewdiff {
namespace {

struct Stratum {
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
  SkewEngine(const Medium& medium, const std::vector<Stratum>& strata, const StartSampler& start,
             const Plan& plan)
      : medium_(medium), strata_(strata), start_(start), plan_(plan) {}

  std::string name() const override { return "skew Brownian motion"; }

  void run(Batch& batch, const Pulse& pulse) const override {
    std::uint32_t jumps = 0;
    for (std::size_t i = 0; i < batch.size(); ++i)
      walk(Random(plan_.seed, batch.first() + i), batch[i], pulse, jumps);
  }

 private:
  double wall_at(const Place& place) const {
    const Problem& problem = medium_.problem();
    if (place.layer + 1 == strata_.size() && problem.right_wall.is_absorbing())
      return exit_wall::right;
    return place.layer == 0 && place.depth == 0 && problem.left_wall.is_absorbing()
               ? exit_wall::left
               : exit_wall::none;
  }

  double radius_at(const Place& place) const {
    const double ahead = strata_[place.layer].thickness - place.depth;
    if (place.depth > 0) return std::min(place.depth, ahead);
    return place.layer == 0 ? ahead : std::min(ahead, strata_[place.layer - 1].thickness);
  }

  Place moved(Place place, double distance, Random& random) const {
    const Stratum& stratum = strata_[place.layer];
    if (random.uniform() < (place.depth > 0 ? 0.5 : stratum.entry)) {
      if (distance >= stratum.thickness - place.depth) return {place.layer + 1, 0};
      place.depth += distance;
    } else {
      if (place.depth == 0) place.depth = strata_[--place.layer].thickness;
      place.depth = std::max(0.0, place.depth - distance);
    }
    return place.depth < strata_[place.layer].thickness ? place : Place{place.layer + 1, 0};
  }

  void walk(Random random, const Record& record, const Pulse& pulse, std::uint32_t& jumps) const {
    const double x = start_.draw(random);
    const std::size_t layer = medium_.segment_at(x);
    Place place{layer, (x - strata_[layer].left) / strata_[layer].scale};
    if (place.depth >= strata_[layer].thickness) place = {layer + 1, 0};
    double clock = 0;
    std::size_t look = 0;
    while (wall_at(place) == exit_wall::none) {
      const double radius = radius_at(place);
      const double duration = radius * radius * draw_interval_exit_time(random);
      const double next_look = look < plan_.times.size() ? plan_.times[look] : plan_.limit;
      if (clock + duration <= next_look) {
        clock += duration;
        place = moved(place, radius, random);
      } else if (look == plan_.times.size()) {
        clock = plan_.limit;
        break;
      } else {
        // The walk has no memory, so it starts afresh from where it is seen.
        if (next_look > clock) {
          place = moved(
              place,
              radius * draw_surviving_distance((next_look - clock) / (radius * radius), random),
              random);
        }
        clock = next_look;
        record.places[look++] =
            strata_[place.layer].left + place.depth * strata_[place.layer].scale;
      }
      if (++jumps % (1U << 16) == 0) pulse();
    }
    record.time = clock;
    record.wall = wall_at(place);
  }

  const Medium& medium_;
  const std::vector<Stratum>& strata_;
  const StartSampler& start_;
  const Plan& plan_;
};

class SkewWalkers final : public WalkerModel {
 public:
  explicit SkewWalkers(const Medium& medium) : medium_(medium), start_(medium) {
    for (const Segment& segment : medium.segments()) {
      const double scale = std::sqrt(2 * medium.diffusivity(segment, segment.left));
      const double odds_back =
          strata_.empty() ? 0 : std::exp(-segment.log_jump) * strata_.back().scale / scale;
      strata_.push_back(
          {segment.left, scale, (segment.right - segment.left) / scale, 1 / (1 + odds_back)});
    }
    strata_.push_back({medium.problem().right(), 0, std::numeric_limits<double>::infinity(), 0});
  }

  std::unique_ptr<Engine> engine(const Plan& plan) const override {
    return std::make_unique<SkewEngine>(medium_, strata_, start_, plan);
  }
  bool times_layers() const override { return false; }

 private:
  const Medium& medium_;
  StartSampler start_;
  std::vector<Stratum> strata_;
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
