#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "io/figure.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

/// Okabe and Ito's colours, which stay apart under colour blindness.
constexpr std::array palette{"#0072B2", "#D55E00", "#009E73", "#CC79A7",
                             "#E69F00", "#56B4E9", "#7F7F7F"};
constexpr std::array point_types{7, 5, 9, 13, 11, 15, 2};

constexpr int panel_width = 620;
constexpr int panel_height = 380;

/// Within single quotes gnuplot runs no commands and reads no escapes; a quote is doubled.
std::string literal(std::string_view text) {
  std::string result = "'";
  for (const char c : text)
    result.append(c == '\'' ? 2 : 1, static_cast<unsigned char>(c) < ' ' ? ' ' : c);
  return result + "' noenhanced";
}

std::string terminal(const std::filesystem::path& path, int width, int height) {
  const std::string extension = lower_case(path.extension().string());
  if (extension == ".svg") {
    return fmt::format("svg size {},{} dynamic font 'sans-serif,13' background 'white'", width,
                       height);
  }
  if (extension == ".png") {
    return fmt::format("pngcairo size {},{} font 'sans,10' fontscale 2 linewidth 2 pointscale 2",
                       2 * width, 2 * height);
  }
  if (extension == ".pdf")
    return fmt::format("pdfcairo size {}in,{}in font 'sans,12'", width / 100.0, height / 100.0);
  refuse("--plot {} is not allowed; the name must end in .svg, .png or .pdf",
         in_quotes(path.string()));
}

bool is_drawable(double value, const Axis& axis) {
  return std::isfinite(value) && (!axis.is_log || value > 1e-300);
}

/// Whole decades over a wide range, and round numbers between them over a narrow one.
std::string log_tics(double low, double high) {
  const double decades = std::log10(high / low);
  if (decades > 9) return fmt::format("1e{}", std::ceil(decades / 8));
  if (decades > 2.5) return "autofreq";
  const auto mantissas = decades > 0.8 ? std::vector<double>{1, 2, 5}
                                       : std::vector<double>{1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8};
  std::vector<double> tics;
  for (auto power = static_cast<int>(std::floor(std::log10(low))); power <= std::log10(high);
       ++power) {
    for (const double mantissa : mantissas) tics.push_back(mantissa * std::pow(10.0, power));
  }
  return fmt::format("({:e})", fmt::join(tics, ","));
}

/// gnuplot refuses an empty range, so it is always given one.
std::array<double, 2> range_of(char name, const Axis& axis, const Panel& panel) {
  double low = std::numeric_limits<double>::infinity();
  double high = -low;
  for (const Series& series : panel.series) {
    for (const double value : name == 'x' ? series.x : series.y) {
      if (!is_drawable(value, axis)) continue;
      low = std::min(low, value);
      high = std::max(high, value);
    }
  }
  if (low > high) low = high = 1;
  if (axis.is_log) {
    const double margin =
        low == high ? 2 : std::pow(high / axis.low.value_or(low), name == 'y' ? 0.04 : 0);
    low = axis.low.value_or(low / margin);
    high = axis.high.value_or(std::max(high * margin, 1.1 * low));
  } else {
    const double span = high - low > 1e-9 * std::abs(high) ? high - axis.low.value_or(low) : 0;
    const double margin =
        span > 0 ? (name == 'y' ? 0.05 * span : 0) : (high == 0 ? 1 : 0.1 * std::abs(high));
    low = axis.low.value_or(low - margin);
    high = axis.high.value_or(high + margin);
  }
  return {low, high};
}

std::string axis_commands(char name, const Axis& axis, const Panel& panel) {
  const auto [low, high] = range_of(name, axis, panel);
  const double decades = axis.is_log ? std::log10(high / low) : 0;
  return fmt::format(
      "{0}set logscale {1}\nset {1}range [{2:e}:{3:e}]\nset format {1} '{4}'\nset {1}tics {5}\n"
      "set m{1}tics {6}\nset {1}label {7} offset {8}\n",
      axis.is_log ? "" : "un", name, low, high, decades > 2.5 ? "10^{%L}" : "%h",
      axis.is_log ? log_tics(low, high) : "autofreq",
      decades > 2.5 && decades <= 9 ? "default" : "1", literal(axis.label),
      name == 'x' ? "0,0.6" : "0.5,0");
}

/// `data` is the name of the series' block.
std::string series_clause(const Series& series, std::string_view data) {
  const auto index = static_cast<std::size_t>(std::max(series.colour, 0));
  const std::string colour = fmt::format(
      "linecolor rgb '{}'", series.colour < 0 ? "#000000" : palette[index % palette.size()]);
  const std::string title = series.label.empty() ? "notitle" : "title " + literal(series.label);
  if (series.style == Series::Style::band) {
    return fmt::format(
        "{} using 1:3:4 with filledcurves fillstyle transparent solid 0.3 noborder {} {}", data,
        colour, title);
  }
  if (series.style == Series::Style::points) {
    // yerrorbars would paint a white disc under each marker, over whatever is there.
    const std::string bars =
        fmt::format("{} using 1:3:(0):($4-$3) with vectors nohead {} notitle, ", data, colour);
    return fmt::format("{}{} with points pointtype {} pointsize 0.55 {} {}",
                       series.errors.empty() ? "" : bars, data,
                       point_types[index % point_types.size()], colour, title);
  }
  // Past the palette, lines differ by their dashes.
  const std::size_t dashes =
      series.style == Series::Style::dashed ? 2 : 1 + index / palette.size() % 5;
  return fmt::format("{} with lines linewidth {} dashtype {} {} {}", data,
                     series.colour < 0 ? 1.2 : 2, dashes, colour, title);
}

