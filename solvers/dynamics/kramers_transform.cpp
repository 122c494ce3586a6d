#include "solvers/dynamics/kramers_transform.hpp"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <optional>

#include "solvers/dynamics/velocity_grid.hpp"

// In y = x/(D √(m/kT)), with v in units of √(kT/m) and σ = s/γ, every layer has the same equation,
//
//     (σ + C) ψ + V ∂ψ/∂y = source,
//
// where C holds the collisions and V the velocities. ψ is continuous across an interface.
namespace skewdiff {
namespace {

using Number = KramersTransform::Number;
using Eigen::ArrayXcd;
using Eigen::MatrixXcd;
using Eigen::VectorXcd;

/// Eigen's products and solves are instantiated once, here.
MatrixXcd product(const MatrixXcd& a, const MatrixXcd& b) { return a * b; }
MatrixXcd inverse_of(const MatrixXcd& a) { return a.partialPivLu().inverse(); }

/// The solutions e^(−λy) without a source. Split ψ(±v) = e ± o. Then o = −(σ + C_odd)⁻¹ V e′, and
/// A e = B e″ with A = σ + C_even and B = V (σ + C_odd)⁻¹ V.
struct KramersModes {
  KramersModes(const VelocityGrid& grid, Number sigma) {
    MatrixXcd a = grid.even_collisions.cast<Number>();
    MatrixXcd odd_response = grid.odd_collisions.cast<Number>();
    a.diagonal().array() += sigma;
    odd_response.diagonal().array() += sigma;
    odd_response = inverse_of(odd_response) * grid.speed.asDiagonal();
    const MatrixXcd b = grid.speed.asDiagonal() * odd_response;
    // The λ² span twenty decades. As 1/(1 + λ²) the slow modes, which matter, keep their digits.
    const Eigen::ComplexEigenSolver<MatrixXcd> eigen(product(inverse_of(a + b), b));
    const MatrixXcd& even = eigen.eigenvectors();
    const MatrixXcd b_even = product(b, even);
    density = 2 * (even.transpose() * grid.root_weight).array();
    rate = eigen.eigenvalues().array().inverse() - 1;
    // Collisions conserve mass, √Wᵀ C_even = 0, which gives a tiny λ² to full precision.
    Eigen::Index slowest = 0;
    if (rate.abs().minCoeff(&slowest) < 1e-2)
      rate[slowest] = sigma * density[slowest] / (2.0 * grid.root_weight.dot(b_even.col(slowest)));
    rate = rate.sqrt();
    const MatrixXcd odd = product(odd_response, even) * rate.matrix().asDiagonal();
    along = even + odd;
    against = even - odd;
    // With e = Σ a_k e_k, a unit source gives λ² a − a″ = β δ(y), so a = β e^(−λ|y|)/(2λ). Half of
    // the source is at each of v = ±1.
    const Eigen::Index thermal = grid.thermal;
    release = inverse_of(b_even).col(thermal).array() / (4 * grid.root_weight[thermal] * rate);
  }

