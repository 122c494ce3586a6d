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
    if (is_unbounded) layers_.push_back({.diffusivity = {dice_.log_between(0.1, 3)}});
    start_ = {std::lerp(edges.front(), edges.back(), dice_.between(0.05, 0.6)),
              dice_.below(3) == 0 ? dice_.between(0.05, 0.3) * (edges.back() - edges.front()) : 0};
  }

  bool has_table() const { return std::ranges::any_of(layers_, &Slice::is_table); }

  std::string text(const Wording& wording = {}) const {
    const Writer writer{*this, wording};
    return writer.head() + writer.walls() + writer.layers();
  }

  int dimensions = 1;
  bool is_particle = false;
  bool is_ring = false;
  bool is_unbounded = false;  ///< a constant layer follows the last edge
  std::vector<double> edges;

 private:
  /// level + swing · sin(3s).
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
    bool is_table = false;    ///< the diffusivity is given at five rows
    double permeability = 0;  ///< of a membrane at its left edge, if above 0
  };

  struct Side {
    double reactivity = HUGE_VAL;
    double concentration = 0;
    double partition = 1;
    double volume = 0;
    double inflow = 0;
  };

  double sometimes(std::size_t one_in, double value) {
    return dice_.below(one_in) == 0 ? value : 0;
  }

  void add_layer() {
    const double width = dice_.log_between(0.2, 2);
    const double diffusivity = dice_.log_between(0.05, 5);
    const auto wave = [&](std::size_t one_in, double low, double high) {
      const double level = sometimes(one_in, dice_.between(low, high));
      return Wave{level, sometimes(3, 0.7 * level)};
    };
    Slice slice{.diffusivity = wave(1, diffusivity, diffusivity),
                .drift = wave(2, -8 * diffusivity / width, 8 * diffusivity / width),
                .potential = wave(2, -2, 2),
                .decay = wave(4, 0.1, 3),
                .initial = wave(layers_.empty() ? 1 : 2, 0.2, 2),
                .source = wave(3, 0.1, 1)};
    slice.is_table = slice.diffusivity.swing != 0 && dice_.below(2) == 0;
    if (!layers_.empty()) slice.permeability = sometimes(3, dice_.log_between(0.05, 5));
    layers_.push_back(slice);
    edges.push_back(edges.back() + width);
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

    static double value(const Wave& wave, double at) {
      return wave.level + wave.swing * std::sin(3 * at);
    }

    double weight(const Slice& slice, double at) const {
      return std::pow(value(slice.diffusivity, at), medium.alpha_ - 1) *
             std::exp(-value(slice.potential, at));
    }

    std::string formula(const Slice& slice, Wave Slice::*key, double factor) const {
      const Wave& wave = slice.*key;
      std::string text = fmt::format("{}", wave.level * factor);
      if (wave.swing != 0) text += fmt::format(" + ({})*sin(3*{})", wave.swing * factor, s());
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
        std::array<double, 5> places{};
        std::array<double, 5> values{};
        for (std::size_t k = 0; k < places.size(); ++k) {
          const double at = std::lerp(edge(first), edge(first + 1),
                                      static_cast<double>(wording.length > 0 ? k : 4 - k) / 4);
          places[k] = x(at);
          values[k] = factor * value(slice.diffusivity, at);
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
