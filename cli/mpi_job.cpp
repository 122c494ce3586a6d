#include "cli/mpi_job.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <limits>
#include <string_view>

#include "model/refuse.hpp"

#ifdef SKEWDIFF_HAS_MPI
#include <mpi.h>
#endif

namespace skewdiff::cli {
namespace {

/// Open MPI, MPICH and Slurm's srun each say how many processes they started.
bool is_launched() {
  return std::ranges::any_of(std::array{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"},
                             [](const char* name) {
                               // NOLINTNEXTLINE(concurrency-mt-unsafe): no other thread runs yet
                               const char* size = std::getenv(name);
                               return size != nullptr && std::string_view(size) != "1";
                             });
}

#ifdef SKEWDIFF_HAS_MPI
// MPI's default error handler ends the job, so its calls return only on success.
class MpiJob final : public Job {
 public:
  MpiJob() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
    if (provided < MPI_THREAD_FUNNELED) refuse("this MPI library allows no threads; use another");
  }
  MpiJob(const MpiJob&) = delete;
  MpiJob& operator=(const MpiJob&) = delete;
  ~MpiJob() override { MPI_Finalize(); }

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
  int rank_ = 0;
  int size_ = 1;
};
#endif

}  // namespace

std::unique_ptr<Job> join_job() {
  if (!is_launched()) return nullptr;
#ifdef SKEWDIFF_HAS_MPI
  return std::make_unique<MpiJob>();
#else
  refuse(
      "this program was built without MPI, so each process would repeat the work; install MPI and "
      "build it again");
#endif
}

}  // namespace skewdiff::cli
