#include <algorithm>
#include <array>
#include <cmath>

#include "io/cells.hpp"
#include "io/data/rows.hpp"
#include "io/gzip.hpp"
#include "io/layout.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

/// A point is origin + edges · s, with the scaled coordinates s from 0 to 1.
struct DumpBox {
  std::array<double, 3> origin{};
  std::array<std::array<double, 3>, 3> edges{};  ///< upper triangular; the columns span the box
  std::array<bool, 3> is_periodic{};
};

/// Where a dump has one coordinate, and in which form.
struct DumpAxis {
  std::size_t cell = 0;
  bool is_scaled = false;
  bool is_wrapped = false;
  std::optional<std::size_t> image{};  ///< counts the passages through the box
};

class DumpRows final : public Rows {
 public:
  DumpRows(std::string name, std::string text)
      : name_(std::move(name)), text_(std::move(text)), reader_(text_) {
    if (!next_frame()) refuse("{} has no ITEM: ATOMS", name_);
  }
  DumpRows(const DumpRows&) = delete;
  DumpRows& operator=(const DumpRows&) = delete;

  std::string name() const override { return name_; }
  const std::vector<std::string>& names() const override { return names_; }
  bool is_numeric(std::size_t column) const override { return names_[column] != "element"; }
  std::string place() const override { return fmt::format("line {}", line_); }

  bool next_row() override {
    while (atoms_left_ < 1) {
      if (!next_frame()) return false;
    }
    --atoms_left_;
    ++rows_;
    next_cells(header_.size(), "an atom");
    return true;
  }

  std::string_view text(std::size_t column) override {
    if (column > own_.size()) return cells_[others_[column - own_.size() - 1]];
    return buffer_ = fmt::to_string(number(column));
  }

  double number(std::size_t column) override {
    if (column == 0) return time_.value_or(step_);
    if (column > own_.size()) return cell_value(others_[column - own_.size() - 1]);
    return coordinate(own_[column - 1]);
  }

  std::vector<std::string> warnings() const override {
    if (!has_read_wrapped_) return {};
    return {fmt::format(
        "{} has wrapped coordinates along a periodic axis; if atoms cross the box, dump xu yu zu "
        "or ix iy iz",
        name_)};
  }

  FileAccount account() const override { return {name_, crc32_of(text_), rows_}; }

 private:
  std::optional<std::string_view> next_line() {
    while (const auto line = reader_.next()) {
      line_ = line->number;
      if (!trim(line->text).empty()) return trim(line->text);
    }
    return std::nullopt;
  }

  void next_cells(std::size_t count, std::string_view what) {
    const auto line = next_line();
    if (!line) reject(fmt::format("the dump ends where {} belongs", what));
    split_cells(*line, ' ', cells_);
    if (cells_.size() != count)
      reject(fmt::format("{} is not {}, which has {} cell(s)", in_quotes(*line), what, count));
  }

  double cell_value(std::size_t cell) const {
    const auto value = parse_number(cells_[cell]);
    if (!value) reject(fmt::format("{} is not a number", in_quotes(cells_[cell])));
    return *value;
  }

  double lone_number(std::string_view what) {
    next_cells(1, what);
    return cell_value(0);
  }

  /// Reads the items up to the next atoms. Returns false at the end of the dump.
  bool next_frame() {
    while (const auto line = next_line()) {
      if (*line == "ITEM: TIMESTEP") {
        step_ = lone_number("a step");
      } else if (*line == "ITEM: TIME") {
        time_ = lone_number("a time");
      } else if (*line == "ITEM: UNITS") {
        next_cells(1, "a style of units");
      } else if (*line == "ITEM: NUMBER OF ATOMS") {
        atoms_left_ = lone_number("a number of atoms");
      } else if (line->starts_with("ITEM: BOX BOUNDS")) {
        read_box(*line);
      } else if (line->starts_with("ITEM: ATOMS")) {
        read_header(line->substr(std::string_view("ITEM: ATOMS").size()));
        return true;
      } else {
        reject(fmt::format("{} stands where an ITEM of a dump of atoms belongs", in_quotes(*line)));
      }
    }
    return false;
  }

