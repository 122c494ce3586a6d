#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <memory>
#include <skewdiff/model/problem.hpp>
#include <utility>
#include <vector>

#include "model/gauss_rule.hpp"
#include "model/segments.hpp"
#include "model/unbounded.hpp"

namespace skewdiff {

/// What a wall does, as numbers: with c just inside, the outward flux per area is
/// reactivity · (c − outside) − inflow.
struct WallCondition {
  double reactivity = 0;  ///< infinite if c is held
  double outside = 0;     ///< the partition times the concentration there, at t = 0
  double inflow = 0;
  double capacity = 0;  ///< of a reservoir, volume/partition: d(outside)/dt = area · flux/capacity
};

/// Integrals over an interval, with the weight w scaled to 1 where they begin.
struct Passage {
  double resistance = 0;  ///< ∫ dx/(D w)
  double capacity = 0;    ///< ∫ w · area dx
  double log_gain = 0;    ///< ln w where they end
};

/// A problem in self-adjoint form. With the equilibrium weight
///
///     w = D^(α−1) exp(−U + ∫ v/D dx)   and   ρ = area · w · u,
///
/// the flux is J = −area · D w u′, and u is continuous except across a membrane. Only ratios of w
/// at nearby points are formed, because w itself overflows at a high Péclet number.
class Medium {
 public:
  /// Validates the problem, which must outlive the medium. The horizon matters only to an unbounded
  /// one.
  explicit Medium(const Problem& problem, const Horizon& horizon = {});
  explicit Medium(Problem&&, const Horizon& = {}) = delete;

  /// The problem at t = 0, and with any infinite edge cut to the horizon. The wall there keeps its
  /// kind, and reflects.
  const Problem& problem() const { return *problem_; }
  /// The problem as it was given.
  const Problem& original() const { return *original_; }

  const std::vector<Segment>& segments() const { return segments_; }

  /// The profiles within a segment. At its ends they have their limits from inside.
  const Layer& layer_of(const Segment& segment) const {
    return segment.profiles ? *segment.profiles : problem_->layers[segment.layer];
  }

  WallCondition wall_condition(std::size_t side) const;

  /// What stands in for the medium beside a wall where D falls to 0. It is a segment of its own.
  const std::optional<WallCap>& cap(std::size_t side) const { return caps_[side]; }

  /// The relative error that the profiles' own noise and the caps put into any result from the
  /// earliest time on.
  double error(double earliest = HUGE_VAL) const;

  /// The index of the segment that holds x; on a boundary, the one to the right.
  std::size_t segment_at(double x) const;

  /// True if no profile of any layer depends on x.
  bool is_piecewise_uniform() const;

  /// 1, 2πx or 4πx², by the geometry.
  double area(double x) const;
  /// ∫ area dx.
  double volume(double from, double to) const;

  /// D, refusing a value that is not positive and finite.
  double diffusivity(const Segment& segment, double x) const;

  /// ln w, but for the drift's share ∫ v/D dx.
  double local_log_weight(const Segment& segment, double x) const;

  /// |v| · length/D, with the largest |v|/D at the ends and the middle of the interval.
  double peclet(const Segment& segment, double from, double to) const;

  /// The integrals from `from` to `to`, which may lie on either side of it in the segment.
  Passage passage(const Segment& segment, double from, double to) const;

  /// ∫ dx/√D: the square root of the time that diffusion needs for the interval.
  double root_time(const Segment& segment, double from, double to) const;

  /// Points across a distributed start between which its density is smooth.
  const std::vector<double>& start_breaks() const { return start_breaks_; }

  /// The same, as few as a polynomial of degree 15 allows.
  const std::vector<double>& start_pieces() const { return start_pieces_; }

  /// What a distributed start's density is divided by.
  double start_total() const { return start_total_; }

  /// The probability that a distributed start puts into [from, to].
  double start_probability(double from, double to) const;

  /// A distributed start's normalised density.
  double start_density(double x) const;

 private:
  void set_log_jumps();
  void resolve_start();
  double drift(const Segment& segment, double x) const;
  double local_log_weight(const Segment& segment, double x, double diffusivity_there) const;
  Passage smooth_passage(const Segment& segment, double from, double to) const;

  const Problem* original_;
  std::shared_ptr<const Problem> adjusted_;  ///< if it differs
  const Problem* problem_;
  std::array<std::optional<WallCap>, 2> caps_;
  double noise_ = 0;
  std::vector<Segment> segments_;
  std::vector<double> start_breaks_;
  std::vector<double> start_pieces_;
  double start_total_ = 1;
};

/// ∫ |d ln w| over the smooth parts of the medium: how strong drift and forces are, in kT.
double total_forcing(const Medium& medium);

/// Calls visit(a, b) for each part into which the breaks cut the way from `from` to `to`.
template <class Visit>
void for_each_piece(const std::vector<double>& breaks, double from, double to, Visit visit) {
  if (from < to) {
    for (auto at = std::ranges::upper_bound(breaks, from); at != breaks.end() && *at < to; ++at) {
      visit(std::exchange(from, *at), *at);
    }
  } else {
    for (auto at = std::ranges::lower_bound(breaks, from); at != breaks.begin() && at[-1] > to;) {
      --at;
      visit(std::exchange(from, *at), *at);
    }
  }
  visit(from, to);
}

template <class Function>
double piecewise_integral(Function f, const std::vector<double>& breaks, double from, double to) {
  double sum = 0;
  for_each_piece(breaks, from, to, [&](double a, double b) { sum += gauss_integral(f, a, b); });
  return sum;
}

}  // namespace skewdiff
