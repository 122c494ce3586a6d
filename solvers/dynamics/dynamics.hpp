#pragma once

#include <skewdiff/model/results.hpp>
#include <vector>

#include "model/medium.hpp"
#include "solvers/request.hpp"

/// The laws that the Brownian and Langevin walkers sample, between absorbing and reflecting
/// walls. Each meets the request's tolerance or throws AccuracyError.
namespace skewdiff {

/// The Euler–Maruyama walk, which may also decay or run around a ring. Times are whole multiples
/// of the step, and above 0.
Answer solve_euler(const Medium& medium, double time_step, const Request& request);
Summary summarise_euler(const Medium& medium, double time_step, const Request& request);

/// Kramers' equation for `mass` = m/kT, in a slab of constant layers without forces. Times are
/// above 0.
Answer solve_kramers(const Medium& medium, double mass, const Request& request);
Summary summarise_kramers(const Medium& medium, double mass, const Request& request);

}  // namespace skewdiff
