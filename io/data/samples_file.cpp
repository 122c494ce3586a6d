#include <algorithm>
#include <cmath>
#include <skewdiff/io/samples_file.hpp>

#include "io/data/arrangement.hpp"
#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// Data whose columns are taken as they stand: t, the `required` ones, and the `measured` ones,
/// each with its standard error if there is one.
Table read_plain(Arrangement& data, std::string_view kind, const std::vector<std::string>& required,
                 const std::vector<std::string>& measured) {
  Rows& rows = data.rows();
  const auto time = data.take_time({"t", "time"});
  std::vector<std::string> names{"t"};
  std::vector<std::size_t> columns;
  const auto take = [&](const std::string& name) {
    const auto column = data.roles().take({name});
    if (!column) return false;
    names.push_back(name);
    columns.push_back(*column);
    return true;
  };
  for (const std::string& name : required) {
    if (take(name)) continue;
    refuse("{0} is read as {1}, which needs the column {2}; name it with --map {2}=COLUMN",
           rows.name(), kind, name);
  }
  for (const std::string& name : measured) {
    if (take(name)) take(name + "_se");
  }
  data.begin(kind, names);
  std::vector<double> row(names.size());
  while (data.next_row()) {
    row.front() = data.time_in(time);
    for (std::size_t i = 0; i < columns.size(); ++i) {
      // The outermost bins of a histogram may be open.
      const bool is_edge = names[i + 1] == "x_low" || names[i + 1] == "x_high";
      row[i + 1] = is_edge ? rows.number(columns[i]) : rows.finite_number(columns[i]);
    }
    data.add(row);
  }
  return data.finish();
}

Table arranged(Rows& rows, const Problem& problem, DataOptions options) {
  // Without names, one column can only be times, and two with words in the second only exits.
  if (!rows.has_names() && !options.wide && !options.map.contains("time") &&
      !options.map.contains("t") && !options.map.contains("x")) {
    if (rows.width() == 1) options.map[options.at ? "x" : "time"] = "1";
    if (rows.width() == 2 && !rows.is_numeric(1))
      options.map.insert({{"time", "1"}, {"wall", "2"}});
  }
  Arrangement data(rows, problem, options);
  if (options.wide) return read_wide(data);
  const Roles& roles = data.roles();
  if (roles.is_mapped("wall") && roles.is_mapped("x"))
    refuse("--map takes wall for exits or x for positions, not both");
  const std::vector<std::string> curves = roles.curve_columns();
  const bool has_place = roles.find({"x", "y", "z", "r", "radius", "position"}).has_value();

  // What the map names goes before what the header does.
  if (roles.is_mapped("wall")) return read_exits(data);
  if (!curves.empty() && roles.is_mapped(curves.front()))
    return read_plain(data, "a curve", {}, curves);
  if (roles.find({"x_low", "x_high"}) || (has_place && roles.find({"count"})))
    return read_plain(data, "a histogram", {"x_low", "x_high", "count"}, {});
  if (roles.find({"density", "concentration"}) && (has_place || curves.empty()))
    return read_plain(data, "a profile", {"x"}, {"density", "concentration"});
  if (!roles.is_mapped("x") && roles.find({"wall", "side", "exit_wall"})) return read_exits(data);
  if (has_place) return read_positions(data);
  if (!curves.empty()) return read_plain(data, "a curve", {}, curves);
  const bool is_alone = rows.width() == (roles.find({"walker", "id"}) ? 2 : 1);
  if (roles.is_mapped("time") || roles.find({"exit_time", "fpt"}) ||
      (is_alone && roles.find({"time", "t", "step", "steps"})))
    return read_exits(data);
  data.refuse_unknown_columns();
}

}  // namespace

Table load_data(const std::filesystem::path& path, const Problem& problem,
                const DataOptions& options, FileAccount* account) {
  const std::unique_ptr<Rows> rows = open_rows(path);
  Table data = arranged(*rows, problem, options);
  if (account) *account = rows->account();
  return data;
}

Table arrange_data(const Table& columns, const Problem& problem, const DataOptions& options,
                   const TextColumns& words) {
  return arranged(*table_rows(columns, words), problem, options);
}

Table join_data(std::vector<Table> parts) {
  if (parts.empty()) refuse("there are no data");
  Table whole = std::move(parts.front());
  for (Table& part : std::span(parts).subspan(1)) {
    if (!std::ranges::equal(whole.columns, part.columns, {}, &Column::name, &Column::name))
      refuse("the data differ in their columns; give those of one kind at a time");
    if (whole.has("walker") && whole.rows() > 0 && part.rows() > 0) {
      const double shift = std::ranges::max(whole["walker"]) - std::ranges::min(part["walker"]) + 1;
      for (double& walker : std::ranges::find(part.columns, "walker", &Column::name)->values)
        walker += shift;
    }
    std::vector<std::string> warnings = whole.diagnostics.warnings;
    warnings.insert(warnings.end(), part.diagnostics.warnings.begin(),
                    part.diagnostics.warnings.end());
    whole.append(part);
    whole.diagnostics.warnings = std::move(warnings);
  }
  return whole;
}

Table load_samples(const std::filesystem::path& path, const ColumnMap& columns) {
  return load_data(path, Problem{}, {.map = columns});
}

}  // namespace skewdiff
