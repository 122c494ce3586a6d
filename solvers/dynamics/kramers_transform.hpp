#pragma once

#include <array>
#include <complex>
#include <memory>
#include <span>
#include <vector>

#include "model/medium.hpp"
#include "model/quantity.hpp"

namespace skewdiff {

/// The Laplace transform in time of Kramers' equation without forces,
///
///     ∂p/∂t + v ∂p/∂x = γ ∂(v p + (kT/m) ∂p/∂v)/∂v,   γ = kT/(mD),
///
/// in constant layers, from a start at the velocities ±√(kT/m). It is discrete in v and exact in x.
class KramersTransform {
 public:
  using Number = std::complex<double>;

  struct Values {
    std::array<Number, 2> flux{};  ///< out through each wall
    std::vector<Number> mass{};    ///< in each segment
    std::vector<Number> density{};
  };

  /// `mass` is m/kT. The velocities are resolved from `earliest` on, more finely at each `level`.
  KramersTransform(const Medium& medium, double mass, double earliest, int level,
                   const std::vector<Point>& points = {});
  ~KramersTransform();

  /// Each segment has its own s, which is not 0, so that the time spent in it can be told apart.
  /// A segment whose s is that of the last call costs little.
  Values at(std::span<const Number> s);
  Values at(Number s);

 private:
  struct Layers;
  std::unique_ptr<Layers> layers_;
};

inline constexpr int finest_kramers_level = 6;

}  // namespace skewdiff
