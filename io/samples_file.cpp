#include <algorithm>
#include <array>
#include <cmath>
#include <skewdiff/io/samples_file.hpp>
#include <skewdiff/model/limits.hpp>

#include "io/cells.hpp"
#include "io/data_file.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

constexpr std::string_view allowed_walls = "allowed: left, right, none, or L, R, N, or -1, +1, 0";

std::optional<double> wall_named(std::string_view text) {
  const std::string word = lower_case(text.substr(0, 16));
  if (word == "left" || word == "l") return exit_wall::left;
  if (word == "right" || word == "r") return exit_wall::right;
  if (word == "none" || word == "n" || word == "censored") return exit_wall::none;
  const auto number = parse_cell(text);
  return number && (*number == 0 || std::abs(*number) == 1) ? number : std::nullopt;
}

struct Choice {
  std::size_t time;
  std::size_t outcome;  ///< the wall or the position
  bool has_exits;
};

Choice choose_columns(const DataFile& file, const ColumnMap& columns) {
  constexpr auto roles = std::to_array<std::string_view>({"time", "wall", "t", "x"});
  for (const auto& [role, column] : columns) {
    if (std::ranges::find(roles, role) == roles.end())
      refuse("--map {} is unknown; {}", in_quotes(role), alternatives(role, roles));
  }
  if (columns.contains("wall") && columns.contains("x"))
    refuse("--map takes wall for exits or x for positions, not both");
  const auto first_of =
      [&](std::initializer_list<const char*> names) -> std::optional<std::size_t> {
    for (const char* name : names) {
      if (columns.contains(name)) return file.resolve(columns.at(name));
    }
    for (const char* name : names) {
      if (const auto found = file.find(name)) return found;
    }
    return std::nullopt;
  };
  const auto wall = columns.contains("x") ? std::nullopt : first_of({"wall", "side", "exit_wall"});
  const auto outcome = wall ? wall : first_of({"x", "position"});
  const auto time = wall ? first_of({"time", "t", "exit_time", "fpt"}) : first_of({"t", "time"});
  if (!time || !outcome) {
    refuse(
        "{} has {}; exits need time and wall, and positions need t and x. Name them, or give --map "
        "time=1,wall=2 or --map t=1,x=2",
        file.name(), file.describe_columns());
  }
  return {*time, *outcome, wall.has_value()};
}

/// Some engines write 0 for left and 1 for right, while here 0 is a walker that was stopped.
void check_zero_is_none(const Table& samples, const std::string& name) {
  const std::vector<double>& times = samples["time"];
  const std::vector<double>& walls = samples["wall"];
  if (std::ranges::find(walls, exit_wall::left) != walls.end()) return;
  const double last = std::ranges::max(times);
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (walls[i] != exit_wall::none || times[i] == last) continue;
    refuse("{} has the walls 0 and 1 only, so 0 may mean left or none; write left, right and none",
           name);
  }
}

}  // namespace

double parse_wall(std::string_view text) {
  const auto wall = wall_named(trim(text));
  if (!wall) refuse("{} is not a wall; {}", in_quotes(text), allowed_walls);
  return *wall;
}

Table load_samples(const std::filesystem::path& path, const ColumnMap& columns) {
  DataFile file(path);
  // Two columns without names, the second of words, can only be exits.
  const bool is_bare =
      columns.empty() && file.width() == 2 && !file.has_names() && !file.is_numeric(1);
  const Choice choice = is_bare ? Choice{0, 1, true} : choose_columns(file, columns);
  Table samples{
      .columns = {{choice.has_exits ? "time" : "t", {}}, {choice.has_exits ? "wall" : "x", {}}}};
  auto& times = samples.columns[0].values;
  auto& outcomes = samples.columns[1].values;
  bool has_zero = false;
  while (file.next_row()) {
    if (times.size() == limits::sample_rows)
      file.reject(fmt::format("samples may have up to {} rows", limits::sample_rows));
    times.push_back(file.finite_number(choice.time));
    if (times.back() < 0) file.reject(fmt::format("the time {} is negative", times.back()));
    if (!choice.has_exits) {
      outcomes.push_back(file.number(choice.outcome));
      if (std::isinf(outcomes.back()))
        file.reject("x is infinite; write nan for a walker that has left");
      continue;
    }
    const std::string_view cell = file.text(choice.outcome);
    const auto wall = wall_named(cell);
    if (!wall) file.reject(fmt::format("{} is not a wall; {}", in_quotes(cell), allowed_walls));
    outcomes.push_back(*wall);
    has_zero = has_zero || cell.starts_with('0');
  }
  if (has_zero) check_zero_is_none(samples, file.name());
  return samples;
}

}  // namespace skewdiff
