#include <skewdiff/lattice/lattices.hpp>
#include <skewdiff/model/errors.hpp>
#include <skewdiff/model/grid.hpp>
#include <skewdiff/model/version.hpp>
#include <skewdiff/query/questions.hpp>
#include <skewdiff/query/sweep.hpp>

#include "bridge.hpp"
#include "io/result_json.hpp"

// The bridge to the library. python/skewdiff holds the API that users see.

namespace skewdiff {
namespace {

Options make_options(const std::string& model, const std::string& method,
                     const std::string& integrator, const std::optional<std::string>& clock,
                     const std::string& waits) {
  return {.model = parse_model(model),
          .method = parse_method(method),
          .integrator = parse_integrator(integrator),
          .clock = clock ? std::optional(parse_clock(*clock)) : std::nullopt,
          .waits = parse_waits(waits),
          .progress = interruptible()};
}

using Texts = std::vector<std::pair<std::string, std::string>>;
using Functions = std::map<std::string, std::function<double(double)>>;

Source changed(ProblemFile file, const Texts& texts, const Functions& functions) {
  for (const auto& [key, value] : texts) file.set(key, value);
  for (const auto& [key, function] : functions) file.set_profile(key, Profile::function(function));
  return Source(std::move(file));
}

py::tuple tabulate(const std::string& command, const Source& source, const Array& time_array,
                   const Array& x_array, const std::vector<std::pair<std::string, Array>>& vary,
                   const Options& options) {
  const std::vector<double> times = to_vector(time_array);
  const std::vector<double> x = to_vector(x_array);
  std::vector<Column> axes;
  axes.reserve(vary.size());
  for (const auto& [key, values] : vary) axes.push_back({key, to_vector(values)});
  const auto ask = [&](const Problem& problem, const Options& own) {
    if (command == "curves") return curves(problem, times, own);
    if (command == "sample") return sample(problem, times, own);
    return command == "density" ? density(problem, times, x, own) : to_table(summary(problem, own));
  };
  Table table = without_gil([&] {
    if (axes.empty()) return ask(source.problem, options);
    return sweep(
        axes,
        [&](std::span<const double> values, const Options& own) {
          return ask(source.file.problem_at(axes, values), own);
        },
        options);
  });
  const Diagnostics diagnostics = table.diagnostics;
  return py::make_tuple(to_dict(std::move(table)), diagnostics);
}

std::string summary_json(const Source& source, Options options) {
  const Summary result = without_gil([&] { return summary(source.problem, options); });
  options.seed = result.diagnostics.seed;
  return provenance(source.file.json(), describe(options), result.diagnostics)
      .merge(describe(result))
      .str();
}

py::tuple lattice_arrays(const Source& source, const std::string& model) {
  const Chain chain = lattice_chain(source.problem, parse_model(model));
  Table sites{.columns = {{"x", {}}, {"size", {}}, {"start", {}}}};
  for (const Chain::Site& site : chain.sites) {
    sites.columns[0].values.push_back(site.position);
    sites.columns[1].values.push_back(site.size);
    sites.columns[2].values.push_back(site.start);
  }
  const auto diagonals = [](Tridiagonal matrix) {
    return py::make_tuple(to_array(std::move(matrix.lower)), to_array(std::move(matrix.diagonal)),
                          to_array(std::move(matrix.upper)));
  };
  return py::make_tuple(to_dict(std::move(sites)), chain.time_step, diagonals(generator(chain)),
                        diagonals(transition_matrix(chain)));
}

void bind_types(py::module_& module) {
  // InputError is a std::invalid_argument, which becomes ValueError.
  py::register_exception<AccuracyError>(module, "AccuracyError", PyExc_ArithmeticError);
  py::register_exception<OutputError>(module, "OutputError", PyExc_OSError);
  py::class_<Source>(module, "Source")
      .def_static(
          "load",
          [](const std::filesystem::path& path, const Texts& texts, const Functions& functions) {
            return changed(ProblemFile::load(path), texts, functions);
          })
      .def_static("parse",
                  [](const std::string& text, const Functions& functions) {
                    return changed(ProblemFile::parse(text), {}, functions);
                  })
      .def("changed",
           [](const Source& source, const Texts& texts, const Functions& functions) {
             return changed(source.file, texts, functions);
           })
      .def("json", [](const Source& source) { return source.file.json(); });
  py::class_<Options>(module, "Options")
      .def(py::init(&make_options))
      .def_readwrite("tolerance", &Options::tolerance)
      .def_readwrite("tails", &Options::tails)
      .def_readwrite("cells", &Options::cells)
      .def_readwrite("columns", &Options::columns)
      .def_readwrite("walkers", &Options::walkers)
      .def_readwrite("seed", &Options::seed)
      .def_readwrite("until", &Options::until)
      .def_readwrite("threads", &Options::threads);
  py::class_<Diagnostics>(module, "Diagnostics")
      .def_readonly("error_estimate", &Diagnostics::error_estimate)
      .def_readonly("seconds", &Diagnostics::seconds)
      .def_readonly("method", &Diagnostics::method)
      .def_readonly("seed", &Diagnostics::seed)
      .def_readonly("warnings", &Diagnostics::warnings);
}

}  // namespace
}  // namespace skewdiff

PYBIND11_MODULE(_core, module) {
  using namespace skewdiff;
  bind_types(module);
  module.def("version", version);
  module.def("parse_grid", [](const std::string& text) { return to_array(parse_grid(text)); });
  module.def("tabulate", tabulate);
  module.def("summary", summary_json);
  module.def("lattice", lattice_arrays);
  bind_validation(module);
}
