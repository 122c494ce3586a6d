#pragma once

#include <cstddef>
#include <cstdint>
#include <cstring>
#include <functional>
#include <skewdiff/model/options.hpp>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace skewdiff {

/// Numbered jobs, whose results are used in order whoever computed them.
struct Jobs {
  std::uint64_t count = 0;

  /// Runs on any thread of any member of the team. `thread` is below thread_count(). It should
  /// call `poll` now and then, which throws if the work is cancelled.
  std::function<std::string(std::uint64_t job, int thread, const std::function<void()>& poll)>
      produce{};

  /// Runs on the asking thread of every member, for each job in turn.
  std::function<void(std::uint64_t job, std::string_view result)> consume{};

  /// How many results for each thread may wait in memory.
  std::uint64_t backlog = 64;
};

int thread_count(const Options& options);

/// Shares the jobs among the threads and the team of the options, and reports progress. If jobs
/// throw, every member gets the error of the first one.
void share(const Jobs& jobs, const Options& options);

template <class Value>
std::string to_bytes(const std::vector<Value>& values) {
  std::string bytes(values.size() * sizeof(Value), '\0');
  if (!bytes.empty()) std::memcpy(bytes.data(), values.data(), bytes.size());
  return bytes;
}

template <class Value>
std::vector<Value> from_bytes(std::string_view bytes) {
  std::vector<Value> values(bytes.size() / sizeof(Value));
  if (!values.empty()) std::memcpy(values.data(), bytes.data(), values.size() * sizeof(Value));
  return values;
}

/// Joins strings so that unpack() can part them.
std::string pack(std::span<const std::string> parts);
std::vector<std::string_view> unpack(std::string_view packed);

}  // namespace skewdiff
