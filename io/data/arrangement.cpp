#include "io/data/arrangement.hpp"

#include <cmath>
#include <skewdiff/model/limits.hpp>

#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {

Arrangement::Arrangement(Rows& rows, const Problem& problem, const DataOptions& options)
    : rows_(rows), problem_(problem), options_(options), roles_(rows, options.map) {
  for (const auto& [flag, time] : {std::pair{"at", options.at}, {"until", options.until}}) {
    if (time && !std::isfinite(*time))
      refuse("--{} {} is not allowed; it must be finite", flag, *time);
  }
  if (!options.where.empty()) filter_ = row_filter(options.where, rows);
  for (const std::size_t column : filter_.columns) roles_.take_column(column);
  for (const auto& [key, column] : options.by)
    conditions_.push_back(roles_.take_column(rows.resolve(column)));
}

std::optional<std::size_t> Arrangement::take_time(std::initializer_list<std::string_view> names) {
  if (const auto time = roles_.take(names)) {
    if (options_.at) {
      refuse("--at does not apply: {} has its times in column {}; to select one, use --where",
             rows_.name(), rows_.label(*time));
    }
    return time;
  }
  if (options_.at) return std::nullopt;
  const auto steps = roles_.take({"step", "steps", "timestep", "n_steps", "nsteps", "frame"});
  if (steps && !options_.takes_steps) {
    refuse("{} counts steps in column {}; give the length of one with --time-scale DT",
           rows_.name(), rows_.label(*steps));
  }
  if (!steps) {
    refuse("{} has {}, and none is the time; name it with --map {}=COLUMN{}", rows_.name(),
           rows_.describe_columns(), *names.begin(),
           *names.begin() == "t" ? ", or give the time of a snapshot with --at T" : "");
  }
  return steps;
}

double Arrangement::time_in(std::optional<std::size_t> column) {
  if (!column) return *options_.at;
  const double time = rows_.finite_number(*column);
  if (time < 0) rows_.reject(fmt::format("the time {} is negative", time));
  return time;
}

void Arrangement::begin(std::string_view kind, const std::vector<std::string>& names) {
  roles_.check_map_is_used(kind);
  const auto refuse_if = [&](bool is_idle, std::string_view flag) {
    if (is_idle) refuse("{} does not apply: {} is read as {}", flag, rows_.name(), kind);
  };
  refuse_if(options_.until && kind != "exits", "--until");
  refuse_if(options_.at && kind == "exits", "--at");
  refuse_if(!options_.axis.empty() && kind != "positions", "--axis");
  refuse_if(options_.center && kind != "positions", "--center");
  for (const std::string& name : names) result_.columns.push_back({name, {}});
  for (const auto& [key, column] : options_.by) result_.columns.push_back({key, {}});
}

bool Arrangement::next_row() {
  while (rows_.next_row()) {
    if (!filter_.keeps_row || filter_.keeps_row()) return true;
  }
  return false;
}

void Arrangement::add(std::span<const double> values) {
  if (result_.rows() == limits::sample_rows)
    rows_.reject(fmt::format("samples may have up to {} rows", limits::sample_rows));
  auto column = result_.columns.begin();
  for (const double value : values) (column++)->values.push_back(value);
  for (const std::size_t source : conditions_)
    (column++)->values.push_back(rows_.finite_number(source));
}

Table Arrangement::finish() {
  if (result_.rows() == 0 && filter_.keeps_row)
    refuse("--where {} keeps no row of {}", in_quotes(options_.where), rows_.name());
  if (result_.rows() == 0) refuse("there are no samples in {}", rows_.name());
  result_.diagnostics.warnings = rows_.warnings();
  if (std::string unused = roles_.unused(); !unused.empty())
    result_.diagnostics.warnings.push_back(std::move(unused));
  return std::move(result_);
}

void Arrangement::refuse_unknown_columns() const {
  const auto time = roles_.find({"time", "t"});
  std::vector<std::string> guesses;
  for (std::size_t i = 0; i < rows_.width() && guesses.empty(); ++i) {
    if (rows_.is_numeric(i)) guesses.push_back(rows_.label(time.value_or(i)));
  }
  for (std::size_t i = 0; i < rows_.width() && guesses.size() < 2; ++i) {
    if (!guesses.empty() && rows_.label(i) != guesses.front()) guesses.push_back(rows_.label(i));
  }
  guesses.resize(2, "COLUMN");
  refuse(
      "{0} has {1}, which leaves open what it holds. Name the columns, or give:\n"
      "  --map time={2},wall={3}    for exits\n"
      "  --map t={2},x={3}    for positions, or --map x={2} --at T for one snapshot\n"
      "  --map t={2},survival={3}    for a curve, with any column of `curves`\n"
      "  --wide    for the time and then one column for each walker",
      rows_.name(), rows_.describe_columns(), guesses[0], guesses[1]);
}

}  // namespace skewdiff
