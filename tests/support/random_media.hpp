#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>
#include <vector>

#include "support/problems.hpp"

namespace skewdiff::testing {

/// One of the many ways to write the same medium down.
struct Wording {
  double origin = 0;
  double length = 1;  ///< of a unit; below 0 the medium is mirrored
  double time = 1;
  bool joins_layers = false;    ///< one layer, whose formulas jump
  bool force_as_drift = false;  ///< and not as a potential
  bool idle_time = false;       ///< the potential seems to depend on t
  // What a concentration problem gets from its walls and from within.
  double from_walls = 1;
  double from_within = 1;
};

/// A seeded medium with any kind of input, in a dimensionless coordinate s, that writes itself as a
/// problem file. A failure can thus be tried with the program.
class RandomMedium {
 public:
  explicit RandomMedium(int seed) : dice_(seed) {
    alpha_ = dice_.between(0, 1);
    dimensions = dice_.below(2) == 0 ? 1 : 2 + static_cast<int>(dice_.below(2));
    is_particle = dice_.below(2) == 0;
    is_ring = dimensions == 1 && dice_.below(5) == 0;
    const bool has_centre = dimensions > 1 && dice_.below(2) == 0;
    edges.push_back(has_centre ? 0 : dice_.between(0.1, 1));
    for (std::size_t count = 1 + dice_.below(3); count > 0; --count) add_layer();
    if (!is_ring && dice_.below(3) == 0) force_ = dice_.between(-2, 2);
    for (Side& side : sides_) side = random_side();
    if (has_centre) sides_[0] = {.reactivity = 0};
    is_unbounded = !is_ring && force_ == 0 && dice_.below(5) == 0;
    if (is_unbounded) add_unbounded_layer();
    if (!is_ring && !is_unbounded && dice_.below(4) == 0) try_outflow();
    if (dimensions == 1 && !is_ring && dice_.below(4) == 0) try_vanishing_diffusivity();
    start_ = {std::lerp(edges.front(), edges.back(), dice_.between(0.05, 0.6)),
              dice_.below(3) == 0 ? dice_.between(0.05, 0.3) * (edges.back() - edges.front()) : 0};
  }

  bool has_table() const { return std::ranges::any_of(layers_, &Slice::is_table); }

  bool has_vanishing_diffusivity() const { return layers_.front().vanishing != 0; }

  std::string text(const Wording& wording = {}) const {
    const Writer writer{*this, wording};
    return writer.head() + writer.walls() + writer.layers();
  }

  int dimensions = 1;
  bool is_particle = false;
  bool is_ring = false;
  bool is_unbounded = false;  ///< a layer without end follows the last edge
  std::vector<double> edges;

 private:
  /// A smooth wave, a kink, or a bump that may be narrow. None exceeds 1 in size.
  enum class Shape { sine, kink, bump };

  /// level + swing · the slice's shape.
  struct Wave {
    double level = 0;
    double swing = 0;
  };

  struct Slice {
    Wave diffusivity{};
    Wave drift{};
    Wave potential{};
    Wave decay{};
    Wave initial{};
    Wave source{};
    Shape shape = Shape::sine;
    double centre = 0;  ///< of a kink or a bump
    double width = 1;
    bool is_table = false;  ///< the diffusivity is given at six rows
    bool table_jumps = false;
    double vanishing = 0;     ///< D has a factor of the distance from the first edge to this power
    double permeability = 0;  ///< of a membrane at its left edge, if above 0
  };

  struct Side {
    double reactivity = HUGE_VAL;
    double concentration = 0;
    double partition = 1;
    double volume = 0;
    double inflow = 0;
    bool is_outflow = false;
  };

  double sometimes(std::size_t one_in, double value) {
    return dice_.below(one_in) == 0 ? value : 0;
  }

  void add_layer() {
    const double width = dice_.log_between(0.2, 2);
    const double diffusivity =
        dice_.below(8) == 0 ? dice_.log_between(5, 5e3) : dice_.log_between(0.05, 5);
    const double speed = (dice_.below(8) == 0 ? 40 : 8) * diffusivity / width;
    const double depth = dice_.below(8) == 0 ? 10 : 2;
    const auto wave = [&](std::size_t one_in, double low, double high) {
      const double level = sometimes(one_in, dice_.between(low, high));
      return Wave{level, sometimes(3, 0.7 * level)};
    };
    Slice slice{.diffusivity = wave(1, diffusivity, diffusivity),
                .drift = wave(2, -speed, speed),
                .potential = wave(2, -depth, depth),
                .decay = wave(4, 0.1, 3),
                .initial = wave(layers_.empty() ? 1 : 2, 0.2, 2),
                .source = wave(3, 0.1, 1)};
    slice.is_table = slice.diffusivity.swing != 0 && dice_.below(2) == 0;
    slice.table_jumps = dice_.below(3) == 0;
    slice.shape = std::array{Shape::sine, Shape::sine, Shape::kink, Shape::bump}[dice_.below(4)];
    slice.centre = edges.back() + width * dice_.between(0.1, 0.9);
    slice.width = width * (slice.shape == Shape::bump ? dice_.log_between(0.01, 0.5) : 1);
    if (!layers_.empty()) slice.permeability = sometimes(3, dice_.log_between(0.05, 5));
    layers_.push_back(slice);
    edges.push_back(edges.back() + width);
  }

