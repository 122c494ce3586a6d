#pragma once

// The whole public API.
#include <skewdiff/io/csv.hpp>
#include <skewdiff/io/problem_file.hpp>
#include <skewdiff/io/samples_file.hpp>
#include <skewdiff/lattice/chain.hpp>
#include <skewdiff/lattice/lattices.hpp>
#include <skewdiff/model/errors.hpp>
#include <skewdiff/model/grid.hpp>
#include <skewdiff/model/limits.hpp>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/problem.hpp>
#include <skewdiff/model/profile.hpp>
#include <skewdiff/model/results.hpp>
#include <skewdiff/model/version.hpp>
#include <skewdiff/query/questions.hpp>
#include <skewdiff/query/sweep.hpp>
#include <skewdiff/solvers/closed_forms.hpp>
#include <skewdiff/validation/check.hpp>
#include <skewdiff/validation/fit.hpp>
#include <skewdiff/validation/reproduce.hpp>
