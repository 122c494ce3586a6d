#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace skewdiff {

/// One statement of the paper beside what is computed.
struct Claim {
  std::string topic;
  std::string statement;
  double expected;
  double computed;
  double tolerance;  ///< on the difference

  bool holds() const {
    return computed >= expected - tolerance && computed <= expected + tolerance;
  }
};

struct ReproduceOptions {
  bool quick = false;  ///< fewer walkers than the paper's
  std::uint64_t seed = 1;
  int threads = 0;                         ///< as in Options
  std::function<void(double)> progress{};  ///< as in Options
};

/// Redraws the paper's figures and tests its claims. Writes index.html, and an SVG and a CSV for
/// each figure, into `folder`. Without gnuplot it writes the rest and then throws OutputError.
std::vector<Claim> reproduce(const std::filesystem::path& folder,
                             const ReproduceOptions& options = {});

}  // namespace skewdiff