  void add_unbounded_layer() {
    const double diffusivity = dice_.log_between(0.1, 3);
    layers_.push_back({.diffusivity = {diffusivity, sometimes(3, 0.7 * diffusivity)},
                       .drift = {sometimes(3, dice_.between(-2, 2))},
                       .potential = {0, sometimes(4, dice_.between(-3, 3))},
                       .decay = {sometimes(4, dice_.between(0.1, 3))},
                       .shape = Shape::bump,
                       .centre = edges.back() + dice_.between(0, 2),
                       .width = dice_.log_between(0.1, 1)});
  }

  /// An outflow needs a drift that points outward, and counts only that part of the force.
  void try_outflow() {
    if (force_ == 0 && layers_.back().drift.level > 0) sides_[1] = {.is_outflow = true};
  }

  /// At a wall that only absorbs or reflects, and where the walk is well short of Feller's limits.
  void try_vanishing_diffusivity() {
    Slice& slice = layers_.front();
    if (!is_particle || slice.is_table || force_ != 0 || sides_[1].is_outflow) return;
    slice.drift = {};
    slice.vanishing = dice_.below(2) == 0 ? 1 : 0.5;
    sides_[0] = {.reactivity = alpha_ > 0.5 ? 0 : HUGE_VAL};
  }

  Side random_side() {
    Side side;
    if (dice_.below(2) == 0) side.reactivity = sometimes(2, dice_.log_between(0.1, 10));
    if (is_particle) return side;
    if (side.reactivity == 0) {
      side.inflow = sometimes(2, dice_.between(0.1, 1));
      return side;
    }
    side.concentration = dice_.between(0.2, 3);
    side.partition = dice_.log_between(0.3, 3);
    side.volume = sometimes(3, dice_.log_between(0.3, 30));
    return side;
  }

  struct Writer {
    const RandomMedium& medium;
    const Wording& wording;

    double unit() const { return std::abs(wording.length); }
    double speed() const { return unit() / wording.time; }
    double x(double s) const { return wording.origin + wording.length * s; }
    std::string s() const {
      return fmt::format("((x - ({}))/({}))", wording.origin, wording.length);
    }

    std::string span(double from, double to) const {
      return fmt::format("[{}, {}]", std::min(x(from), x(to)), std::max(x(from), x(to)));
    }

    double edge(std::size_t i) const {
      return i < medium.edges.size() ? medium.edges[i] : HUGE_VAL;
    }

    std::string head() const {
      constexpr std::array geometries{"slab", "cylinder", "sphere"};
      std::string text = fmt::format("calculus = {}\ngeometry = \"{}\"\n", medium.alpha_,
                                     geometries[static_cast<std::size_t>(medium.dimensions - 1)]);
      const auto [from, width] = medium.start_;
      if (!medium.is_particle) return text;
      if (width == 0) return text + fmt::format("start = {}\n", x(from));
      return text + fmt::format("start = {{ density = \"1 + {}\", x = {} }}\n", s(),
                                span(from, from + width));
    }

    std::string wall(std::size_t end) const {
      const Side& side = medium.sides_[end];
      if (medium.is_ring) return "\"periodic\"";
      if (medium.is_unbounded && end == 1) return "\"unbounded\"";
      if (side.is_outflow) return "\"outflow\"";
      std::vector<std::string> keys;
      if (std::isfinite(side.reactivity) && side.inflow == 0)
        keys.push_back(fmt::format("reactivity = {}", side.reactivity * speed()));
      if (side.inflow != 0)
        keys.push_back(fmt::format("inflow = {}", side.inflow * speed() * wording.from_walls));
      if (side.concentration != 0) {
        keys.push_back(fmt::format("concentration = {}, partition = {}",
                                   side.concentration * wording.from_walls, side.partition));
      }
      if (side.volume != 0) {
        keys.push_back(
            fmt::format("volume = {}", side.volume * std::pow(unit(), medium.dimensions)));
      }
      if (side.reactivity == 0 && side.inflow == 0) return "\"reflecting\"";
      return keys.empty() ? "\"absorbing\"" : fmt::format("{{ {} }}", fmt::join(keys, ", "));
    }

    std::string walls() const {
      const std::size_t left = wording.length > 0 ? 0 : 1;
      std::string text =
          fmt::format("[walls]\nleft = {}\nright = {}\n", wall(left), wall(1 - left));
      for (std::size_t i = 1; i < medium.layers_.size(); ++i) {
        const Slice& slice = medium.layers_[i];
        if (slice.permeability == 0) continue;
        // A permeability acts on the concentration of the left side, which a mirror changes.
        const double partition =
            left == 0 ? 1 : weight(medium.layers_[i - 1], edge(i)) / weight(slice, edge(i));
        text += fmt::format("[[membrane]]\nx = {}\npermeability = {}\n", x(edge(i)),
                            slice.permeability * speed() * partition);
      }
      return text;
    }

