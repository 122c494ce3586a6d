#include "bridge.hpp"

#include <array>
#include <chrono>

namespace skewdiff {

std::vector<double> to_vector(const Array& array) {
  return {array.data(), array.data() + array.size()};
}

py::array to_array(std::vector<double> values) {
  auto owned = std::make_unique<std::vector<double>>(std::move(values));
  const py::capsule owner(owned.get(),
                          [](void* held) { delete static_cast<std::vector<double>*>(held); });
  const std::vector<double>& kept = *owned.release();
  // Before 2.12, pybind11 takes the size of an item from a field that NumPy 2 has moved, and would
  // make the stride 0.
  return py::array_t<double>({std::ssize(kept)}, {py::ssize_t{sizeof(double)}}, kept.data(), owner);
}

py::dict to_dict(Table table) {
  py::dict columns;
  for (Column& column : table.columns)
    columns[py::str(column.name)] = to_array(std::move(column.values));
  return columns;
}

py::dict to_dict(const Figure& figure) {
  using namespace py::literals;
  const auto axis = [](const Axis& of) {
    return py::dict("label"_a = of.label, "is_log"_a = of.is_log, "low"_a = of.low,
                    "high"_a = of.high);
  };
  constexpr std::array styles{"line", "dashed", "points", "band"};
  py::list panels;
  for (const Panel& panel : figure.panels) {
    py::list lines;
    for (const Series& series : panel.series) {
      lines.append(py::dict("label"_a = series.label, "x"_a = to_array(series.x),
                            "y"_a = to_array(series.y), "errors"_a = to_array(series.errors),
                            "colour"_a = series.colour,
                            "style"_a = styles.at(static_cast<std::size_t>(series.style))));
    }
    py::list marks;
    for (const Mark& mark : panel.marks) marks.append(py::make_tuple(mark.label, mark.x));
    panels.append(py::dict("title"_a = panel.title, "x"_a = axis(panel.x), "y"_a = axis(panel.y),
                           "series"_a = lines, "marks"_a = marks));
  }
  return py::dict("panels"_a = panels, "columns"_a = figure.columns, "title"_a = figure.title);
}

py::object in_python_terms(std::string_view message) {
  // A message may quote a file name that is not UTF-8.
  const py::object text =
      py::bytes(message.data(), message.size()).attr("decode")("utf-8", "replace");
  return py::module_::import("skewdiff._messages").attr("in_python_terms")(text);
}

void warn_now(const std::string& message) {
  const py::gil_scoped_acquire gil;
  py::module_::import("warnings").attr("warn")(in_python_terms(message));
}

std::function<void(double)> interruptible() {
  using Steady = std::chrono::steady_clock;
  return [last = Steady::now()](double /*share*/) mutable {
    if (Steady::now() - last < std::chrono::milliseconds(50)) return;
    const py::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw py::error_already_set();
    last = Steady::now();
  };
}

}  // namespace skewdiff
