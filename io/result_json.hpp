#pragma once

#include <skewdiff/model/options.hpp>
#include <skewdiff/model/results.hpp>

#include "io/json_writer.hpp"

/// The parts of a result in JSON.
namespace skewdiff {

/// The options that shape the numbers, under the names of their flags. Threads do not.
JsonObject describe(const Options& options);

/// version, problem, options, seconds, error_estimate, method and any warnings.
JsonObject provenance(std::string_view problem_json, const JsonObject& options,
                      const Diagnostics& diagnostics);

JsonObject describe(const Table& table);
JsonObject describe(const Summary& summary);

}  // namespace skewdiff
