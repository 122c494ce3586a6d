#pragma once

#include <array>
#include <cstddef>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/problem.hpp>
#include <string>
#include <vector>

namespace skewdiff {

// Indices into whatever comes as a pair, one for each wall.
inline constexpr std::size_t left_side = 0;
inline constexpr std::size_t right_side = 1;
inline constexpr std::array<std::size_t, 2> both_sides{left_side, right_side};

inline const Wall& wall_at(const Problem& problem, std::size_t side) {
  return side == left_side ? problem.left_wall : problem.right_wall;
}

inline const char* side_name(std::size_t side) { return side == left_side ? "left" : "right"; }

/// One function of time that a solver or an engine can report.
struct Quantity {
  enum class Kind {
    flux,
    fpt,
    absorbed,
    survival,
    mass,
    mass_on_interfaces,
    density,
    total_mass,  ///< `survival` in a concentration problem, where its column is `mass`
    decayed,
    reservoir,  ///< its concentration
    // Of what is inside. On a ring x stays within the medium's edges.
    mean_x,
    variance_x,
    msd  ///< about a point start
  };

  Kind kind;
  std::size_t index = 0;  ///< the side of a wall, the layer of a mass, the point of a density

  bool is_at_wall() const {
    return kind == Kind::flux || kind == Kind::fpt || kind == Kind::absorbed;
  }
  bool is_moment() const {
    return kind == Kind::mean_x || kind == Kind::variance_x || kind == Kind::msd;
  }
};

/// Where a density is wanted. On an interface it has two limits.
struct Point {
  double x = 0;
  bool from_left = false;
};

/// The column's name, such as "flux_left" or "mass_2".
std::string name_of(const Quantity& quantity);

/// The columns of `curves` that the options ask for, in their order and without `t`.
std::vector<Quantity> curve_quantities(const Problem& problem, const Options& options);

/// The same for a particle in so many layers, of which nothing more is known.
std::vector<Quantity> curve_quantities(std::size_t layers, const Options& options);

/// Refuses a table of more than limits::result_values numbers.
void check_result_size(std::size_t rows, std::size_t columns);

}  // namespace skewdiff
