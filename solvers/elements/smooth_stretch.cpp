#include "solvers/elements/smooth_stretch.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <skewdiff/model/errors.hpp>

#include "solvers/elements/asymptotic.hpp"
#include "solvers/elements/power_series.hpp"
#include "solvers/numerics/taylor.hpp"

namespace skewdiff {
namespace {

/// How far the logarithms of the resistance and the capacity may range within one series. Turning
/// its map into a two-port cancels by up to e to this power.
constexpr double widest_range = 3;

/// So many rows of a table are joined one by one. More are joined from their halves, which are
/// kept.
constexpr std::size_t rows_per_block = 32;

constexpr std::size_t most_pieces = 3'000'000;

/// Building a series costs about as much as sweeping so many pieces with a batch of nodes.
constexpr std::size_t pieces_per_series = 32;

/// The ends, those points of the lists that lie between them, and in a curved medium enough more
/// that no interval spans more than `ratio` in radius.
std::vector<double> points_between(const SmoothRegion& region, double from, double to,
                                   const std::vector<double>& own,
                                   const std::vector<double>& of_start, double ratio) {
  std::vector<double> points{from};
  const auto merge = [&](const std::vector<double>& more) {
    const auto first = std::ranges::upper_bound(more, from);
    const auto added = points.insert(points.end(), first, std::lower_bound(first, more.end(), to));
    std::inplace_merge(points.begin(), added, points.end());
  };
  merge(own);
  if (region.holds_start) merge(of_start);
  if (region.medium->problem().geometry != Geometry::slab) {
    const double count = std::ceil(std::log(to / from) / std::log(ratio));
    std::vector<double> radii;
    for (double k = 1; k < count; ++k) radii.push_back(from * std::pow(to / from, k / count));
    merge(radii);
  }
  points.push_back(to);
  points.erase(std::unique(points.begin(), points.end()), points.end());
  return points;
}

/// Rough running sums along a stretch, from which the size of any part of it can be told at once.
class Survey {
 public:
  struct Extent {
    double root_time = 0;  ///< ∫ dx/√D
    double variation =
        0;             ///< ∫ of |d ln w|, or of what else makes resistance or capacity vary more
    double range = 0;  ///< of the same logarithms
    double decay = 0;  ///< the largest k
  };

  Survey(const SmoothRegion& region, std::vector<double> x)
      : x_(std::move(x)), sums_(x_.size()), decay_(x_.size()) {
    const Layer& layer = region.layer();
    std::vector<double> d(x_.size());
    std::vector<double> u(x_.size());
    std::vector<double> v(x_.size());
    layer.diffusivity.evaluate(x_, 0, d);
    layer.potential.evaluate(x_, 0, u);
    layer.drift.evaluate(x_, 0, v);
    layer.decay.evaluate(x_, 0, decay_);
    const double alpha = region.medium->problem().alpha;
    const double curvature = static_cast<int>(region.medium->problem().geometry);
    for (std::size_t i = 1; i < x_.size(); ++i) {
      const double length = x_[i] - x_[i - 1];
      const double of_d = d[i] == d[i - 1] ? 0 : std::log(d[i] / d[i - 1]);
      const double of_area = curvature > 0 ? curvature * std::log(x_[i] / x_[i - 1]) : 0;
      const double before = v[i - 1] / d[i - 1] * length;
      const double after = v[i] / d[i] * length;
      const double local = (alpha - 0.5) * of_d - (u[i] - u[i - 1]);
      sums_[i] = {sums_[i - 1].root_time + length * 2 / (std::sqrt(d[i - 1]) + std::sqrt(d[i])),
                  sums_[i - 1].variation + std::abs(local) + std::abs(of_d) / 2 + of_area +
                      std::max(std::abs(before), std::abs(after)),
                  sums_[i - 1].level + local + of_area + (before + after) / 2};
      forcing_ += std::abs(local + (before + after) / 2);
    }
  }

  double forcing() const { return forcing_; }

  Extent of(double from, double to) const {
    Extent extent;
    double level = 0;
    double low = 0;
    double high = 0;
    for (auto i = static_cast<std::size_t>(std::ranges::upper_bound(x_, from) - x_.begin());
         i < x_.size() && x_[i - 1] < to; ++i) {
      const double share = (std::min(to, x_[i]) - std::max(from, x_[i - 1])) / (x_[i] - x_[i - 1]);
      const double variation = share * (sums_[i].variation - sums_[i - 1].variation);
      // A running sum may have lost a tiny part altogether.
      extent.root_time +=
          share * std::max(sums_[i].root_time - sums_[i - 1].root_time, 1e-17 * sums_[i].root_time);
      extent.variation += variation;
      level += share * (sums_[i].level - sums_[i - 1].level);
      low = std::min(low, level);
      high = std::max(high, level);
      extent.range = std::max({extent.range, high - low, variation});
      extent.decay = std::max({extent.decay, decay_[i - 1], decay_[i]});
    }
    return extent;
  }

