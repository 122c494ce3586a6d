#include "io/result_json.hpp"

#include <cmath>
#include <skewdiff/model/version.hpp>

#include "io/problem_text.hpp"
#include "io/spelling.hpp"
#include "model/default_tolerance.hpp"

namespace skewdiff {
namespace {

/// In an unbounded medium a time may be infinite, which null would not say.
std::string summary_number(double value) {
  if (std::isnan(value)) return "null";
  if (std::isinf(value)) return value > 0 ? R"("inf")" : R"("-inf")";
  std::string digits;
  append_number(digits, value);
  return digits;
}

void add(JsonObject& json, std::string_view key, const std::optional<double>& value) {
  if (value) json.raw(key, summary_number(*value));
}

void add(JsonObject& json, std::string_view key, const std::vector<double>& values) {
  if (values.empty()) return;
  std::string list;
  for (const double value : values)
    list.append(list.empty() ? "[" : ", ").append(summary_number(value));
  json.raw(key, list + "]");
}

void add_wall(JsonObject& walls, std::string_view side, const std::optional<WallSummary>& exits,
              const std::optional<SteadyWall>& steady) {
  JsonObject json;
  if (exits) {
    json.number("probability", exits->probability);
    add(json, "mean_time", exits->mean_time);
    add(json, "time_variance", exits->time_variance);
    add(json, "time_in_layer", exits->time_in_layer);
  }
  if (steady) {
    json.number("steady_flux", steady->steady_flux);
    add(json, "lag_time", steady->lag_time);
  }
  if (exits || steady) walls.object(side, json);
}

JsonObject describe_values(const SummaryValues& values) {
  JsonObject json;
  if (values.left || values.right || values.steady_left || values.steady_right) {
    JsonObject walls;
    add_wall(walls, "left", values.left, values.steady_left);
    add_wall(walls, "right", values.right, values.steady_right);
    json.object("walls", walls);
  }
  if (values.decay) {
    JsonObject decay;
    decay.number("probability", values.decay->probability);
    add(decay, "mean_time", values.decay->mean_time);
    json.object("decay", decay);
  }
  add(json, "escape_probability", values.escape_probability);
  add(json, "unfinished", values.unfinished);
  add(json, "mean_time", values.mean_time);
  add(json, "time_fraction", values.time_fraction);
  add(json, "mean_path_fraction", values.mean_path_fraction);
  add(json, "slowest_rate", values.slowest_rate);
  add(json, "stationary_mass", values.stationary_mass);
  add(json, "permeability", values.permeability);
  add(json, "steady_mass", values.steady_mass);
  add(json, "drift_velocity", values.drift_velocity);
  add(json, "effective_diffusivity", values.effective_diffusivity);
  return json;
}

}  // namespace

Options as_used(Options options, const Diagnostics& diagnostics, bool is_changing) {
  options.seed = diagnostics.seed;
  if (is_changing && !options.tolerance) options.tolerance = changing_tolerance;
  return options;
}

JsonObject describe(const Options& options) {
  JsonObject json;
  json.text("model", name_of(options.model));
  if (is_lattice(options.model))
    json.text("clock", name_of(options.clock.value_or(Clock::discrete)));
  if (options.walkers) {
    json.raw("walkers", std::to_string(*options.walkers));
    if (options.seed) json.raw("seed", std::to_string(*options.seed));
    json.text("waits", name_of(options.waits));
  } else {
    json.text("method", name_of(options.method)).text("integrator", name_of(options.integrator));
    json.number("tol", tolerance_of(options));
    json.raw("tails", options.tails ? "true" : "false");
    if (options.cells) json.raw("cells", std::to_string(*options.cells));
  }
  add(json, "until", options.until);
  if (!options.columns.empty()) json.texts("columns", options.columns);
  return json;
}

JsonObject describe_sources(const ProblemFile& file, std::span<const FileAccount> data,
                            const std::filesystem::path& folder) {
  std::vector<FileAccount> accounts = file.accounts();
  accounts.insert(accounts.end(), data.begin(), data.end());
  return JsonObject().raw("problem", file.json(folder)).merge(describe(accounts, folder));
}

JsonObject provenance(const JsonObject& sources, const JsonObject& options,
                      const Diagnostics& diagnostics) {
  JsonObject json;
  json.text("version", version()).merge(sources).object("options", options);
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