  ArrayXcd rate;      ///< λ, with a real part of 0 or above
  MatrixXcd along;    ///< each mode's ψ at the velocities that point the way in which it decays
  MatrixXcd against;  ///< and at the opposite ones
  ArrayXcd density;   ///< each mode's ∫ p dv
  ArrayXcd release;   ///< the amplitudes that a unit source sends each way
};

/// A stretch of a layer, over which the start's probability per unit y runs linearly from `first`
/// to `last`. A point start is a stretch without width.
struct SourceCell {
  double width = 0;
  double first = 0;
  double last = 0;
  double point = 0;  ///< the probability of a point start
};

/// Carries amplitudes across a cell, and adds ∫ source · e^(−λ · the distance left to go) dy.
void carry_across(ArrayXcd& amplitudes, const ArrayXcd& rate, const SourceCell& cell, double near,
                  double far) {
  for (Eigen::Index k = 0; k < rate.size(); ++k) {
    const Number z = rate[k] * cell.width;
    const Number decay = z.real() > 700 ? 0 : std::exp(-z);
    amplitudes[k] = amplitudes[k] * decay + cell.point;
    if (near == 0 && far == 0) continue;
    // The means of e^(−zu) and of u e^(−zu) for u in [0, 1].
    const bool is_small = std::norm(z) < 1e-5;
    const Number mean = is_small ? 1.0 - z * (0.5 - z * (1.0 / 6 - z / 24.0)) : (1.0 - decay) / z;
    const Number tilted =
        is_small ? 0.5 - z * (1.0 / 3 - z * (0.125 - z / 30.0)) : (mean - decay) / z;
    amplitudes[k] += cell.width * (near * mean + (far - near) * tilted);
  }
}

/// One constant layer as a scatterer: what leaves it is linear in what enters and in its source.
class KramersSlab {
 public:
  KramersSlab(const Medium& medium, std::size_t index, double mass, int level,
              const std::vector<Point>& points)
      : diffusivity_(medium.diffusivity(medium.segments()[index], medium.segments()[index].left)),
        mass_(mass) {
    const Segment& segment = medium.segments()[index];
    const Start& start = medium.problem().start;
    std::vector<double> cuts{segment.left, segment.right};
    const auto cut_at = [&](double x) {
      if (segment.left < x && x < segment.right) cuts.push_back(x);
    };
    cut_at(start.left);
    const std::vector<double>& breaks = medium.start_breaks();
    const int parts = 1 + (64 << level / 2) / static_cast<int>(breaks.size() + 1);
    for (std::size_t i = 1; i < breaks.size(); ++i) {
      for (int k = 1; k <= parts; ++k) cut_at(std::lerp(breaks[i - 1], breaks[i], 1.0 * k / parts));
    }
    for (const Point& point : points) cut_at(point.x);
    std::ranges::sort(cuts);
    cuts.erase(std::unique(cuts.begin(), cuts.end()), cuts.end());

    const double unit = diffusivity_ * std::sqrt(mass);  // of y
    const bool holds_point = start.is_point() && medium.segment_at(start.left) == index;
    std::vector<std::size_t> cells_before(cuts.size());
    for (std::size_t i = 0; i < cuts.size(); ++i) {
      cells_before[i] = cells_.size();
      if (holds_point && cuts[i] == start.left) cells_.push_back({.point = 1});
      if (i + 1 < cuts.size()) cells_.push_back(cell_between(medium, cuts[i], cuts[i + 1], unit));
    }
    for (const SourceCell& cell : cells_)
      probability_ += cell.point + cell.width * (cell.first + cell.last) / 2;
    thickness_ = (segment.right - segment.left) / unit;
    for (std::size_t p = 0; p < points.size(); ++p) {
      if (medium.segment_at(points[p].x) != index) continue;
      const auto cut = std::ranges::lower_bound(cuts, points[p].x) - cuts.begin();
      probes_.push_back({p, cells_before[static_cast<std::size_t>(cut)]});
    }
  }

  void set_frequency(const VelocityGrid& grid, Number s) {
    if (modes_ && s == s_) return;
    s_ = s;
    const KramersModes& m = modes_.emplace(grid, s * mass_ * diffusivity_);
    crossing_ = ArrayXcd::Ones(m.rate.size());
    carry_across(crossing_, m.rate, {.width = thickness_}, 0, 0);
    // Equal and opposite inflows at the two faces excite modes that are even and odd in y.
    const MatrixXcd along_far = m.along * crossing_.matrix().asDiagonal();
    const MatrixXcd against_far = m.against * crossing_.matrix().asDiagonal();
    from_sum_ = inverse_of(m.along + against_far);
    from_difference_ = inverse_of(m.along - against_far);
    const MatrixXcd sum = product(m.against + along_far, from_sum_);
    const MatrixXcd difference = product(m.against - along_far, from_difference_);
    reflection = (sum + difference) / 2;
    transmission = (sum - difference) / 2;
    // The source sends modes to both faces as if the layer went on. What those carry inwards is
    // taken away again by an inflow of the opposite sign.
    const ArrayXcd none = ArrayXcd::Zero(m.rate.size());
    sent_ = {sweep(left_side, none).front(), sweep(right_side, none).back()};
    for (const std::size_t side : both_sides) returned_[side] = m.against * sent_[side].matrix();
    for (const std::size_t side : both_sides) {
      emission[side] = m.along * sent_[side].matrix() - reflection * returned_[side] -
                       transmission * returned_[1 - side];
    }
  }

