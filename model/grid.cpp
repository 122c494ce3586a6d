#include <cmath>
#include <skewdiff/model/grid.hpp>
#include <skewdiff/model/limits.hpp>

#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

void check_count(double count) {
  if (!(count >= 1 && count <= limits::grid_points) || count != std::floor(count)) {
    refuse("a grid of {} points is not allowed; give a whole number from 1 to {}", count,
           limits::grid_points);
  }
}

/// `between(k, n)` is the value k/n of the way; the ends are exact.
template <class Between>
std::vector<double> make_grid(double first, double last, std::size_t count, Between between) {
  check_count(static_cast<double>(count));
  if (count == 1 && first != last) {
    refuse("a grid of 1 point cannot run from {} to {}; give 2 or more points", first, last);
  }
  std::vector<double> grid(count, first);
  for (std::size_t k = 1; k + 1 < count; ++k) {
    grid[k] = between(static_cast<long double>(k), static_cast<long double>(count - 1));
  }
  grid.back() = last;
  return grid;
}

}  // namespace

// Extended precision makes round values come out round: log:1:1000:4 holds 10 and 100.

std::vector<double> linear_grid(double first, double last, std::size_t count) {
  return make_grid(first, last, count, [&](long double k, long double n) {
    return static_cast<double>((first * (n - k) + last * k) / n);
  });
}

std::vector<double> log_grid(double first, double last, std::size_t count) {
  if (!(first > 0 && last > 0)) {
    refuse("a log grid from {} to {} is not allowed; both ends must be above 0", first, last);
  }
  const long double span = std::log(static_cast<long double>(last) / first);
  return make_grid(first, last, count, [&](long double k, long double n) {
    return static_cast<double>(first * std::exp(span * k / n));
  });
}

std::vector<double> parse_grid(std::string_view text) {
  const auto reject = [&](std::string_view part) {
    refuse("the grid {} is not understood at {}; write 100,1500,3e4 or lin:A:B:N or log:A:B:N",
           in_quotes(text), in_quotes(part));
  };
  const auto number = [&](std::string_view part) {
    const auto value = parse_number(part);
    if (!value || !std::isfinite(*value)) reject(part);
    return *value;
  };

  const auto parts = split(text, ':');
  if (parts.size() == 1) {
    std::vector<double> grid;
    for (const auto part : split(text, ',')) grid.push_back(number(part));
    check_count(static_cast<double>(grid.size()));
    return grid;
  }
  const std::string kind = lower_case(parts[0]);
  if (parts.size() != 4 || (kind != "lin" && kind != "log")) reject(parts[0]);
  const double count = number(parts[3]);
  check_count(count);
  const auto make = kind == "lin" ? linear_grid : log_grid;
  return make(number(parts[1]), number(parts[2]), static_cast<std::size_t>(count));
}

}  // namespace skewdiff
