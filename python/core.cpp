#include <omp.h>
#include <pthread.h>

#include <mutex>
#include <skewdiff/io/csv.hpp>
#include <skewdiff/lattice/lattices.hpp>
#include <skewdiff/model/errors.hpp>
#include <skewdiff/model/grid.hpp>
#include <skewdiff/model/limits.hpp>
#include <skewdiff/model/version.hpp>
#include <skewdiff/query/questions.hpp>
#include <thread>

#include "bridge.hpp"
#include "io/bulk_warning.hpp"
#include "io/output_file.hpp"
#include "io/result_json.hpp"
#include "io/table_figure.hpp"
#include "query/table_question.hpp"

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
          .progress = interruptible(),
          .notice = warn_now};
}

using Texts = std::vector<std::pair<std::string, std::string>>;
/// For each key a ProfileFunction of _functions.py.
using Functions = std::map<std::string, py::object>;

Profile profile_of(const py::object& function) {
  // These wrappers take the GIL whenever they are called, copied or destroyed.
  const auto on_number = function.attr("on_number").cast<std::function<double(double, double)>>();
  const auto on_array = function.cast<std::function<Array(py::array, double)>>();
  const auto variables = function.attr("variables").cast<std::string>();
  if (variables == "t")
    return Profile::function_of_t([on_number](double t) { return on_number(t, t); });
  const auto evaluate = [on_number, on_array](std::span<const double> x, double t,
                                              std::span<double> values) {
    const py::gil_scoped_acquire gil;
    if (x.size() == 1) {
      values[0] = on_number(x[0], t);
      return;
    }
    const Array result = on_array(to_array({x.begin(), x.end()}), t);
    std::copy_n(result.data(), std::min(result.size(), std::ssize(values)), values.begin());
  };
  return Profile::array_function(evaluate, variables == "xt");
}

Source changed(ProblemFile file, const Texts& texts, const Functions& functions) {
  for (const auto& [key, value] : texts) file.set(key, value);
  for (const auto& [key, function] : functions) file.set_profile(key, profile_of(function));
  return Source(std::move(file));
}

using NamedArrays = std::vector<std::pair<std::string, Array>>;

std::vector<Column> to_columns(const NamedArrays& arrays) {
  std::vector<Column> columns;
  columns.reserve(arrays.size());
  for (const auto& [name, values] : arrays) columns.push_back({name, to_vector(values)});
  return columns;
}

/// It owns what it needs, so that a table can ask for its exact twin later.
TableQuestion make_question(const std::string& command, const Source& source, const Array& times,
                            const Array& x, const NamedArrays& vary) {
  const std::vector<Column> axes = to_columns(vary);
  const auto problem_at = [source, axes](std::span<const double> values) {
    return axes.empty() ? source.problem : source.file.problem_at(axes, values);
  };
  return {command, problem_at, to_vector(times), to_vector(x), axes};
}

/// The provenance in JSON, without the problem.
JsonObject head_of(const Source& source, const Options& options, const Diagnostics& diagnostics) {
  return provenance(JsonObject().raw("problem", "null"),
                    describe(as_used(options, diagnostics, source.problem.changes_in_time())),
                    diagnostics);
}

py::tuple answer_table(const Source& source, const TableQuestion& question,
                       const Options& options) {
  Table table = without_gil([&] { return table_for(question, options); });
  if (table.has("permeability"))
    warn_of_bulk_potential(source.file, question.axes, table.diagnostics);
  const Diagnostics diagnostics = table.diagnostics;
  return py::make_tuple(to_dict(std::move(table)), diagnostics,
                        head_of(source, options, diagnostics).str());
}

std::string summary_json(const Source& source, const Options& options) {
  Summary result = without_gil([&] { return summary(source.problem, options); });
  if (result.permeability) warn_of_bulk_potential(source.file, {}, result.diagnostics);
  return head_of(source, options, result.diagnostics).merge(describe(result)).str();
}

py::dict table_figure(const NamedArrays& columns, std::size_t axes,
                      const std::vector<std::string>& chosen,
                      const std::optional<TableQuestion>& question, const Options& options) {
  Drawing drawing{axes, chosen};
  if (question) {
    drawing.has_amounts = !question->first_problem().is_particle_problem();
    drawing.exact = without_gil([&] { return exact_twin(*question, options); });
  }
  return to_dict(figure_of(Table{to_columns(columns)}, drawing));
}

