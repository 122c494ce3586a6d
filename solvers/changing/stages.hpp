#pragma once

#include <Eigen/Core>
#include <array>
#include <cstddef>

#include "solvers/numerics/legendre.hpp"

namespace skewdiff {

inline constexpr Eigen::Index stage_count = 8;
inline constexpr Eigen::Index last_stage = stage_count - 1;

/// A number at each stage of a time step. The stages are worked on together, in vector registers.
using Stages = Eigen::Array<double, stage_count, 1>;

/// A linear map between the stages, by columns.
using StageMap = std::array<Stages, stage_count>;

inline Stages operator*(const StageMap& map, const Stages& x) {
  Stages sum = map[0] * x[0];
  for (std::size_t k = 1; k < map.size(); ++k) sum += map[k] * x[static_cast<Eigen::Index>(k)];
  return sum;
}

/// A complex number for each conjugate pair of the eigenvalues of a step.
struct StagePairs {
  using Part = Eigen::Array<double, stage_count / 2, 1>;

  Part real = Part::Zero();
  Part imaginary = Part::Zero();

  StagePairs& operator+=(const StagePairs& b) {
    real += b.real;
    imaginary += b.imaginary;
    return *this;
  }
  StagePairs operator-() const { return {-real, -imaginary}; }
  StagePairs operator-(const StagePairs& b) const {
    return {real - b.real, imaginary - b.imaginary};
  }
  StagePairs operator*(const StagePairs& b) const {
    return {real * b.real - imaginary * b.imaginary, real * b.imaginary + imaginary * b.real};
  }
  friend StagePairs operator/(double a, const StagePairs& b) {
    const Part factor = a / (b.real.square() + b.imaginary.square());
    return {factor * b.real, -factor * b.imaginary};
  }
};

/// The Radau IIA method with 8 stages: collocation of order 15 at the end of a step, and of order 8
/// within it. It is L-stable, and its last stage is the end of the step.
struct RadauRule {
  static const RadauRule& get();

  /// The weights that interpolate between the stages at a share of the step.
  Stages interpolation(double share) const;

  NodalRule nodal;
  Stages node{};    ///< on [0, 1]
  Stages weight{};  ///< of the integral over [0, 1]
  /// The weights of the highest Legendre coefficient of the polynomial through the stages.
  Stages highest_term{};
  /// From the rises since the step began to the slopes, per whole step.
  StageMap slope{};
  /// `slope` = from_pairs · diag(eigenvalue) · to_pairs, with the real parts of the pairs first.
  StagePairs eigenvalue{};
  StageMap to_pairs{};
  StageMap from_pairs{};
};

}  // namespace skewdiff

// The inner loops inline all that they call, so that the stages stay in vector registers. With the
// checks of a sanitizer in each inlined step, that would take the compiler many minutes.
#ifdef __SANITIZE_ADDRESS__
#define SKEWDIFF_FLATTEN
#else
#define SKEWDIFF_FLATTEN [[gnu::flatten]]
#endif
