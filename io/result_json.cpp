#include "io/result_json.hpp"

#include <cmath>
#include <skewdiff/model/version.hpp>

#include "io/problem_text.hpp"
#include "io/spelling.hpp"

namespace skewdiff {
namespace {

void add(JsonObject& json, std::string_view key, const std::optional<double>& value) {
  if (!value) return;
  // In an unbounded medium a mean time may be infinite, which null would not say.
  if (std::isinf(*value)) {
    json.text(key, *value > 0 ? "inf" : "-inf");
  } else {
    json.number(key, *value);
  }
}

void add(JsonObject& json, std::string_view key, const std::vector<double>& values) {
  if (!values.empty()) json.numbers(key, values);
}

JsonObject describe_wall(const WallSummary& wall) {
  JsonObject json;
  json.number("probability", wall.probability);
  add(json, "mean_time", wall.mean_time);
  add(json, "time_variance", wall.time_variance);
  add(json, "time_in_layer", wall.time_in_layer);
  return json;
}

JsonObject describe_values(const SummaryValues& values) {
  JsonObject json;
  if (values.left && values.right) {
    json.object("walls", JsonObject()
                             .object("left", describe_wall(*values.left))
                             .object("right", describe_wall(*values.right)));
  }
  add(json, "unfinished", values.unfinished);
  add(json, "mean_time", values.mean_time);
  add(json, "time_fraction", values.time_fraction);
  add(json, "mean_path_fraction", values.mean_path_fraction);
  add(json, "slowest_rate", values.slowest_rate);
  add(json, "stationary_mass", values.stationary_mass);
  add(json, "permeability", values.permeability);
  return json;
}

}  // namespace

JsonObject describe(const Options& options) {
  JsonObject json;
  json.text("model", name_of(options.model));
  if (is_lattice(options.model))
    json.text("clock", name_of(options.clock.value_or(Clock::discrete)));
  if (options.walkers) {
    json.raw("walkers", std::to_string(*options.walkers));
    if (options.seed) json.raw("seed", std::to_string(*options.seed));
    json.text("waits", name_of(options.waits));
    add(json, "until", options.until);
  } else {
    json.text("method", name_of(options.method)).text("integrator", name_of(options.integrator));
    json.number("tol", tolerance_of(options)).raw("tails", options.tails ? "true" : "false");
    if (options.cells) json.raw("cells", std::to_string(*options.cells));
  }
  if (!options.columns.empty()) json.texts("columns", options.columns);
  return json;
}

JsonObject provenance(std::string_view problem_json, const JsonObject& options,
                      const Diagnostics& diagnostics) {
  JsonObject json;
  json.text("version", version()).raw("problem", problem_json).object("options", options);
  json.number("seconds", diagnostics.seconds)
      .number("error_estimate", diagnostics.error_estimate)
      .text("method", diagnostics.method);
  if (!diagnostics.warnings.empty()) json.texts("warnings", diagnostics.warnings);
  return json;
}

JsonObject describe(std::span<const FileAccount> accounts, const std::filesystem::path& folder) {
  std::vector<JsonObject> files;
  for (const FileAccount& account : accounts) {
    std::error_code ignored;
    const bool has_path = std::filesystem::exists(account.file, ignored);
    const std::string path =
        has_path ? std::filesystem::absolute(account.file).string() : account.file;
    JsonObject& json = files.emplace_back();
    json.text("file", has_path ? path_from(folder, path) : path).text("path", path);
    json.number("crc32", account.crc32).number("rows", static_cast<double>(account.rows));
    if (account.rows_commented_out > 0)
      json.number("rows_commented_out", static_cast<double>(account.rows_commented_out));
    std::vector<double> numbers;
    std::vector<std::string> names;
    for (const auto& [number, name] : account.columns) {
      numbers.push_back(static_cast<double>(number));
      names.push_back(name);
    }
    json.numbers("columns", numbers).texts("names", names);
  }
  JsonObject json;
  if (!files.empty()) json.objects("files", files);
  return json;
}

JsonObject describe(const Table& table) {
  JsonObject columns;
  for (const Column& column : table.columns) {
    if (column.name == "wall") {
      std::vector<std::string> names;
      names.reserve(column.values.size());
      for (const double wall : column.values) names.emplace_back(wall_name(wall));
      columns.texts(column.name, names);
    } else {
      columns.numbers(column.name, column.values);
    }
  }
  return JsonObject().object("columns", columns);
}

JsonObject describe(const Summary& summary) {
  JsonObject json = describe_values(summary);
  if (summary.standard_error)
    json.object("standard_error", describe_values(*summary.standard_error));
  return json;
}

}  // namespace skewdiff
