#pragma once

#include <cstddef>
#include <skewdiff/model/problem.hpp>
#include <vector>

namespace skewdiff {

/// A layer, or the part of one between membranes.
struct Segment {
  double left;
  double right;
  std::size_t layer;
  double log_jump;             ///< ln K = ln(w(+0)/w(−0)) at the left end
  double membrane_resistance;  ///< 1/permeability at the left end; 0 without a membrane
  bool is_uniform;             ///< no profile depends on x
  std::vector<double> breaks;  ///< from left to right; the profiles are smooth between them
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
  /// Validates the problem, which must outlive the medium.
  explicit Medium(const Problem& problem);
  explicit Medium(Problem&&) = delete;

  const Problem& problem() const { return *problem_; }
  const std::vector<Segment>& segments() const { return segments_; }
  const Layer& layer_of(const Segment& segment) const { return problem_->layers[segment.layer]; }

  /// The index of the segment that holds x; on a boundary, the one to the right.
  std::size_t segment_at(double x) const;

  /// True if no profile of any layer depends on x.
  bool is_piecewise_uniform() const;

  /// 1, x or x², by the geometry.
  double area(double x) const;
  /// ∫ area dx.
  double volume(double from, double to) const;

  /// D, refusing a value that is not positive and finite.
  double diffusivity(const Segment& segment, double x) const;

  /// |v| · length/D, at the middle of the interval.
  double peclet(const Segment& segment, double from, double to) const;

  /// The integrals from `from` to `to`, which may lie on either side of it in the segment.
  Passage passage(const Segment& segment, double from, double to) const;

  /// ∫ dx/√D: the square root of the time that diffusion needs for the interval.
  double root_time(const Segment& segment, double from, double to) const;

  /// Points across a distributed start between which its density is smooth.
  const std::vector<double>& start_breaks() const { return start_breaks_; }

  /// The probability that a distributed start puts into [from, to].
  double start_probability(double from, double to) const;

  /// A distributed start's normalised density.
  double start_density(double x) const;

 private:
  void add_segment(std::size_t layer, double left, double right, double membrane_resistance);
  void resolve_start();
  double drift(const Segment& segment, double x) const;
  double local_log_weight(const Segment& segment, double x, double diffusivity_there) const;
  Passage smooth_passage(const Segment& segment, double from, double to) const;

  const Problem* problem_;
  std::vector<Segment> segments_;
  std::vector<double> start_breaks_;
  double start_total_ = 1;
};

/// ∫ |d ln w| over the smooth parts of the medium: how strong drift and forces are, in kT.
double total_forcing(const Medium& medium);

}  // namespace skewdiff