  /// Adds the layer's mass and its densities, given what enters at each face.
  void report(const std::array<VectorXcd, 2>& inflow, KramersTransform::Values& values) const {
    const KramersModes& m = *modes_;
    const VectorXcd left = inflow[left_side] - returned_[left_side];
    const VectorXcd right = inflow[right_side] - returned_[right_side];
    const ArrayXcd sum = from_sum_ * (left + right).eval();
    const ArrayXcd difference = from_difference_ * (left - right).eval();
    // A mode's integral is its loss of amplitude over λ. The unit source in y is one of 1/√(kT/m).
    const ArrayXcd lost =
        sum * (1 - crossing_) + 2 * probability_ * m.release - sent_[left_side] - sent_[right_side];
    values.mass.push_back(diffusivity_ * mass_ * (m.density * lost / m.rate).sum());
    if (probes_.empty()) return;
    const std::vector<ArrayXcd> rightward = sweep(right_side, (sum + difference) / 2);
    const std::vector<ArrayXcd> leftward = sweep(left_side, (sum - difference) / 2);
    for (const auto& [point, edge] : probes_) {
      values.density[point] =
          std::sqrt(mass_) * (m.density * (rightward[edge] + leftward[edge])).sum();
    }
  }

  MatrixXcd reflection;
  MatrixXcd transmission;
  std::array<VectorXcd, 2> emission;  ///< what leaves each face if nothing enters

 private:
  struct DensityProbe {
    std::size_t point;
    std::size_t edge;  ///< of the cells
  };

  static SourceCell cell_between(const Medium& medium, double from, double to, double unit) {
    SourceCell cell{(to - from) / unit};
    if (medium.problem().start.is_point()) return cell;
    // The line through the two Gauss points has the right mass and mean, to fourth order.
    const auto at = [&](double side) {
      return unit * medium.start_density(std::lerp(from, to, 0.5 + side * std::numbers::inv_sqrt3));
    };
    const double mean = (at(-0.5) + at(0.5)) / 2;
    const double rise = (at(0.5) - at(-0.5)) * std::numbers::sqrt3;
    cell.first = mean - rise / 2;
    cell.last = mean + rise / 2;
    return cell;
  }

  /// At each edge of the cells, the amplitudes of the modes that decay towards one face. They begin
  /// at the other face as `entering`, and the source adds to them on the way.
  std::vector<ArrayXcd> sweep(std::size_t towards, const ArrayXcd& entering) const {
    std::vector<ArrayXcd> amplitudes{entering};
    ArrayXcd carried = entering / modes_->release;
    for (std::size_t i = 0; i < cells_.size(); ++i) {
      const SourceCell& cell = cells_[towards == right_side ? i : cells_.size() - 1 - i];
      carry_across(carried, modes_->rate, cell, towards == right_side ? cell.last : cell.first,
                   towards == right_side ? cell.first : cell.last);
      amplitudes.emplace_back(carried * modes_->release);
    }
    if (towards == left_side) std::ranges::reverse(amplitudes);
    return amplitudes;
  }

  double diffusivity_;
  double mass_;
  double thickness_ = 0;    ///< in y
  double probability_ = 0;  ///< of a start in this layer
  std::vector<SourceCell> cells_;
  std::vector<DensityProbe> probes_;

