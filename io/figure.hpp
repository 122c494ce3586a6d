#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace skewdiff {

struct Series {
  enum class Style { line, dashed, points, band };

  std::string label{};  ///< none keeps it out of the legend
  std::vector<double> x{};
  std::vector<double> y{};
  Style style = Style::line;
  /// Into the palette; a negative one is black.
  int colour = 0;
  std::vector<double> errors{};  ///< bars on the points, or the half width of a band
};

struct Axis {
  std::string label{};
  bool is_log = false;
  std::optional<double> low{};
  std::optional<double> high{};
};

/// A labelled vertical line.
struct Mark {
  std::string label;
  double x;
};

struct Panel {
  std::string title{};
  Axis x{};
  Axis y{};
  std::vector<Series> series{};
  std::vector<Mark> marks{};
};

struct Figure {
  std::vector<Panel> panels{};
  std::size_t columns = 1;
  std::string title{};  ///< one line over all panels
};

/// Throws InputError unless the name ends in .svg, .png or .pdf.
void check_plot_name(const std::filesystem::path& path);

/// Draws the figure with gnuplot. Throws OutputError, saying what to install, if that is missing.
void write_plot(const Figure& figure, const std::filesystem::path& path);

/// The script that write_plot() runs. It holds its data, names no file, and quotes every label.
std::string gnuplot_script(const Figure& figure, const std::filesystem::path& path);

}  // namespace skewdiff