    static double value(const Slice& slice, const Wave& wave, double at) {
      const double z = (at - slice.centre) / slice.width;
      const std::array shapes{std::sin(3 * at), std::abs(z), std::exp(-z * z)};
      return wave.level + wave.swing * shapes[static_cast<std::size_t>(slice.shape)];
    }

    std::string shape(const Slice& slice) const {
      if (slice.shape == Shape::sine) return fmt::format("sin(3*{})", s());
      const std::string z = fmt::format("(({} - {})/{})", s(), slice.centre, slice.width);
      return slice.shape == Shape::kink ? "abs" + z : "exp(-" + z + "^2)";
    }

    double weight(const Slice& slice, double at) const {
      const double factor = std::pow(at - edge(0), slice.vanishing);
      return std::pow(factor * value(slice, slice.diffusivity, at), medium.alpha_ - 1) *
             std::exp(-value(slice, slice.potential, at));
    }

    std::string formula(const Slice& slice, Wave Slice::*key, double factor) const {
      const Wave& wave = slice.*key;
      std::string text = fmt::format("{}", wave.level * factor);
      if (wave.swing != 0) text += fmt::format(" + ({})*{}", wave.swing * factor, shape(slice));
      if (slice.vanishing != 0 && key == &Slice::diffusivity) {
        text = fmt::format("({})*((x - ({}))/({}))^{}", text, x(edge(0)), wording.length,
                           slice.vanishing);
      }
      if (medium.force_ != 0 && key == &Slice::potential && !wording.force_as_drift)
        text += fmt::format(" - ({})*{}", medium.force_, s());
      if (medium.force_ != 0 && key == &Slice::drift && wording.force_as_drift) {
        text += fmt::format(" + ({})*({})", medium.force_ * factor,
                            formula(slice, &Slice::diffusivity, 1));
      }
      return text;
    }

    /// For the layers from `first` to `last`, as one.
    std::string profile(std::size_t first, std::size_t last, Wave Slice::*key,
                        double factor) const {
      const Slice& slice = medium.layers_[first];
      if (slice.is_table && key == &Slice::diffusivity) {
        const std::array shares{0.0, 0.25, 0.5, slice.table_jumps ? 0.5 : 0.6, 0.75, 1.0};
        std::array<double, 6> places{};
        std::array<double, 6> values{};
        for (std::size_t k = 0; k < places.size(); ++k) {
          const std::size_t row = wording.length > 0 ? k : 5 - k;
          const double at = std::lerp(edge(first), edge(first + 1), shares[row]);
          places[k] = x(at);
          values[k] = factor * value(slice, slice.diffusivity, at) * (row == 3 ? 0.4 : 1);
        }
        return fmt::format("{{ x = [{}], values = [{}] }}", fmt::join(places, ", "),
                           fmt::join(values, ", "));
      }
      std::string text =
          wording.idle_time && key == &Slice::potential && first == 0 ? "0*t + (" : "(";
      for (std::size_t i = first; i < last; ++i) {
        text +=
            fmt::format("x < {} ? {} : ", x(edge(i + 1)), formula(medium.layers_[i], key, factor));
      }
      return '"' + text + formula(medium.layers_[last], key, factor) + ")\"";
    }

    std::string layer(std::size_t first, std::size_t last) const {
      std::string text = fmt::format("[[layer]]\nx = {}\n", span(edge(first), edge(last + 1)));
      const auto add = [&](const char* name, Wave Slice::*key, double factor) {
        text += fmt::format("{} = {}\n", name, profile(first, last, key, factor));
      };
      add("diffusivity", &Slice::diffusivity, unit() * speed());
      add("drift", &Slice::drift, wording.length / wording.time);
      add("potential", &Slice::potential, 1);
      add("decay", &Slice::decay, 1 / wording.time);
      if (medium.is_particle) return text;
      add("initial", &Slice::initial, wording.from_within);
      add("source", &Slice::source, wording.from_within / wording.time);
      return text;
    }

    std::string layers() const {
      const std::size_t count = medium.layers_.size();
      if (wording.joins_layers) return layer(0, count - 1);
      std::string text;
      for (std::size_t k = 0; k < count; ++k) {
        const std::size_t i = wording.length > 0 ? k : count - 1 - k;
        text += layer(i, i);
      }
      return text;
    }
  };

  Dice dice_;
  double alpha_ = 0;
  double force_ = 0;  ///< −dU/ds, throughout
  std::vector<Slice> layers_;
  std::array<Side, 2> sides_{};
  std::array<double, 2> start_{};  ///< where it begins, and its width
};

}  // namespace skewdiff::testing
