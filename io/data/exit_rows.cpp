#include <algorithm>
#include <cmath>

#include "io/cells.hpp"
#include "io/data/arrangement.hpp"
#include "io/data/wall_labels.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

/// For times that come without a wall.
double only_fate(const Problem& problem, const Rows& rows) {
  std::vector<double> fates;
  if (problem.left_wall.is_open()) fates.push_back(exit_wall::left);
  if (problem.right_wall.is_open()) fates.push_back(exit_wall::right);
  if (problem.has_decay()) fates.push_back(exit_wall::decayed);
  if (fates.size() != 1) {
    refuse(
        "{} has times but no walls, and the problem has {} to leave; name the column with --map "
        "wall=COLUMN, or for positions with --map x=COLUMN",
        rows.name(), fates.empty() ? "no way" : "several ways");
  }
  return fates.front();
}

/// Looks ahead for the other labels, so that the advice fits the file.
[[noreturn]] void refuse_label(Rows& rows, std::size_t column, std::vector<std::string> labels) {
  const std::string place = rows.place();
  const std::string unknown(rows.text(column));
  labels.push_back(unknown);
  for (int row = 0; row < 1000 && labels.size() < 4 && rows.next_row(); ++row) {
    if (std::ranges::count(labels, rows.text(column)) == 0) labels.emplace_back(rows.text(column));
  }
  std::ranges::sort(labels);
  const bool is_plain = labels.size() == 2 && std::ranges::all_of(labels, [](const auto& label) {
                          return lower_case(label).find_first_not_of(
                                     "abcdefghijklmnopqrstuvwxyz0123456789_+-.") == label.npos;
                        });
  refuse(
      "{}, {}: {} is not a wall; allowed: left, right, none, or L, R, N, or -1, +1, 0. Say what "
      "the labels mean with --map {}",
      rows.name(), place, in_quotes(unknown),
      is_plain ? fmt::format("left={},right={} or the reverse", labels[0], labels[1])
               : "left=A,right=B,none=C");
}

/// Some engines write 0 for left and 1 for right, while here 0 is a walker that was stopped.
void check_zero_is_none(const Table& exits, const std::string& name) {
  const std::vector<double>& times = exits["time"];
  const std::vector<double>& walls = exits["wall"];
  if (std::ranges::find(walls, exit_wall::left) != walls.end()) return;
  const double last = std::ranges::max(times);
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (walls[i] != exit_wall::none || times[i] == last) continue;
    refuse(
        "{} has the walls 0 and 1 only, so 0 may mean left or none; give --map left=0,right=1 or "
        "--map none=0",
        name);
  }
}

double exit_time(Rows& rows, std::size_t column) {
  const double time = rows.number(column);
  if (!(time >= 0) || std::isinf(time)) {
    rows.reject(fmt::format(
        "the time {0} is {1}; if it marks a walker that was stopped, give --map none={0} --until T",
        time, time < 0 ? "negative" : "not a finite number"));
  }
  return time;
}

}  // namespace

Table read_exits(Arrangement& data) {
  Rows& rows = data.rows();
  const std::optional<double> until = data.options().until;
  const auto wall_column = data.roles().take({"wall", "side", "exit_wall"});
  const auto time_column = data.take_time({"time", "t", "exit_time", "fpt"});
  data.begin("exits", {"time", "wall"});
  const double lone_wall = wall_column ? 0 : only_fate(data.problem(), rows);
  WallLabels labels(data.options().map);
  const bool has_code = labels.has_code();
  // Many engines number their walls 1 and 2, so only where particles decay may 2 mean that.
  const bool can_decay = data.problem().has_decay() && !data.options().map.contains("decayed");
  std::vector<std::string> seen;
  while (data.next_row()) {
    if (has_code && labels.is_code(rows.text(*time_column))) {
      if (!until) rows.reject("this walker was stopped, but not when; give --until T");
      data.add(std::array{*until, exit_wall::none});
      continue;
    }
    std::optional<double> wall = lone_wall;
    if (wall_column) {
      const std::string_view cell = rows.text(*wall_column);
      wall = labels.wall_of(cell);
      if (!wall && can_decay && parse_cell(cell) == exit_wall::decayed) wall = exit_wall::decayed;
      if (!wall) refuse_label(rows, *wall_column, seen);
      if (seen.size() < 2 && std::ranges::count(seen, cell) == 0) seen.emplace_back(cell);
    }
    const bool is_at_deadline = until && has_code && wall == exit_wall::none;
    const double time = is_at_deadline ? *until : exit_time(rows, *time_column);
    // Without walls, a time that is the deadline itself is how engines mark those they stopped.
    const bool is_late = until && (wall_column ? time > *until : time >= *until);
    data.add(is_late ? std::array{*until, exit_wall::none} : std::array{time, *wall});
  }
  Table exits = data.finish();
  if (labels.has_guessed_zero()) check_zero_is_none(exits, rows.name());
  return exits;
}

}  // namespace skewdiff
