#include "io/data/wall_labels.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "io/cells.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

using NamedWall = std::pair<std::string_view, double>;

constexpr auto outcome_names = std::to_array<NamedWall>({{"left", exit_wall::left},
                                                         {"right", exit_wall::right},
                                                         {"none", exit_wall::none},
                                                         {"decayed", exit_wall::decayed}});

constexpr auto outcome_aliases = std::to_array<NamedWall>({{"l", exit_wall::left},
                                                           {"r", exit_wall::right},
                                                           {"n", exit_wall::none},
                                                           {"censored", exit_wall::none}});

}  // namespace

bool is_outcome_name(std::string_view role) {
  return std::ranges::count(outcome_names, role, &NamedWall::first) > 0;
}

bool WallLabels::Label::matches(std::string_view cell) const {
  if (!number) return cell.size() == text.size() && lower_case(cell) == text;
  const auto value = parse_cell(cell);
  return value && (*value == *number || (std::isnan(*value) && std::isnan(*number)));
}

WallLabels::WallLabels(const ColumnMap& map) {
  for (const auto& [name, wall] : outcome_names) {
    const auto label = map.find(std::string(name));
    if (label == map.end()) continue;
    const std::string& text = label->second;
    if (std::ranges::any_of(given_, [&](const Label& other) { return other.matches(text); }))
      refuse("--map gives {} for two outcomes", in_quotes(text));
    given_.push_back({lower_case(text), parse_cell(text), wall});
  }
}

bool WallLabels::has_code() const {
  return std::ranges::count(given_, exit_wall::none, &Label::wall) > 0;
}

bool WallLabels::is_code(std::string_view cell) const {
  const auto code = std::ranges::find(given_, exit_wall::none, &Label::wall);
  return code != given_.end() && code->matches(cell);
}

std::optional<double> WallLabels::wall_of(std::string_view cell) {
  for (const auto& [text, wall] : seen_) {
    if (text == cell) return wall;
  }
  const auto wall = look_up(cell);
  if (wall && seen_.size() < 16) seen_.emplace_back(cell, *wall);
  return wall;
}

std::optional<double> WallLabels::look_up(std::string_view cell) {
  for (const Label& label : given_) {
    if (label.matches(cell)) return label.wall;
  }
  const std::string word = lower_case(cell.substr(0, 16));
  for (const auto& names : {outcome_names, outcome_aliases}) {
    const auto* const found = std::ranges::find(names, word, &NamedWall::first);
    if (found != names.end()) return found->second;
  }
  // The usual numbers hold only where the map has no other: beside left=0 and right=1, a −1 is a
  // mistake.
  const auto number = parse_cell(cell);
  if (!number || (*number != 0 && std::abs(*number) != 1) ||
      std::ranges::count(given_, *number, &Label::wall) > 0)
    return std::nullopt;
  has_guessed_zero_ = has_guessed_zero_ || *number == 0;
  return *number + 0.0;  // not −0
}

double parse_wall(std::string_view text) {
  const auto wall = WallLabels({}).wall_of(trim(text));
  if (!wall) {
    refuse("{} is not a wall; allowed: left, right, none, decayed, or L, R, N, or -1, +1, 0",
           in_quotes(text));
  }
  return *wall;
}

}  // namespace skewdiff
