#pragma once

#include <filesystem>
#include <skewdiff/io/problem_file.hpp>
#include <skewdiff/model/options.hpp>
#include <skewdiff/model/results.hpp>

#include "io/json_writer.hpp"

/// The parts of a result in JSON.
namespace skewdiff {

/// With the seed that was drawn, and the default tolerance of a medium that changes in time.
Options as_used(Options options, const Diagnostics& diagnostics, bool is_changing);

/// The options that shape the numbers, under the names of their flags. Threads do not.
JsonObject describe(const Options& options);

/// version, the members of `sources`, options, seconds, error_estimate, method and any warnings.
JsonObject provenance(const JsonObject& sources, const JsonObject& options,
                      const Diagnostics& diagnostics);

/// The member "files", if there are any, for a result that is saved in `folder` (empty if unknown).
JsonObject describe(std::span<const FileAccount> accounts, const std::filesystem::path& folder);

/// The members "problem" and "files", with the problem's tables and any other `data`.
JsonObject describe_sources(const ProblemFile& file, std::span<const FileAccount> data,
                            const std::filesystem::path& folder);

JsonObject describe(const Table& table);
JsonObject describe(const Summary& summary);

}  // namespace skewdiff