 private:
  struct Sums {
    double root_time = 0;
    double variation = 0;
    double level = 0;  ///< ln(A w √D)
  };

  std::vector<double> x_;
  std::vector<Sums> sums_;
  std::vector<double> decay_;
  double forcing_ = 0;
};

}  // namespace

class SmoothStretch::Tree {
 public:
  Tree(const SmoothRegion& region, double from, double to, std::size_t integrals)
      : region_(region),
        // Over a ratio of 2, twelve Gauss points integrate 1/x² to 5.8^(−24), which is 4e-19.
        pieces_(points_between(region, from, to, region.segment->pieces,
                               region.medium->start_pieces(), 2)),
        survey_(region, points_between(region, from, to, region.segment->breaks, {}, 2)),
        form_{1, region.layer().decay.is_constant() ? region.layer().decay(0) : 0, integrals,
              region.is_loaded()},
        has_simple_pieces_(region.segment->pieces.size() == region.segment->breaks.size() &&
                           !region.holds_start),
        root_(make_node(from, to, 0, pieces_.size() - 1)) {}

  double root_time() const { return std::sqrt(root_.crossing_time); }
  double forcing() const { return survey_.forcing(); }

  template <class Number>
  void respond(const Excitation<Number>& at, ResponseList<Number>& out) {
    const Number shifted = at.s + form_.shift;
    const double real = std::abs(real_part(shifted));
    const double imaginary = magnitude(shifted) - real;
    respond(root_, at, std::sqrt(real * real + imaginary * imaginary), out);
  }

  std::span<const PowerSeries* const> series_up_to(double frequency) {
    chosen_.clear();
    choose_series(root_, frequency + form_.shift);
    return chosen_;
  }

  double series_needed(double frequency) const {
    const double phase = std::sqrt(squared_phase(root_, frequency + form_.shift));
    return phase < AsymptoticPiece::least_phase ? 1 + phase / widest_range : HUGE_VAL;
  }

 private:
  /// The pieces from `first` to before `end`, or a part of one.
  struct Node {
    double from;
    double to;
    std::size_t first;
    std::size_t end;
    double crossing_time;
    double variation;
    double decay;                  ///< the largest that is not in the shift
    double highest_frequency;      ///< for the series: a guess, until that is built
    std::size_t spare_pieces = 0;  ///< that batches have swept for want of its series
    std::unique_ptr<PowerSeries> series{};
    std::unique_ptr<AsymptoticPiece> asymptotic{};
    std::unique_ptr<std::array<Node, 2>> halves{};
  };

  Node make_node(double from, double to, std::size_t first, std::size_t end) const {
    const Survey::Extent extent = survey_.of(from, to);
    const double time = extent.root_time * extent.root_time;
    const double frequency = PowerSeries::reach / time - (extent.decay - form_.shift);
    const bool is_tame = (end - first > 1 ? extent.range : extent.variation) <= widest_range;
    return {from,
            to,
            first,
            end,
            time,
            extent.variation,
            extent.decay - form_.shift,
            is_tame ? frequency : -1};
  }

  /// An upper bound on |2r|², with r as in AsymptoticPiece.
  static double squared_phase(const Node& node, double frequency) {
    return node.variation * node.variation + 4 * (frequency + node.decay) * node.crossing_time;
  }

  std::array<Node, 2>& halves_of(Node& node) {
    if (node.halves) return *node.halves;
    const bool is_one = node.end - node.first == 1;
    const std::size_t index = std::midpoint(node.first, node.end);
    const double middle = is_one ? std::midpoint(node.from, node.to) : pieces_[index];
    if (!(middle > node.from && middle < node.to) || ++nodes_ > most_pieces) {
      throw AccuracyError(fmt::format(
          "laplace cannot resolve the medium near x = {}; lower the drift or ask for later times",
          middle));
    }
    node.halves = std::make_unique<std::array<Node, 2>>(
        std::array{make_node(node.from, middle, node.first, is_one ? node.end : index),
                   make_node(middle, node.to, index, node.end)});
    return *node.halves;
  }

  /// The series of one piece, for use within a node that takes `time_unit` to cross.
  PowerSeries piece_series(double from, double to, double time_unit) const {
    const Survey::Extent extent = survey_.of(from, to);
    if (extent.variation > 1.5 * widest_range && std::midpoint(from, to) > from) {
      PowerSeries series = piece_series(from, std::midpoint(from, to), time_unit);
      series.extend(piece_series(std::midpoint(from, to), to, time_unit));
      return series;
    }
    PowerSeries::Form form = form_;
    form.time_unit = time_unit;
    const double phase = 2 * PowerSeries::reach * extent.root_time * extent.root_time / time_unit;
    // Six points integrate e^(az) to 2e-16 a^12.
    if (has_simple_pieces_ && extent.variation + 2 * std::sqrt(phase) < 0.7 &&
        extent.variation < 0.1)
      return {Coefficients<6>(region_, from, to), form, phase};
    return {Coefficients<12>(region_, from, to), form, phase};
  }

