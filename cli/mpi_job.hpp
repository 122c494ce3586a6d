#pragma once

#include <memory>
#include <skewdiff/model/options.hpp>

namespace skewdiff::cli {

/// The ranks of an MPI job.
class Job : public Team {
 public:
  /// Ends all ranks at once, for a failure that the others cannot know of.
  [[noreturn]] virtual void abort(int status) = 0;
};

/// Nothing unless a launcher started this process as one of several. Only then is the module with
/// MPI loaded, so that a lone run pays nothing for it.
std::unique_ptr<Job> join_job();

}  // namespace skewdiff::cli

/// The entry of the module. The caller owns the job; null if the MPI library allows no threads.
extern "C" skewdiff::cli::Job* skewdiff_start_mpi();
