#pragma once

#include <pybind11/functional.h>
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <skewdiff/io/problem_file.hpp>
#include <skewdiff/model/results.hpp>

#include "io/figure.hpp"

/// What the sources of the extension module share.
namespace skewdiff {

namespace py = pybind11;
using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;

std::vector<double> to_vector(const Array& array);

/// The array takes over the numbers without a copy. Make every array that goes out with this.
py::array to_array(std::vector<double> values);
py::dict to_dict(Table table);
/// For _plot.draw.
py::dict to_dict(const Figure& figure);

/// A message with the arguments of Python in place of the flags.
py::object in_python_terms(std::string_view message);
/// For Options::notice.
void warn_now(const std::string& message);

/// A progress callback that lets Python raise KeyboardInterrupt.
std::function<void(double)> interruptible();

template <class Work>
auto without_gil(Work work) {
  const py::gil_scoped_release released;
  return work();
}

/// The keys, and the problem that was built from them.
struct Source {
  explicit Source(ProblemFile keys) : file(std::move(keys)), problem(file.problem()) {}

  ProblemFile file;
  Problem problem;
};

void bind_validation(py::module_& module);

}  // namespace skewdiff
