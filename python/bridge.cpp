#include "bridge.hpp"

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
