#include "solvers/elements/stack_transform.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>

#include "solvers/inversion/contour_kernels.hpp"
#include "solvers/inversion/wide_transform.hpp"

namespace skewdiff {
namespace {

using Kind = Quantity::Kind;

/// The densities at a stack's nodes for one s. Admittances are carried from each wall to the
/// start, and densities back out. For s > 0 no step subtracts.
template <class Real>
class Sweep {
 public:
  using Number = Complex<Real>;

  explicit Sweep(const Stack& stack)
      : stack_(stack), ratios_(stack.slabs.size()), densities_(stack.slabs.size() + 1) {
    solutions_.reserve(stack.slabs.size());
  }

  /// Solves at nodes[k]. Calls must take the nodes in turn, from the first.
  void solve(std::span<const Number> nodes, std::size_t k) {
    solutions_.clear();
    if constexpr (std::is_same_v<Real, double>) {
      if (k % nodes_per_block == 0) look_ahead(nodes.subspan(k));
      for (std::size_t i = 0; i < stack_.slabs.size(); ++i) {
        const Slab& slab = stack_.slabs[i];
        if (slab.half_peclet == 0) {
          solutions_.emplace_back(slab, nodes[k], falloffs_[i][k % nodes_per_block]);
        } else {
          solutions_.emplace_back(slab, nodes[k]);
        }
      }
    } else {
      for (const Slab& slab : stack_.slabs) solutions_.emplace_back(slab, nodes[k]);
    }
    admittance_ = gather(left_side) + gather(right_side);
    densities_[stack_.start] = reciprocal(admittance_);
  }

  /// How many slabs lie between the start and a wall.
  std::size_t count(std::size_t side) const {
    return side == left_side ? stack_.start : stack_.slabs.size() - stack_.start;
  }

  /// The slab that is `depth` slabs in from a wall.
  std::size_t slab_at(std::size_t side, std::size_t depth) const {
    return side == left_side ? depth : stack_.slabs.size() - 1 - depth;
  }

  /// Must precede density() and mass().
  void spread() {
    for (std::size_t node = stack_.start; node > 1; --node)
      densities_[node - 1] = densities_[node] * ratios_[node - 1];
    for (std::size_t node = stack_.start; node + 2 < densities_.size(); ++node) {
      densities_[node + 1] = densities_[node] * ratios_[node];
    }
  }

  /// A slab's outer density over its inner one; for the slab at a wall, the exit flux over it.
  const Number& ratio(std::size_t slab) const { return ratios_[slab]; }
  const Number& admittance() const { return admittance_; }
  const Number& density(std::size_t node) const { return densities_[node]; }
  Number mass(std::size_t slab) const {
    return solutions_[slab].mass(densities_[slab], densities_[slab + 1]);
  }

 private:
  /// The roots and exponentials cost most, so they are taken for a vector of nodes at once.
  void look_ahead(std::span<const Number> nodes) {
    NodeBlock block;
    for (std::size_t k = 0; k < std::min(nodes.size(), nodes_per_block); ++k) {
      block.re[k] = nodes[k].re;
      block.im[k] = nodes[k].im;
    }
    falloffs_.resize(stack_.slabs.size());
    for (std::size_t i = 0; i < stack_.slabs.size(); ++i) {
      if (stack_.slabs[i].half_peclet == 0)
        falloffs(block, stack_.slabs[i].crossing_time, falloffs_[i]);
    }
  }

  Number gather(std::size_t side) {
    Number beyond{};
    for (std::size_t depth = 0; depth < count(side); ++depth) {
      const std::size_t slab = slab_at(side, depth);
      const Link<Number> link =
          side == left_side ? solutions_[slab].link() : solutions_[slab].link().mirrored();
      if (depth == 0) {
        ratios_[slab] = link.to_left;
        beyond = link.right_self;
      } else {
        const Number inverse_pivot = reciprocal(link.left_self + beyond);
        ratios_[slab] = link.to_left * inverse_pivot;
        beyond = link.admittance(beyond, inverse_pivot);
      }
    }
    return beyond;
  }

  const Stack& stack_;
  std::vector<FalloffBlock> falloffs_;
  std::vector<SlabSolution<Real>> solutions_;
  std::vector<Number> ratios_;
  std::vector<Number> densities_;
  Number admittance_;
};

class StackTransform final : public Transform, public WideTransform {
 public:
  StackTransform(const Stack& stack, const Request& request) : stack_(stack), request_(request) {
    Sweep<double> steady(stack);
    steady.solve(std::array<Complex<double>, 1>{}, 0);
    steady_admittance_ = steady.admittance().re;
    normalisers_.reserve(stack.slabs.size());
    for (std::size_t i = 0; i < stack.slabs.size(); ++i) {
      normalisers_.push_back(steady.ratio(i).re > 0 ? 1 / steady.ratio(i).re : 0);
      layers_ = std::max(layers_, stack.slabs[i].layer + 1);
    }
  }

