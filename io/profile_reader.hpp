#pragma once

#include <array>
#include <map>
#include <mutex>
#include <skewdiff/model/profile.hpp>
#include <string>
#include <tuple>

#include "io/key.hpp"
#include "io/table_files.hpp"

namespace skewdiff {

/// The formulas of a problem. The points of a sweep share each one whose parameters have not
/// changed, and with it the search for its breaks. Any number of threads may share one.
class FormulaCache {
 public:
  Profile profile(const std::string& text, const Parameters& parameters, bool is_viscosity);

 private:
  std::mutex mutex_;
  std::map<std::tuple<std::string, Parameters, bool>, Profile> profiles_;
};

/// Where profiles come from.
struct ProfileSources {
  const std::map<std::string, Profile>& given;  ///< in code, by path
  TableFiles& tables;
  FormulaCache& formulas;
};

/// Turns a key into a profile: a number, a formula, a table, or one that was given in code.
class ProfileReader {
 public:
  ProfileReader(const ProfileSources& sources, const Parameters& parameters)
      : sources_(sources), parameters_(parameters) {}

  Profile in_x(const Key& key, std::array<double, 2> range) const;
  /// A table cannot cover an infinite range, which therefore shrinks to the table's rows.
  Profile start_density(const Key& key, std::array<double, 2>& range) const;
  Profile diffusivity(const Key& key, std::array<double, 2> range, bool is_viscosity) const;
  /// A value of a wall or a membrane.
  Profile in_time(const Key& key) const;

 private:
  Profile read(const Key& key, TableUse use, bool is_viscosity) const;
  Profile read_table(const Key& key, TableUse use) const;

  const ProfileSources& sources_;
  const Parameters& parameters_;
};

}  // namespace skewdiff