  Number s_;
  std::optional<KramersModes> modes_;
  ArrayXcd crossing_;  ///< e^(−λ · thickness)
  MatrixXcd from_sum_;
  MatrixXcd from_difference_;
  std::array<ArrayXcd, 2> sent_;       ///< the source's amplitudes at each face
  std::array<VectorXcd, 2> returned_;  ///< the inward ψ of those
};

/// Velocities begin as two sharp peaks, and have spread by √(2γt) after the time t.
double velocity_spread(const Medium& medium, double mass, double time) {
  const Start& start = medium.problem().start;
  double diffusivity = 0;
  for (const Segment& segment : medium.segments()) {
    if (segment.left <= start.right && start.left <= segment.right)
      diffusivity = std::max(diffusivity, medium.diffusivity(segment, segment.left));
  }
  return std::sqrt(2 * time / (mass * diffusivity));
}

}  // namespace

struct KramersTransform::Layers {
  VelocityGrid grid;
  std::array<bool, 2> reflects;
  std::size_t points;
  std::vector<KramersSlab> slabs{};
};

KramersTransform::KramersTransform(const Medium& medium, double mass, double earliest, int level,
                                   const std::vector<Point>& points)
    : layers_(std::make_unique<Layers>(Layers{
          VelocityGrid(level, velocity_spread(medium, mass, earliest)),
          {medium.problem().left_wall.is_reflecting(), medium.problem().right_wall.is_reflecting()},
          points.size()})) {
  for (std::size_t i = 0; i < medium.segments().size(); ++i)
    layers_->slabs.emplace_back(medium, i, mass, level, points);
}

KramersTransform::~KramersTransform() = default;

KramersTransform::Values KramersTransform::at(Number s) {
  return at(std::vector<Number>(layers_->slabs.size(), s));
}

KramersTransform::Values KramersTransform::at(std::span<const Number> s) {
  auto& [grid, reflects, points, slabs] = *layers_;
  const Eigen::Index n = grid.speed.size();
  const MatrixXcd identity = MatrixXcd::Identity(n, n);

  // The adding method. All that lies to the left of a place sends back reflected · ψ + emitted, if
  // ψ goes into it. From that, a slab's inflow on the left is gain · (its inflow on the right) +
  // offset.
  MatrixXcd reflected = reflects[left_side] ? identity : MatrixXcd::Zero(n, n);
  VectorXcd emitted = VectorXcd::Zero(n);
  std::vector<MatrixXcd> gain(slabs.size());
  std::vector<VectorXcd> offset(slabs.size());
  for (std::size_t i = 0; i < slabs.size(); ++i) {
    KramersSlab& slab = slabs[i];
    slab.set_frequency(grid, s[i]);
    const MatrixXcd bounces = inverse_of(identity - product(reflected, slab.reflection));
    gain[i] = product(bounces, product(reflected, slab.transmission));
    offset[i] = bounces * (reflected * slab.emission[left_side] + emitted).eval();
    reflected = slab.reflection + product(slab.transmission, gain[i]);
    emitted = slab.transmission * offset[i] + slab.emission[right_side];
  }

  Values values{.density = std::vector<Number>(points)};
  const Eigen::VectorXd current = grid.speed.cwiseProduct(grid.root_weight);
  VectorXcd leftward = VectorXcd::Zero(n);
  if (reflects[right_side]) {
    leftward = inverse_of(identity - reflected) * emitted;
  } else {
    values.flux[right_side] = current.dot(emitted);
  }
  for (std::size_t i = slabs.size(); i-- > 0;) {
    const VectorXcd rightward = gain[i] * leftward + offset[i];
    slabs[i].report({rightward, leftward}, values);
    leftward = (slabs[i].reflection * rightward + slabs[i].transmission * leftward +
                slabs[i].emission[left_side])
                   .eval();
  }
  if (!reflects[left_side]) values.flux[left_side] = current.dot(leftward);
  std::ranges::reverse(values.mass);
  return values;
}

}  // namespace skewdiff