  Traits traits() const override {
    const auto slabs = static_cast<double>(stack_.slabs.size());
    double peclet = 0;
    for (const Slab& slab : stack_.slabs) peclet += std::abs(slab.half_peclet);
    return {.rounding = 6 + 3 * std::sqrt(slabs) + 2 * peclet,
            .cost = 50 * (slabs + 2 * static_cast<double>(request_.points.size()))};
  }

  bool dies_out(std::size_t output) const override {
    const bool is_closed = stack_.slabs.front().speed == 0 && stack_.slabs.back().speed == 0;
    return !is_closed && request_.quantities[output].kind != Kind::absorbed;
  }

  double decay_rate(double precision) const override { return slowest_rate(stack_, {precision}); }

  WideTransform* wide() override { return this; }

  void evaluate(std::span<const Complex<double>> nodes, std::span<const std::size_t> outputs,
                std::span<Complex<double>> values) override {
    evaluate_as(nodes, outputs, values);
  }
  void evaluate(std::span<const Complex<DoubleDouble>> nodes, std::span<const std::size_t> outputs,
                std::span<Complex<DoubleDouble>> values) override {
    evaluate_as(nodes, outputs, values);
  }
  void evaluate(std::span<const Complex<Float57>> nodes, std::span<const std::size_t> outputs,
                std::span<Complex<Float57>> values) override {
    evaluate_as(nodes, outputs, values);
  }

 private:
  template <class Real>
  void evaluate_as(std::span<const Complex<Real>> nodes, std::span<const std::size_t> outputs,
                   std::span<Complex<Real>> values) const {
    using Number = Complex<Real>;
    const auto is_wanted = [&](Kind kind) {
      return std::ranges::any_of(
          outputs, [&](std::size_t i) { return request_.quantities[i].kind == kind; });
    };
    const bool wants_masses = is_wanted(Kind::mass) || is_wanted(Kind::survival);
    Sweep<Real> sweep(stack_);
    std::vector<Number> masses(wants_masses ? layers_ : 0);

    for (std::size_t k = 0; k < nodes.size(); ++k) {
      sweep.solve(nodes, k);
      const std::array exits{exit_transform(sweep, left_side), exit_transform(sweep, right_side)};
      if (wants_masses || request_.is_density()) sweep.spread();
      std::ranges::fill(masses, Number{});
      Number survival{};
      for (std::size_t slab = 0; wants_masses && slab < stack_.slabs.size(); ++slab) {
        const Number mass = sweep.mass(slab);
        masses[stack_.slabs[slab].layer] = masses[stack_.slabs[slab].layer] + mass;
        survival = survival + mass;
      }
      for (std::size_t i = 0; i < outputs.size(); ++i) {
        const auto [kind, index] = request_.quantities[outputs[i]];
        Number& value = values[i * nodes.size() + k];
        if (kind == Kind::density) {
          value = density_at(sweep, request_.points[index], nodes[k]);
        } else if (kind == Kind::absorbed) {
          value = exits[index] / nodes[k];
        } else if (kind == Kind::mass) {
          value = masses[index];
        } else {
          value = kind == Kind::survival ? survival : exits[index];
        }
      }
    }
  }

  /// E[e^(−sT) | this wall]: each factor of the exit flux over its value at s = 0.
  template <class Real>
  Complex<Real> exit_transform(const Sweep<Real>& sweep, std::size_t side) const {
    Complex<Real> passage{Real(1)};
    for (std::size_t depth = sweep.count(side); depth-- > 0;) {
      const std::size_t slab = sweep.slab_at(side, depth);
      passage = passage * (sweep.ratio(slab) * Real(normalisers_[slab]));
    }
    return passage * (sweep.density(stack_.start) * Real(steady_admittance_));
  }

  template <class Real>
  Complex<Real> density_at(const Sweep<Real>& sweep, const Point& point,
                           const Complex<Real>& s) const {
    const auto& positions = stack_.positions;
    const bool from_left =
        point.x == positions.back() || (point.from_left && point.x > positions.front());
    const auto after = from_left ? std::ranges::lower_bound(positions, point.x)
                                 : std::ranges::upper_bound(positions, point.x);
    const auto i = static_cast<std::size_t>(after - positions.begin()) - 1;
    const Slab& slab = stack_.slabs[i];
    Complex<Real> inside = sweep.density(i) * Real(slab.entry);
    if (point.x == positions[i]) return inside;
    if (point.x == positions[i + 1]) return sweep.density(i + 1);
    const auto left = SlabSolution<Real>(slab.piece(point.x - positions[i]), s).link();
    const auto right = SlabSolution<Real>(slab.piece(positions[i + 1] - point.x), s).link();
    return (left.to_right * inside + right.to_left * sweep.density(i + 1)) /
           (left.right_self + right.left_self);
  }

  const Stack& stack_;
  const Request& request_;
  std::size_t layers_ = 0;
  double steady_admittance_ = 0;
  std::vector<double> normalisers_;
};

}  // namespace

std::unique_ptr<Transform> make_transform(const Stack& stack, const Request& request) {
  return std::make_unique<StackTransform>(stack, request);
}

}  // namespace skewdiff
