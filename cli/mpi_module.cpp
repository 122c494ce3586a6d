#include <mpi.h>

#include <algorithm>
#include <cstdlib>
#include <limits>

#include "mpi_job.hpp"

// The only source that knows MPI. It is a module of its own, which join_job() loads.

namespace skewdiff::cli {
namespace {

// MPI's default error handler ends the job, so its calls return only on success.
class MpiJob final : public Job {
 public:
  MpiJob() {
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &thread_level_);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }
  MpiJob(const MpiJob&) = delete;
  MpiJob& operator=(const MpiJob&) = delete;
  ~MpiJob() override { MPI_Finalize(); }

  bool allows_threads() const { return thread_level_ >= MPI_THREAD_FUNNELED; }
  int rank() const override { return rank_; }
  int size() const override { return size_; }

  std::vector<std::string> exchange(const std::string& bytes) override {
    std::vector<std::uint64_t> sizes(static_cast<std::size_t>(size_));
    const std::uint64_t own = bytes.size();
    MPI_Allgather(&own, 1, MPI_UINT64_T, sizes.data(), 1, MPI_UINT64_T, MPI_COMM_WORLD);
    std::vector<std::string> all;
    for (int sender = 0; sender < size_; ++sender) {
      std::string& part =
          all.emplace_back(sender == rank_ ? bytes : std::string(sizes[all.size()], '\0'));
      // MPI counts in ints.
      constexpr std::size_t most = std::numeric_limits<int>::max();
      for (std::size_t sent = 0; sent < part.size(); sent += most) {
        MPI_Bcast(&part[sent], static_cast<int>(std::min(most, part.size() - sent)), MPI_BYTE,
                  sender, MPI_COMM_WORLD);
      }
    }
    return all;
  }

  [[noreturn]] void abort(int status) override {
    MPI_Abort(MPI_COMM_WORLD, status);
    std::_Exit(status);
  }

 private:
  int thread_level_ = 0;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace
}  // namespace skewdiff::cli

skewdiff::cli::Job* skewdiff_start_mpi() {
  auto job = std::make_unique<skewdiff::cli::MpiJob>();
  return job->allows_threads() ? job.release() : nullptr;
}
