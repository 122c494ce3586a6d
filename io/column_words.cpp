#include "io/column_words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <vector>

#include "model/text.hpp"

namespace skewdiff {
namespace {

struct ColumnKind {
  std::string_view stem;  ///< the name, less a layer's number and a wall
  const char* quantity;
  const char* legend;  ///< before the layer and the wall
  bool may_be_log;
  bool is_usual;
};

constexpr const char* probability_words = "probability";

constexpr auto column_kinds = std::to_array<ColumnKind>({
    {"flux", "outward flux J", "", true, true},
    {"fpt", "first-passage density", "", true, false},
    {"absorbed", probability_words, "absorbed", false, true},
    {"survival", probability_words, "still inside", false, true},
    {"decayed", probability_words, "decayed", false, true},
    {"mass", probability_words, "inside", false, true},
    {"mass_on_interfaces", probability_words, "on interface sites", false, true},
    {"reservoir", "reservoir concentration", "", false, true},
    {"mean_x", "mean position ⟨x⟩", "", false, true},
    {"variance_x", "spread in x²", "variance", true, true},
    {"msd", "spread in x²", "mean squared displacement", true, true},
    {"density", "density ρ", "", false, true},
    {"concentration", "concentration c", "", false, true},
    {"probability", "exit probability", "", false, true},
    {"decay_probability", "exit probability", "decay", false, true},
    {"escape_probability", "exit probability", "escape", false, true},
    {"stationary_mass", "stationary share", "", false, true},
    {"mean_time", "mean time ⟨T⟩", "", true, true},
    {"decay_mean_time", "mean time ⟨T⟩", "decay", true, false},
    {"time_variance", "variance of the time", "", true, false},
    {"time_in_layer", "mean time in a layer", "", true, false},
    {"time_fraction", "fraction of the time", "f", false, false},
    {"mean_path_fraction", "fraction of the time", "φ", false, false},
    {"slowest_rate", "slowest rate λ", "", true, false},
    {"permeability", "permeability P", "", true, false},
    {"steady_flux", "steady outward flux J", "", false, true},
    {"lag_time", "lag time", "", false, true},
    {"steady_mass", "steady amount", "", false, false},
    {"drift_velocity", "drift velocity v", "", false, true},
    {"effective_diffusivity", "effective diffusivity D", "", true, true},
    {"unfinished", "share that was stopped", "", false, false},
});

struct KeyWords {
  std::string_view key;
  const char* words;
  const char* symbol;
};

constexpr auto key_words = std::to_array<KeyWords>({
    {"t", "time", "t"},
    {"x", "position", "x"},
    {"calculus", "calculus", "α"},
    {"start", "start", "x₀"},
    {"viscosity", "viscosity", "η"},
    {"diffusivity", "diffusivity", "D"},
    {"drift", "drift", "v"},
    {"potential", "potential", "U"},
    {"decay", "decay rate", "k"},
    {"source", "source", "q"},
    {"permeability", "permeability", "P"},
    {"reactivity", "reactivity", "h"},
    {"concentration", "concentration", "C"},
});

const KeyWords* known_key(std::string_view key) {
  const auto* found = std::ranges::find(key_words, key, &KeyWords::key);
  return found == key_words.end() ? nullptr : found;
}

bool is_whole_number(std::string_view text) {
  return !text.empty() && text.find_first_not_of("0123456789") == std::string_view::npos;
}

void append_phrase(std::string& text, std::string_view phrase) {
  if (!phrase.empty()) text.append(text.empty() ? "" : ", ").append(phrase);
}

}  // namespace

ColumnWords words_for(std::string_view column, bool has_amounts) {
  std::string_view stem = column;
  const auto last_part = [&] { return stem.substr(stem.rfind('_') + 1); };
  std::string wall;
  if (stem.ends_with("_left") || stem.ends_with("_right")) {
    wall = fmt::format("{} wall", last_part());
    stem = stem.substr(0, stem.rfind('_'));
  }
  std::string layer;
  if (is_whole_number(last_part())) {
    layer = fmt::format("layer {}", last_part());
    stem = stem.substr(0, stem.rfind('_'));
  }
  const auto* kind = std::ranges::find(column_kinds, stem, &ColumnKind::stem);
  if (kind == column_kinds.end()) return {std::string(column), ""};
  ColumnWords words{kind->quantity, stem == "mass" && !layer.empty() ? "" : kind->legend,
                    kind->may_be_log, kind->is_usual};
  if (has_amounts && words.quantity == probability_words) words.quantity = "amount";
  if (column == "mean_time") words.legend = "all exits";
  append_phrase(words.legend, layer);
  append_phrase(words.legend, wall);
  return words;
}

std::string axis_words(std::string_view key) {
  const std::vector<std::string_view> parts = split(key, '.');
  if (parts.size() == 2 && parts[0] == "parameters") return fmt::format("parameter {}", parts[1]);
  const KeyWords* known = known_key(parts.back());
  if (known == nullptr || (parts.size() != 1 && parts.size() != 3)) {
    std::string words(key);
    std::ranges::replace_if(
        words, [](char c) { return c == '.' || c == '_'; }, ' ');
    return words;
  }
  std::string words = fmt::format("{} {}", known->words, known->symbol);
  if (parts.size() == 1) return words;
  return parts[0] == "walls" ? fmt::format("{} at the {} wall", words, parts[1])
                             : fmt::format("{} of {} {}", words, parts[0], parts[1]);
}

std::string symbol_for(std::string_view key) {
  const std::vector<std::string_view> parts = split(key, '.');
  if (parts.size() == 2 && parts[0] == "parameters") return std::string(parts[1]);
  const KeyWords* known = known_key(parts.back());
  if (known != nullptr && parts.size() == 1) return known->symbol;
  if (known == nullptr || parts.size() != 3) return axis_words(key);
  if (!is_whole_number(parts[1])) return fmt::format("{} {}", parts[1], known->symbol);
  constexpr std::array subscripts{"₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉"};
  std::string symbol = known->symbol;
  for (const char digit : parts[1]) symbol += subscripts.at(static_cast<std::size_t>(digit - '0'));
  return symbol;
}

}  // namespace skewdiff
