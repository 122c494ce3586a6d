#pragma once

#include <optional>
#include <skewdiff/lattice/chain.hpp>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/problem.hpp>
#include <skewdiff/model/results.hpp>

#include "solvers/request.hpp"

namespace skewdiff {

/// The master equation of a problem's lattice, whether its medium is steady or changes.
class LatticeLaw {
 public:
  /// `last` is the last time asked about, and may be infinite. The options must outlive this.
  LatticeLaw(const Problem& problem, const Options& options, double last);

  /// With the rates of t = 0.
  const Chain& chain() const { return chain_; }

  /// τ on the discrete clock, and else 0.
  double tick() const { return clock_ == Clock::discrete ? chain_.time_step : 0; }

  Answer solve(Request request) const;
  Summary summarise() const;

 private:
  /// A medium that changes has a default of its own.
  double tolerance() const;

  const Options& options_;
  double start_;
  Clock clock_;
  Chain chain_;
  std::optional<Problem> changing_;  ///< with its MC I settings
  double time_scale_ = 0;
};

}  // namespace skewdiff
