#include <skewdiff/io/samples_file.hpp>
#include <skewdiff/validation/reproduce.hpp>

#include "bridge.hpp"
#include "validation/check_output.hpp"

namespace skewdiff {
namespace {

std::pair<std::string, std::string> check_samples(const Source& source,
                                                  const std::map<std::string, Array>& columns,
                                                  const Options& law, double significance,
                                                  double allow) {
  Table samples;
  for (const auto& [name, values] : columns) samples.columns.push_back({name, to_vector(values)});
  const CheckReport report = without_gil([&] {
    return check(source.problem, samples,
                 {law.model, law.clock, significance, allow, law.progress});
  });
  return {describe(report).str(), to_string(report)};
}

py::list claims_of(const std::filesystem::path& folder, bool quick, std::uint64_t seed,
                   int threads) {
  py::list rows;
  for (const Claim& claim : without_gil([&] {
         return reproduce(folder, {quick, seed, threads, interruptible()});
       })) {
    rows.append(py::make_tuple(claim.topic, claim.statement, claim.expected, claim.computed,
                               claim.tolerance, claim.holds()));
  }
  return rows;
}

}  // namespace

void bind_validation(py::module_& module) {
  module.def("parse_wall", parse_wall);
  module.def("load_samples", [](const std::filesystem::path& path, const ColumnMap& columns) {
    return to_dict(without_gil([&] { return load_samples(path, columns); }));
  });
  module.def("check", check_samples);
  module.def("reproduce", claims_of);
}

}  // namespace skewdiff
