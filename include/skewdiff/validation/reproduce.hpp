#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace skewdiff {

/// One statement beside what is computed. It is the paper's, unless its topic is one of the two
/// below.
struct Claim {
  /// A check of skewdiff's walkers against their exact law.
  static constexpr const char* walkers_topic = "Walkers";
  /// A place where the exact result is not the paper's. The statement is then the correction.
  static constexpr const char* departures_topic = "Departures";

  std::string topic;
  std::string statement;
  double expected;
  double computed;
  double tolerance;  ///< on the difference

  bool holds() const {
    return computed >= expected - tolerance && computed <= expected + tolerance;
  }
};

/// A sentence that counts the paper's claims, the departures and the checks of walkers apart.
std::string outcome_of(const std::vector<Claim>& claims);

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