  const PowerSeries& series_of(Node& node) {
    if (node.series) return *node.series;
    const std::size_t count = node.end - node.first;
    const bool has_halves = node.halves && (*node.halves)[0].series && (*node.halves)[1].series;
    if (count > rows_per_block || has_halves) {
      node.series = std::make_unique<PowerSeries>(series_of(halves_of(node)[0]));
      PowerSeries next = series_of(halves_of(node)[1]);
      node.series->set_time_unit(node.crossing_time);
      next.set_time_unit(node.crossing_time);
      node.series->extend(next);
    } else {
      node.series = std::make_unique<PowerSeries>(piece_series(
          node.from, count > 1 ? pieces_[node.first + 1] : node.to, node.crossing_time));
      for (std::size_t i = node.first + 1; i < node.end; ++i)
        node.series->extend(piece_series(pieces_[i], pieces_[i + 1], node.crossing_time));
    }
    node.highest_frequency = std::min(node.highest_frequency, node.series->highest_frequency());
    return *node.series;
  }

  /// The node's series if that reaches the frequency, which building it may show that it does not.
  const PowerSeries* series_for(Node& node, double frequency) {
    if (frequency > node.highest_frequency) return nullptr;
    const PowerSeries& series = series_of(node);
    return frequency <= node.highest_frequency ? &series : nullptr;
  }

  void choose_series(Node& node, double frequency) {
    // Halves that are there already serve until they have cost as much as a series of the whole.
    const bool prefers_halves =
        !node.series && node.halves && node.spare_pieces < pieces_per_series;
    if (const PowerSeries* series = prefers_halves ? nullptr : series_for(node, frequency)) {
      chosen_.push_back(series);
      return;
    }
    const std::size_t before = chosen_.size();
    for (Node& half : halves_of(node)) choose_series(half, frequency);
    if (frequency <= node.highest_frequency) node.spare_pieces += chosen_.size() - before - 1;
  }

  template <class Number>
  void respond(Node& node, const Excitation<Number>& at, double frequency,
               ResponseList<Number>& out) {
    if (const PowerSeries* series = series_for(node, frequency)) {
      series->respond(at, out.add());
      return;
    }
    if (node.end - node.first == 1 &&
        squared_phase(node, frequency) >=
            AsymptoticPiece::least_phase * AsymptoticPiece::least_phase) {
      if (!node.asymptotic)
        node.asymptotic = std::make_unique<AsymptoticPiece>(region_, node.from, node.to);
      if (node.asymptotic->respond(at, out.add())) return;
      out.drop_last();
    }
    for (Node& half : halves_of(node)) respond(half, at, frequency, out);
  }

  SmoothRegion region_;
  std::vector<double> pieces_;
  Survey survey_;
  PowerSeries::Form form_;
  bool has_simple_pieces_;  ///< six Gauss points resolve each, as they do the rows of a table
  std::size_t nodes_ = 0;
  Node root_;
  std::vector<const PowerSeries*> chosen_;
};

SmoothStretch::SmoothStretch(const SmoothRegion& region, double from, double to,
                             std::size_t integrals)
    : tree_(std::make_unique<Tree>(region, from, to, integrals)) {}
SmoothStretch::SmoothStretch(SmoothStretch&& other) noexcept = default;
SmoothStretch& SmoothStretch::operator=(SmoothStretch&& other) noexcept = default;
SmoothStretch::~SmoothStretch() = default;

std::span<const PowerSeries* const> SmoothStretch::series_up_to(double frequency) const {
  return tree_->series_up_to(frequency);
}
double SmoothStretch::series_needed(double frequency) const {
  return tree_->series_needed(frequency);
}
double SmoothStretch::root_time() const { return tree_->root_time(); }
double SmoothStretch::forcing() const { return tree_->forcing(); }

template <class Number>
void SmoothStretch::respond(const Excitation<Number>& at, ResponseList<Number>& out) const {
  tree_->respond(at, out);
}

template void SmoothStretch::respond(const Excitation<Complex<double>>&,
                                     ResponseList<Complex<double>>&) const;
template void SmoothStretch::respond(const Excitation<FirstOrder>&,
                                     ResponseList<FirstOrder>&) const;
template void SmoothStretch::respond(const Excitation<SecondOrder>&,
                                     ResponseList<SecondOrder>&) const;

}  // namespace skewdiff
