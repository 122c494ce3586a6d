#include "cli/settings.hpp"

#include <charconv>
#include <cmath>
#include <limits>
#include <skewdiff/model/grid.hpp>
#include <skewdiff/model/limits.hpp>

#include "io/output_file.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff::cli {
namespace {

/// Also 1e6; but digits alone keep all 64 bits.
std::optional<std::uint64_t> count_from(const Arguments& arguments, const std::string& flag,
                                        std::uint64_t least, std::uint64_t most) {
  const auto text = arguments.text(flag);
  if (!text) return std::nullopt;
  std::uint64_t count = 0;
  const auto [end, status] = std::from_chars(text->data(), text->data() + text->size(), count);
  bool is_whole = status == std::errc{} && end == text->data() + text->size();
  if (const auto number = parse_number(*text);
      !is_whole && number && *number >= 0 && *number <= 0x1p53) {
    count = static_cast<std::uint64_t>(*number);
    is_whole = *number == std::floor(*number);
  }
  if (!is_whole || count < least || count > most) {
    refuse("--{} {} is not allowed; it must be a whole number from {} to {}", flag,
           in_quotes(*text), least, most);
  }
  return count;
}

std::vector<double> grid_for(std::string_view flag, std::string_view text) {
  try {
    return parse_grid(text);
  } catch (const InputError& error) {
    refuse("--{}: {}", flag, error.what());
  }
}

}  // namespace

std::pair<std::string, std::string> key_and_value(std::string_view flag, std::string_view text,
                                                  std::string_view example) {
  const std::size_t equals = text.find('=');
  if (equals == 0 || equals == std::string_view::npos)
    refuse("--{0} {1} is not understood; write it as in --{0} {2}", flag, in_quotes(text), example);
  return {std::string(trim(text.substr(0, equals))), std::string(trim(text.substr(equals + 1)))};
}

Options options_from(const Arguments& arguments) {
  Options options;
  options.model = parse_model(arguments.text("model").value_or("continuum"));
  options.method = parse_method(arguments.text("method").value_or("auto"));
  options.integrator = parse_integrator(arguments.text("integrator").value_or("auto"));
  options.waits = parse_waits(arguments.text("waits").value_or("auto"));
  if (const auto clock = arguments.text("clock")) options.clock = parse_clock(*clock);
  options.tolerance = number_from(arguments, "tol");
  options.tails = !arguments.has("no-tails");
  options.cells = count_from(arguments, "cells", 1, limits::sites);
  for (const std::string& list : arguments.list("columns")) {
    for (const std::string_view column : split(list, ','))
      options.columns.push_back(lower_case(column));
  }
  options.walkers = count_from(arguments, "walkers", 1, limits::walkers);
  options.seed = count_from(arguments, "seed", 0, std::numeric_limits<std::uint64_t>::max());
  options.until = number_from(arguments, "until");
  options.threads =
      static_cast<int>(count_from(arguments, "threads", 1, limits::threads).value_or(0));
  return options;
}

std::optional<double> number_from(const Arguments& arguments, const std::string& flag) {
  const auto text = arguments.text(flag);
  if (!text) return std::nullopt;
  const auto number = parse_number(*text);
  if (!number) refuse("--{} {} is not allowed; it must be a number", flag, in_quotes(*text));
  return number;
}

std::vector<double> grid_from(const Arguments& arguments, const std::string& flag) {
  return arguments.has(flag) ? grid_for(flag, *arguments.text(flag)) : std::vector<double>{};
}

std::vector<Column> axes_from(const Arguments& arguments) {
  std::vector<Column> axes;
  for (const std::string& setting : arguments.list("vary")) {
    const auto [key, grid] = key_and_value("vary", setting, "layer.2.viscosity=log:1:100:21");
    if (lower_case(key) == "calculus" && grid.find_first_of("0123456789") == std::string::npos) {
      refuse(
          "--vary takes numbers, not {}; write calculus=0,0.5,1 for Itô, Stratonovich and "
          "isothermal",
          in_quotes(grid));
    }
    axes.push_back({lower_case(key), grid_for("vary", grid)});
  }
  return axes;
}

std::optional<Format> format_from(const Arguments& arguments) {
  const std::string ending = ending_of(arguments.text("out").value_or(""));
  const std::string name =
      lower_case(arguments.text("format").value_or(ending.empty() ? "" : ending.substr(1)));
  if (name == "csv") return Format::csv;
  if (name == "json") return Format::json;
  if (arguments.has("format"))
    refuse("--format {} is unknown; allowed: csv, json", in_quotes(*arguments.text("format")));
  return std::nullopt;
}

}  // namespace skewdiff::cli