  void read_box(std::string_view item) {
    if (item.find("abc") != std::string_view::npos)
      reject("a general triclinic box is not read; dump without triclinic/general");
    const bool is_tilted = item.find("xy") != std::string_view::npos;
    const std::vector<std::string_view> words = split(item, ' ');
    std::array<double, 3> high{};
    std::array<double, 3> tilt{};
    for (std::size_t i = 0; i < 3; ++i) {
      box_.is_periodic[i] = words.size() >= 6 && words[words.size() - 3 + i] == "pp";
      next_cells(is_tilted ? 3 : 2, "a line of bounds");
      box_.origin[i] = cell_value(0);
      high[i] = cell_value(1);
      tilt[i] = is_tilted ? cell_value(2) : 0;
    }
    // The dump has the bounds of the upright box that encloses the tilted one.
    const auto [xy, xz, yz] = tilt;
    box_.origin[0] -= std::min({0.0, xy, xz, xy + xz});
    high[0] -= std::max({0.0, xy, xz, xy + xz});
    box_.origin[1] -= std::min(0.0, yz);
    high[1] -= std::max(0.0, yz);
    box_.edges = {{{high[0] - box_.origin[0], xy, xz},
                   {0, high[1] - box_.origin[1], yz},
                   {0, 0, high[2] - box_.origin[2]}}};
  }

  void read_header(std::string_view list) {
    split_cells(list, ' ', cells_);
    if (!header_.empty()) {
      if (cells_ != header_) reject("this frame has other columns than the first");
      return;
    }
    header_ = cells_;
    std::vector<bool> is_coordinate(header_.size());
    const auto take = [&](const std::string& word) -> std::optional<std::size_t> {
      const auto cell =
          static_cast<std::size_t>(std::ranges::find(header_, word) - header_.begin());
      if (cell == header_.size()) return std::nullopt;
      is_coordinate[cell] = true;
      return cell;
    };
    names_ = {time_ ? "t" : "step"};
    for (std::size_t i = 0; i < 3; ++i) {
      const std::string letter(1, "xyz"[i]);
      const auto image = take("i" + letter);
      // The last form that is there counts, so unwrapped ones win.
      for (const std::string_view form : {"s", "", "su", "u"}) {
        if (const auto cell = take(letter + std::string(form)))
          axes_[i] = {*cell, form.starts_with('s'), !form.ends_with('u'), image};
      }
      if (!axes_[i]) continue;
      own_.push_back(i);
      names_.push_back(letter);
    }
    if (own_.empty()) reject("the atoms have no coordinates; dump x y z, xu yu zu or xs ys zs");
    for (std::size_t cell = 0; cell < header_.size(); ++cell) {
      if (is_coordinate[cell]) continue;
      others_.push_back(cell);
      names_.emplace_back(header_[cell]);
    }
  }

  double coordinate(std::size_t i) {
    const DumpAxis& axis = *axes_[i];
    double value = axis.is_scaled ? box_.origin[i] : cell_value(axis.cell);
    has_read_wrapped_ |= axis.is_wrapped && !axis.image && box_.is_periodic[i];
    for (std::size_t j = i; j < 3 && (axis.is_scaled || (axis.is_wrapped && axis.image)); ++j) {
      if (box_.edges[i][j] == 0) continue;
      if (!axes_[j] || axes_[j]->is_scaled != axis.is_scaled)
        reject("in a tilted box all three coordinates are needed, in one form");
      const double passages = axis.is_wrapped && axes_[j]->image ? cell_value(*axes_[j]->image) : 0;
      value += box_.edges[i][j] * (passages + (axis.is_scaled ? cell_value(axes_[j]->cell) : 0));
    }
    return value;
  }

  std::string name_;
  std::string text_;
  LineReader reader_;
  std::size_t line_ = 0;
  std::size_t rows_ = 0;
  std::vector<std::string_view> header_;
  std::vector<std::string_view> cells_;
  std::string buffer_;

  std::vector<std::string> names_;
  std::array<std::optional<DumpAxis>, 3> axes_;
  std::vector<std::size_t> own_;     ///< the axes that the dump has
  std::vector<std::size_t> others_;  ///< the cells that are no coordinates

  double step_ = 0;
  std::optional<double> time_;
  double atoms_left_ = 0;
  DumpBox box_;
  bool has_read_wrapped_ = false;
};

}  // namespace

bool is_lammps_dump(std::string_view text) {
  return trim(text.substr(0, 64)).starts_with("ITEM: ");
}

std::unique_ptr<Rows> lammps_rows(std::string name, std::string text) {
  return std::make_unique<DumpRows>(std::move(name), std::move(text));
}

}  // namespace skewdiff
