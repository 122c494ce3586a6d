#pragma once

#include <skewdiff/model/problem.hpp>
#include <vector>

/// A medium without a wall is solved as a finite one, cut so far out that nothing gets there.
namespace skewdiff {

/// How far a question looks.
struct Horizon {
  double time = 0;  ///< the latest; 0 stands for the medium's own scale
  std::vector<double> places{};
};

/// True if an `initial` or a `source` reaches to infinity.
bool holds_infinite_amount(const Layer& layer);
bool holds_infinite_amount(const Problem& problem);

/// The finite places that a problem names: edges, membranes and the start. 0 if there is none.
std::vector<double> landmarks_of(const Problem& problem);

/// A time in which diffusion covers the distances between the landmarks; 1 if there are none.
double natural_time(const Problem& problem);

/// Where the infinite edge on one side can be put, with a reflecting wall, such that the chance for
/// anything to travel between there and the places of interest within the horizon is under
/// e^(−115), which is 1e-50. Refuses a medium that carries matter to infinity within that time.
/// Profiles that change are taken at t = 0, so whatever follows them must make a cut of its own.
double cut_position(const Problem& problem, std::size_t side, const Horizon& horizon);

}  // namespace skewdiff
