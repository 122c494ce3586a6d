#pragma once

#include <skewdiff/model/results.hpp>
#include <string>
#include <vector>

#include "solvers/estimates.hpp"
#include "solvers/request.hpp"

/// For methods that converge faster than any power: the difference of two resolutions is about the
/// error of the coarser, and so bounds that of the finer.
namespace skewdiff {

/// Both hold all the times of one quantity, then those of the next.
Estimates compare_resolutions(const std::vector<double>& coarse, std::vector<double> fine,
                              const Request& request);

/// The largest relative difference between the numbers of two summaries.
double relative_difference(SummaryValues coarse, SummaryValues fine);

/// Throws AccuracyError if the error is past the tolerance.
Summary accept_summary(SummaryValues values, double error, std::string method,
                       const Request& request);

}  // namespace skewdiff