/// Rows of x, y and the two ends of the error, with a gap for each that cannot be drawn.
std::string series_data(const Series& series, const Panel& panel) {
  const auto [floor, ceiling] = range_of('y', panel.y, panel);
  std::string data;
  for (std::size_t i = 0; i < series.x.size(); ++i) {
    const double y = series.y[i];
    if (is_drawable(series.x[i], panel.x) && is_drawable(y, panel.y)) {
      const double error =
          series.errors.empty() || std::isnan(series.errors[i]) ? 0 : series.errors[i];
      data += fmt::format("{:.9g} {:.9g} {:.9g} {:.9g}\n", series.x[i], y,
                          std::min(std::max(y - error, floor), ceiling),
                          std::min(std::max(y + error, floor), ceiling));
    } else if (!data.empty() && !data.ends_with("\n\n")) {
      data += '\n';
    }
  }
  return data;
}

/// The rows that a panel's legend takes, at about 70 letters to a row.
std::size_t legend_rows(const Panel& panel) {
  std::size_t entries = 0;
  std::size_t longest = 0;
  for (const Series& series : panel.series) {
    if (!series.label.empty()) ++entries;
    longest = std::max(longest, series.label.size());
  }
  const std::size_t in_row = std::max<std::size_t>(1, 70 / (longest + 7));
  return (entries + in_row - 1) / in_row;
}

/// Adds the panel's data to `blocks`, because gnuplot 6 takes none within a multiplot.
std::string panel_commands(const Panel& panel, std::vector<std::string>& blocks) {
  std::string script =
      "unset arrow\nunset label\nset title " + literal(panel.title) + " offset 0,-0.5\n";
  script += axis_commands('x', panel.x, panel) + axis_commands('y', panel.y, panel);
  for (const Mark& mark : panel.marks) {
    script += fmt::format(
        "set arrow from {0:e}, graph 0 to {0:e}, graph 1 nohead dashtype 3 linecolor rgb "
        "'#555555'\n"
        "set label {1} at {0:e}, graph 0.05 offset 0.4,0\n",
        mark.x, literal(mark.label));
  }
  std::vector<std::string> clauses;
  for (const Series& series : panel.series) {
    const std::string rows = series_data(series, panel);
    if (rows.empty()) continue;
    clauses.push_back(series_clause(series, fmt::format("$data{}", blocks.size())));
    blocks.push_back(fmt::format("$data{} << END\n{}END\n", blocks.size(), rows));
  }
  if (clauses.empty()) clauses.emplace_back("NaN notitle");
  return script + fmt::format("plot {}\n", fmt::join(clauses, ", "));
}

}  // namespace

void check_plot_name(const std::filesystem::path& path) { terminal(path, 1, 1); }

std::string gnuplot_script(const Figure& figure, const std::filesystem::path& path) {
  const std::size_t columns = std::min(figure.columns, figure.panels.size());
  const std::size_t rows = (figure.panels.size() + columns - 1) / columns;
  // Each legend gets a strip of its own under the axis's label, of one height in all panels.
  constexpr int line_height = 18;
  int legend_lines = 0;
  for (const Panel& panel : figure.panels)
    legend_lines = std::max(legend_lines, static_cast<int>(legend_rows(panel)));
  const int cell_height = panel_height + line_height * legend_lines;
  const int title_height = figure.title.empty() ? 0 : 30;
  const int height = title_height + cell_height * static_cast<int>(rows);
  std::vector<std::string> blocks;
  std::string panels;
  for (std::size_t i = 0; i < figure.panels.size(); ++i) {
    const auto row = static_cast<int>(i / columns);
    const double centre = (static_cast<double>(i % columns) + 0.54) / static_cast<double>(columns);
    const auto height_at = [&](int pixels) {
      return 1 - 1.0 * (title_height + row * cell_height + pixels) / height;
    };
    panels += fmt::format(
        "set tmargin at screen {}\nset bmargin at screen {}\n"
        "set key at screen {}, screen {} center top vertical maxrows {} Left reverse samplen 2 "
        "width 1\n",
        height_at(40), height_at(panel_height - 58), centre, height_at(panel_height - 8),
        std::max<std::size_t>(1, legend_rows(figure.panels[i])));
    panels += panel_commands(figure.panels[i], blocks);
  }
  return fmt::format(
      "set encoding utf8\nset terminal {}\nset border 3 linecolor rgb '#333333'\n"
      "set tics nomirror out scale 0.6\n"
      "{}set multiplot layout {},{} title {}\n{}unset multiplot\n",
      terminal(path, panel_width * static_cast<int>(columns), height), fmt::join(blocks, ""), rows,
      columns, literal(figure.title), panels);
}

}  // namespace skewdiff
