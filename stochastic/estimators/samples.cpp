#include <cmath>

#include "stochastic/estimators.hpp"

namespace skewdiff {

void draw_samples(Ensemble& ensemble, const std::vector<double>& times,
                  const std::function<void(const Table&)>& sink) {
  const bool wants_exits = times.empty();
  const Plan plan = ensemble.plan(
      wants_exits ? std::numeric_limits<double>::infinity() : times.back(), times, wants_exits);
  Table rows{.columns = {{"walker", {}},
                         {wants_exits ? "time" : "t", {}},
                         {wants_exits ? "wall" : "x", {}}}};
  for (std::size_t layer = 1; layer <= plan.layers; ++layer)
    rows.columns.push_back({"time_in_" + std::to_string(layer), {}});

  const auto flatten = [&](Batch& batch) {
    std::vector<double> cells;
    for (std::size_t i = 0; i < batch.size(); ++i) {
      const Record record = batch[i];
      const auto walker = static_cast<double>(batch.first() + i + 1);
      if (wants_exits) cells.insert(cells.end(), {walker, record.time, record.wall});
      cells.insert(cells.end(), record.time_in_layer.begin(), record.time_in_layer.end());
      for (std::size_t j = 0; j < times.size() && !std::isnan(record.places[j]); ++j) {
        cells.insert(cells.end(), {walker, times[j], ensemble.position(record.places[j])});
      }
    }
    return cells;
  };
  ensemble.stream(plan, flatten, [&](const std::vector<double>& cells) {
    const std::size_t width = rows.columns.size();
    for (std::size_t c = 0; c < width; ++c) {
      std::vector<double>& values = rows.columns[c].values;
      values.resize(cells.size() / width);
      for (std::size_t row = 0; row < values.size(); ++row) values[row] = cells[row * width + c];
    }
    sink(rows);
  });
}

}  // namespace skewdiff
