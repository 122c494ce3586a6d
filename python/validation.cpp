#include <skewdiff/model/version.hpp>
#include <skewdiff/validation/reproduce.hpp>

#include "bridge.hpp"
#include "io/result_json.hpp"
#include "validation/check_output.hpp"
#include "validation/data_sets.hpp"

namespace skewdiff {
namespace {

/// One set of data, in the standard columns.
struct DataSet {
  Table table;
};

DataSet data_from_arrays(const Source& source,
                         const std::vector<std::pair<std::string, Array>>& columns,
                         const TextColumns& words, const DataOptions& options) {
  Table table;
  for (const auto& [name, values] : columns) table.columns.push_back({name, to_vector(values)});
  return {without_gil([&] { return arrange_data(table, source.problem, options, words); })};
}

/// The sets are used up.
std::vector<Table> tables_of(const std::vector<DataSet*>& sets) {
  std::vector<Table> tables(sets.size());
  std::ranges::transform(sets, tables.begin(), [](DataSet* set) { return std::move(set->table); });
  return tables;
}

CheckOptions make_check_options(const Options& law, double significance,
                                std::optional<double> allow, double time_scale, double time_offset,
                                std::vector<std::string> by) {
  return {law.model,         law.clock,     significance,
          allow.value_or(0), law.progress,  time_scale,
          time_offset,       std::move(by), allow.value_or(CheckOptions().solver_allow)};
}

/// A report in every form: JSON, text, CSV and a figure.
template <class Report>
py::tuple forms_of(const Report& report, JsonObject json) {
  return py::make_tuple(json.merge(describe(report)).str(), to_string(report), to_csv(report),
                        to_dict(figure_of(report)));
}

py::tuple check_sets(const Source& source, const std::vector<DataSet*>& sets,
                     const std::vector<double>& spacings, const CheckOptions& options) {
  JsonObject json;
  json.text("version", version())
      .raw("problem", source.file.json())
      .object("options", describe(options));
  return forms_of(
      without_gil([&] { return check_data_sets(source.file, tables_of(sets), spacings, options); }),
      json);
}

py::tuple fit_sets(const Source& source, const std::vector<DataSet*>& sets,
                   const std::vector<std::tuple<std::string, double, double>>& keys,
                   const CheckOptions& options) {
  std::vector<FreeKey> free;
  free.reserve(keys.size());
  for (const auto& [key, low, high] : keys) free.push_back({key, low, high});
  const FitReport report =
      without_gil([&] { return fit(source.file, join_data(tables_of(sets)), free, options); });
  return forms_of(report, provenance(describe_sources(report.problem, {}, {}), describe(options),
                                     report.diagnostics));
}

py::list claims_of(const std::filesystem::path& folder, bool quick, std::uint64_t seed,
                   int threads) {
  py::list rows;
  for (const Claim& claim : without_gil([&] {
         return reproduce(folder, {quick, seed, threads, interruptible()});
       })) {
    rows.append(py::make_tuple(claim.topic, claim.statement, claim.expected, claim.computed,
                               claim.tolerance, claim.holds()));
  }
  return rows;
}

}  // namespace

void bind_validation(py::module_& module) {
  py::class_<DataOptions>(module, "DataOptions")
      .def(py::init())
      .def_readwrite("map", &DataOptions::map)
      .def_readwrite("at", &DataOptions::at)
      .def_readwrite("until", &DataOptions::until)
      .def_readwrite("wide", &DataOptions::wide)
      .def_readwrite("where", &DataOptions::where)
      .def_readwrite("axis", &DataOptions::axis)
      .def_readwrite("center", &DataOptions::center)
      .def_readwrite("by", &DataOptions::by)
      .def_readwrite("takes_steps", &DataOptions::takes_steps)
      .def_readwrite("follows_walkers", &DataOptions::follows_walkers);
  py::class_<CheckOptions>(module, "CheckOptions").def(py::init(&make_check_options));
  py::class_<DataSet>(module, "DataSet")
      .def_static(
          "load",
          [](const Source& source, const std::filesystem::path& path, const DataOptions& options) {
            return DataSet{without_gil([&] { return load_data(path, source.problem, options); })};
          })
      .def_static("arrange", data_from_arrays);
  module.def("parse_free_key", [](const std::string& text) {
    const FreeKey free = parse_free_key(text);
    return py::make_tuple(free.key, free.low, free.high);
  });
  module.def("check", check_sets);
  module.def("fit", fit_sets);
  module.def("reproduce", claims_of);
}

}  // namespace skewdiff
