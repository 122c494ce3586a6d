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

/// Nothing unless a launcher started this process as one of several, so that a lone run pays
/// nothing for MPI. Refuses a launch if the program was built without MPI.
std::unique_ptr<Job> join_job();

}  // namespace skewdiff::cli
