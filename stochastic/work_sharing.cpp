#include "stochastic/work_sharing.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <mutex>
#include <skewdiff/model/limits.hpp>

#include "model/refuse.hpp"

namespace skewdiff {
namespace {

/// The last byte of a result says what the rest is.
enum Outcome : char { value = 'v', input_error = 'i', accuracy_error = 'a' };

struct Cancelled : std::exception {};

/// This member's jobs of one round: first, first + stride, … below end.
class Round {
 public:
  Round(const Jobs& jobs, const Options& options, std::uint64_t first, std::uint64_t stride,
        std::uint64_t end)
      : jobs_(jobs),
        options_(options),
        first_(first),
        stride_(stride),
        results_(first < end ? (end - first + stride - 1) / stride : 0) {}

  std::vector<std::string> run() && {
#pragma omp parallel num_threads(useful_threads())
    {
      try {
        work(omp_get_thread_num(), omp_get_num_threads());
      } catch (const Cancelled&) {  // the cause is kept by the thread that met it
      } catch (...) {
        const std::scoped_lock lock(mutex_);
        if (!is_cancelled_.exchange(true)) failure_ = std::current_exception();
      }
    }
    if (failure_) std::rethrow_exception(failure_);
    return std::move(results_);
  }

 private:
  int useful_threads() const {
    return static_cast<int>(std::clamp<std::size_t>(
        results_.size(), 1, static_cast<std::size_t>(thread_count(options_))));
  }

  void work(int thread, int threads) {
    const std::function<void()> poll = [&] {
      if (is_cancelled_) throw Cancelled();
      if (thread == 0 && options_.progress) {
        options_.progress(std::min(
            1.0, static_cast<double>(first_ + done_ * stride_) / static_cast<double>(jobs_.count)));
      }
    };
    // Jobs are taken in order, so all before a failed one are finished.
    for (std::size_t i = 0; !has_error_ && (i = next_++) < results_.size(); ++done_) {
      poll();
      results_[i] = attempt(first_ + i * stride_, thread, poll);
    }
    std::unique_lock lock(mutex_);
    ++idle_;
    all_idle_.notify_one();
    // The asking thread keeps answering Ctrl-C while the others finish.
    while (thread == 0 && !all_idle_.wait_for(lock, std::chrono::milliseconds(20),
                                              [&] { return idle_ == threads; })) {
      lock.unlock();
      poll();
      lock.lock();
    }
  }

  std::string attempt(std::uint64_t job, int thread, const std::function<void()>& poll) {
    try {
      return jobs_.produce(job, thread, poll) + static_cast<char>(value);
    } catch (const InputError& error) {
      has_error_ = true;
      return error.what() + std::string(1, input_error);
    } catch (const AccuracyError& error) {
      has_error_ = true;
      return error.what() + std::string(1, accuracy_error);
    }
  }

  const Jobs& jobs_;
  const Options& options_;
  std::uint64_t first_;
  std::uint64_t stride_;
  std::vector<std::string> results_;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<std::size_t> done_ = 0;
  std::atomic<bool> has_error_ = false;
  std::atomic<bool> is_cancelled_ = false;
  std::exception_ptr failure_;
  std::mutex mutex_;
  std::condition_variable all_idle_;
  int idle_ = 0;
};

void deliver(const Jobs& jobs, std::uint64_t job, std::string_view result) {
  const std::string_view content = result.substr(0, result.size() - 1);
  if (result.back() == input_error) throw InputError(std::string(content));
  if (result.back() == accuracy_error) throw AccuracyError(std::string(content));
  if (jobs.consume) jobs.consume(job, content);
}

}  // namespace

int thread_count(const Options& options) {
  if (options.threads < 0 || options.threads > limits::threads) {
    refuse("--threads {} is not allowed; it must be from 1 to {}", options.threads,
           limits::threads);
  }
  return options.threads > 0 ? options.threads : omp_get_max_threads();
}

void share(const Jobs& jobs, const Options& options) {
  Team* const team = options.team;
  const auto members = static_cast<std::uint64_t>(team ? team->size() : 1);
  auto threads = static_cast<std::uint64_t>(thread_count(options));
  if (team) {
    // Members must agree on the rounds, though their machines may differ.
    for (const std::string& count : team->exchange(std::to_string(threads)))
      threads = std::max<std::uint64_t>(threads, std::stoull(count));
  }
  // A backlog evens out the load. A lone thread has no use for one, and reuses its memory instead.
  const std::uint64_t round = threads * members == 1 ? 1 : jobs.backlog * threads * members;
  for (std::uint64_t first = 0; first < jobs.count; first += round) {
    const std::uint64_t end = std::min(jobs.count, first + round);
    const std::vector<std::string> own =
        Round(jobs, options, first + static_cast<std::uint64_t>(team ? team->rank() : 0), members,
              end)
            .run();
    const std::vector<std::string> packed =
        team ? team->exchange(pack(own)) : std::vector<std::string>{};
    std::vector<std::vector<std::string_view>> results;
    if (!team) results.emplace_back(own.begin(), own.end());
    for (const std::string& bytes : packed) results.push_back(unpack(bytes));
    for (std::uint64_t job = first; job < end; ++job)
      deliver(jobs, job, results[(job - first) % members][(job - first) / members]);
  }
}

std::string pack(std::span<const std::string> parts) {
  std::string packed;
  for (const std::string& part : parts)
    packed.append(to_bytes(std::vector<std::uint64_t>{part.size()})).append(part);
  return packed;
}

std::vector<std::string_view> unpack(std::string_view packed) {
  std::vector<std::string_view> parts;
  while (!packed.empty()) {
    const std::uint64_t size = from_bytes<std::uint64_t>(packed.substr(0, sizeof size)).front();
    parts.push_back(packed.substr(sizeof size, size));
    packed.remove_prefix(sizeof size + size);
  }
  return parts;
}

}  // namespace skewdiff
