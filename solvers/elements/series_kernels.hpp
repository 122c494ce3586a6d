#pragma once

#include <array>
#include <cstddef>
#include <span>

namespace skewdiff {

/// One power of s in one solution of u′ = −r J, J′ = −s m u: u at n Gauss points, and u and J at
/// the right end.
template <std::size_t n>
struct SeriesTerm {
  std::array<double, n> u;
  double end_u;
  double end_flux;
};

/// Given the first term of two solutions, finds the others: each is two running integrals of the
/// one before. Building a smooth medium spends most of its time here.
void continue_series(const std::array<double, 12>& m, const std::array<double, 12>& r,
                     std::span<std::array<SeriesTerm<12>, 2>> terms);

}  // namespace skewdiff
