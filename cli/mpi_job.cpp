#include "cli/mpi_job.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <filesystem>

#include "model/refuse.hpp"
#include "model/text.hpp"

// NOLINTBEGIN(concurrency-mt-unsafe): no other thread runs yet

namespace skewdiff::cli {
namespace {

constexpr const char* or_alone = "or give --no-mpi to let each process work alone";

/// Open MPI, MPICH and Slurm's srun each say how many processes they started. Slurm comes last,
/// because mpirun uses it to start its own helpers.
double announced_tasks() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"}) {
    if (const char* size = std::getenv(name)) return parse_number(size).value_or(1);
  }
  return 1;
}

/// Beside the program in a build tree or a wheel, and under lib/ in an installation.
void* load_mpi_module() {
  std::error_code ignored;
  const auto folder = std::filesystem::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const auto& place : {folder, folder / SKEWDIFF_MODULE_FOLDER}) {
    const std::filesystem::path module = place / "skewdiff-mpi.so";
    if (folder.empty() || !std::filesystem::exists(module, ignored)) continue;
    // Open MPI's own plug-ins need its symbols to be global.
    if (void* handle = dlopen(module.c_str(), RTLD_NOW | RTLD_GLOBAL)) return handle;
    refuse("MPI cannot be loaded ({}); install it, {}", dlerror(), or_alone);
  }
  refuse(
      "this program was built without MPI, or was moved without skewdiff-mpi.so, so each process "
      "would repeat the work; build it with MPI, {}",
      or_alone);
}

}  // namespace

std::unique_ptr<Job> join_job() {
  const double tasks = announced_tasks();
  const char* stays_alone = std::getenv("SKEWDIFF_NO_MPI");
  if (tasks <= 1 || (stays_alone != nullptr && parse_number(stays_alone).value_or(0) != 0))
    return nullptr;
  const auto start = reinterpret_cast<decltype(&skewdiff_start_mpi)>(
      dlsym(load_mpi_module(), "skewdiff_start_mpi"));
  if (start == nullptr) refuse("skewdiff-mpi.so is not this program's; install skewdiff again");
  std::unique_ptr<Job> job(start());
  if (!job) refuse("this MPI library allows no threads; use another, {}", or_alone);
  if (job->size() < tasks) {
    refuse(
        "the launcher started {} tasks but MPI sees {}, so the work would be repeated; use mpirun "
        "or srun --mpi=pmix, {}",
        tasks, job->size(), or_alone);
  }
  return job;
}

}  // namespace skewdiff::cli

// NOLINTEND(concurrency-mt-unsafe)
