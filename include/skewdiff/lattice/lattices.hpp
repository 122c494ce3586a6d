#pragma once

#include <skewdiff/lattice/chain.hpp>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/problem.hpp>

namespace skewdiff {

/// MC I: even spacing, with sites on the walls and interfaces. Walkers rest more where D is low.
Chain mc1_chain(const Problem& problem);

/// MC II: one rest probability, with spacing ∝ √D. Interfaces fall between sites.
Chain mc2_chain(const Problem& problem);

/// One of the above. Throws InputError if the model is no lattice.
Chain lattice_chain(const Problem& problem, Model model);

}  // namespace skewdiff