/// OpenMP ends the whole process if it cannot start a thread, so an unusual number is tried first.
void set_threads(Options& options, int threads) {
  options.threads = threads;
  if (threads <= omp_get_num_procs() || threads > limits::threads) return;
  std::mutex gate;
  std::vector<std::jthread> trial;
  trial.reserve(static_cast<std::size_t>(threads));
  const std::lock_guard closed(gate);
  try {
    while (std::ssize(trial) < threads)
      trial.emplace_back([&gate] { const std::lock_guard passed(gate); });
  } catch (const std::system_error&) {
    throw InputError("--threads asks for more threads than this system can start; give fewer");
  }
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
                          to_array(std::move(matrix.upper)), matrix.first_row_end,
                          matrix.last_row_start);
  };
  return py::make_tuple(to_dict(std::move(sites)), chain.time_step, diagonals(generator(chain)),
                        diagonals(transition_matrix(chain)));
}

/// Messages name flags. These errors name the arguments of Python instead.
void bind_errors(py::module_& module) {
  py::register_exception<OutputError>(module, "OutputError", PyExc_OSError);
  const py::exception<AccuracyError> accuracy_error(module, "AccuracyError", PyExc_ArithmeticError);
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    try {
      if (thrown) std::rethrow_exception(thrown);
    } catch (const InputError& error) {
      PyErr_SetObject(PyExc_ValueError, in_python_terms(error.what()).ptr());
    } catch (const AccuracyError& error) {
      PyErr_SetObject(py::module_::import("skewdiff._core").attr("AccuracyError").ptr(),
                      in_python_terms(error.what()).ptr());
    }
  });
}

void bind_types(py::module_& module) {
  py::class_<Source>(module, "Source")
      .def_static(
          "load",
          [](const std::filesystem::path& path, const Texts& texts, const Functions& functions) {
            return changed(ProblemFile::load(path), texts, functions);
          })
      .def_static("parse",
                  [](const std::string& text, const Texts& texts, const Functions& functions) {
                    return changed(ProblemFile::parse(text), texts, functions);
                  })
      .def("changed",
           [](const Source& source, const Texts& texts, const Functions& functions) {
             return changed(source.file, texts, functions);
           })
      .def("json", [](const Source& source) { return source.file.json(); })
      .def("sources",
           [](const Source& source, const std::optional<std::filesystem::path>& result) {
             return describe_sources(source.file, {}, folder_of_output(result.value_or(""))).str();
           })
      .def_property_readonly("alpha", [](const Source& source) { return source.problem.alpha; });
  py::class_<TableQuestion>(module, "Question").def(py::init(&make_question));
  py::class_<Options>(module, "Options")
      .def(py::init(&make_options))
      .def_readwrite("tolerance", &Options::tolerance)
      .def_readwrite("tails", &Options::tails)
      .def_readwrite("cells", &Options::cells)
      .def_readwrite("columns", &Options::columns)
      .def_readwrite("walkers", &Options::walkers)
      .def_readwrite("seed", &Options::seed)
      .def_readwrite("until", &Options::until)
      .def_property(
          "threads", [](const Options& options) { return options.threads; }, set_threads);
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
  // A forked child has none of the threads of OpenMP's pool, and would wait for them for ever.
  pthread_atfork([] { omp_pause_resource_all(omp_pause_soft); }, nullptr, nullptr);
  bind_errors(module);
  bind_types(module);
  module.def("version", version);
  module.def("parse_grid", [](const std::string& text) { return to_array(parse_grid(text)); });
  module.def("tabulate", answer_table);
  module.def("figure", table_figure);
  module.def("to_csv", [](const NamedArrays& columns) { return to_csv({to_columns(columns)}); });
  module.def("write_file", [](const std::filesystem::path& path, const std::string& bytes) {
    write_file(path, bytes);
  });
  module.def("summary", summary_json);
  module.def("lattice", lattice_arrays);
  bind_validation(module);
}
