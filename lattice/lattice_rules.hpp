#pragma once

#include <skewdiff/lattice/chain.hpp>
#include <string_view>

#include "model/medium.hpp"

/// What MC I and MC II have in common. Both follow from detailed balance: a site has a capacity
/// m = w · volume, a bond has a conductance G = area / ∫ dx/(D w), and a hop's rate is G/m.
namespace skewdiff {

/// Refuses a problem that no one chain can stand for.
void check_has_lattice(const Medium& medium);

/// The speed G/(w · area) at which a walker at x steps off the lattice under the paper's rule: an
/// ordinary bond of length `spacing`, in series with the wall's reactivity.
double step_off_speed(const Medium& medium, std::size_t side, double x, double spacing);

/// The widest spacing that resolves the curvature of an inner wall that takes walkers up.
/// Infinite if there is none.
double inner_wall_spacing(const Problem& problem);

/// Refuses a lattice past limits::sites. `setting` names the key and value to blame.
void check_site_count(double sites, std::string_view setting);

/// Refuses a ring of fewer than 3 sites.
void check_ring_size(const Chain& chain, std::string_view setting);

/// The largest rate at which walkers leave any site.
double fastest_rate(const Chain& chain);

/// Refuses a time step that makes some site's probabilities of hops and decay add up to more
/// than 1.
void check_hop_probabilities(const Chain& chain, std::string_view setting);

/// Releases the walkers at a site index, sharing a fractional one between its two neighbours.
void release_at(Chain& chain, double index);

}  // namespace skewdiff
