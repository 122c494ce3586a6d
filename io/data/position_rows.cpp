#include <cmath>
#include <unordered_map>

#include "io/data/arrangement.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

constexpr std::string_view axis_letters = "xyz";

std::size_t axis_index(const DataOptions& options, Geometry geometry) {
  if (options.axis.empty()) return geometry == Geometry::cylinder ? 2 : 0;
  if (geometry == Geometry::sphere) refuse("--axis does not apply to a sphere");
  const std::size_t axis = axis_letters.find(lower_case(options.axis));
  if (options.axis.size() != 1 || axis == std::string_view::npos)
    refuse("--axis {} is unknown; allowed: x, y, z", in_quotes(options.axis));
  return axis;
}

double finite_or_gone(Rows& rows, std::size_t column) {
  const double value = rows.number(column);
  if (std::isinf(value)) rows.reject("x is infinite; write nan for a walker that has left");
  return value;
}

/// The problem's x from the columns of a row: a coordinate in a slab, and else a distance.
class Coordinate {
 public:
  explicit Coordinate(Arrangement& data) {
    const DataOptions& options = data.options();
    const Geometry geometry = data.problem().geometry;
    Roles& roles = data.roles();
    const std::size_t axis = axis_index(options, geometry);
    const bool has_frame = options.center || !options.axis.empty();
    // In a curved medium a lone x, or one that --map singles out, is the radius itself.
    const bool is_lone =
        roles.is_mapped("x") ? !roles.is_mapped("y") && !roles.is_mapped("z") : !roles.find({"y"});
    if (geometry != Geometry::slab && is_lone && !has_frame) {
      if (const auto radius = roles.take({"x", "r", "radius", "position"})) {
        parts_.push_back({*radius, 0});
        return;
      }
    }
    is_distance_ = geometry != Geometry::slab;
    for (std::size_t i = 0; i < 3; ++i) {
      if (geometry != Geometry::sphere && (i == axis) == is_distance_) continue;
      const std::string_view letter = axis_letters.substr(i, 1);
      const auto column = i == 0 ? roles.take({letter, "position"}) : roles.take({letter});
      if (!column) {
        refuse("{0} has {1}, and none is {2}; name it with --map {2}=COLUMN{3}", data.rows().name(),
               data.rows().describe_columns(), letter,
               geometry == Geometry::sphere ? "" : ", or choose another --axis");
      }
      parts_.push_back({*column, options.center ? (*options.center)[i] : 0});
    }
    // Coordinates that the geometry ignores may still be named.
    for (const char* letter : {"x", "y", "z"}) {
      if (roles.is_mapped(letter)) roles.take({letter});
    }
  }

  double in(Rows& rows) const {
    if (!is_distance_) return finite_or_gone(rows, parts_.front().column) - parts_.front().center;
    double square = 0;
    for (const Part& part : parts_)
      square += std::pow(finite_or_gone(rows, part.column) - part.center, 2);
    return std::sqrt(square);
  }

 private:
  struct Part {
    std::size_t column;
    double center;
  };

  std::vector<Part> parts_;
  bool is_distance_ = false;
};

}  // namespace

Table read_positions(Arrangement& data) {
  Rows& rows = data.rows();
  const Coordinate coordinate(data);
  const auto time = data.take_time({"t", "time"});
  const bool follows = data.options().follows_walkers || data.roles().is_mapped("walker");
  const auto walker =
      follows ? data.roles().take({"walker", "id", "particle", "track", "track_id", "trajectory"})
              : std::nullopt;
  if (!walker) {
    data.begin("positions", {"t", "x"});
    while (data.next_row()) data.add(std::array{data.time_in(time), coordinate.in(rows)});
    return data.finish();
  }
  data.begin("positions", {"walker", "t", "x"});
  std::unordered_map<std::string, double> numbers;
  const auto number_of_walker = [&] {
    if (rows.is_numeric(*walker)) return rows.finite_number(*walker);
    return numbers.try_emplace(std::string(rows.text(*walker)), numbers.size()).first->second;
  };
  while (data.next_row())
    data.add(std::array{number_of_walker(), data.time_in(time), coordinate.in(rows)});
  return data.finish();
}

Table read_wide(Arrangement& data) {
  Rows& rows = data.rows();
  const DataOptions& options = data.options();
  if (!options.map.empty() || options.at || !options.axis.empty() || options.center)
    refuse("--wide takes the time from the first column, and no --map, --at, --axis or --center");
  if (rows.width() < 2) refuse("--wide needs the time and a column for each walker");
  std::vector<std::size_t> walkers;
  for (std::size_t i = 0; i < rows.width(); ++i) {
    if (i > 0 && !data.roles().is_used(i)) walkers.push_back(i);
    data.roles().take_column(i);
  }
  data.begin("positions", options.follows_walkers ? std::vector<std::string>{"walker", "t", "x"}
                                                  : std::vector<std::string>{"t", "x"});
  while (data.next_row()) {
    const double time = data.time_in(0);
    for (const std::size_t i : walkers) {
      const std::array row{static_cast<double>(i), time, finite_or_gone(rows, i)};
      data.add(std::span(row).subspan(options.follows_walkers ? 0 : 1));
    }
  }
  return data.finish();
}

}  // namespace skewdiff
