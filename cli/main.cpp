#include <cstdint>
#include <exception>
#include <new>
#include <skewdiff/model/errors.hpp>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "cli/invocation.hpp"
#include "cli/mpi_job.hpp"
#include "cli/terminal.hpp"
#include "io/output_file.hpp"

// Highway's shared library calibrates a benchmark's timer as it is loaded, which is a quarter of a
// short run. Nothing here uses that timer, so the program answers in the library's place.
namespace hwy::platform {
[[gnu::weak]] std::uint64_t TimerResolution() { return 1; }  // NOLINT(*-identifier-naming)
}  // namespace hwy::platform

int main(int count, char** words) {
#ifdef __GLIBC__
  // Each point of a sweep would otherwise hand its memory back, and the next fault it in again.
  mallopt(M_TRIM_THRESHOLD, 16 << 20);  // NOLINT(concurrency-mt-unsafe): no other thread runs yet
  mallopt(M_MMAP_THRESHOLD, 4 << 20);   // NOLINT(concurrency-mt-unsafe)
#endif
  using namespace skewdiff;
  std::unique_ptr<cli::Job> job;
  const auto fail = [&](cli::ExitStatus status, const char* message) {
    cli::print_message(message);
    // Other ranks may be waiting for this one.
    if (job) job->abort(status);
    return status;
  };
  try {
    const cli::Arguments arguments = cli::parse_arguments(count, words);
    if (arguments.reply) {
      write_file("", *arguments.reply);
      return cli::done;
    }
    if (!arguments.has("no-mpi")) job = cli::join_job();
    const cli::ExitGuard guard(cli::not_delivered);
    cli::Invocation invocation(arguments, job.get());
    return arguments.run(invocation);
  } catch (const InputError& error) {
    return fail(cli::bad_input, error.what());
  } catch (const std::bad_alloc&) {
    return fail(cli::not_delivered, "out of memory; ask for fewer times, points or sites");
  } catch (const std::exception& error) {
    return fail(cli::not_delivered, error.what());
  }
}
