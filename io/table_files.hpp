#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <skewdiff/io/file_account.hpp>
#include <string>
#include <vector>

#include "io/profile_table.hpp"

namespace skewdiff {

/// The table files of a problem. Each is read once, however many layers or points of a sweep use
/// it, and again only if it has changed. Any number of threads may share one.
class TableFiles {
 public:
  /// A column is a name, a number from 1, or empty for the default.
  Profile profile(const std::string& file, const std::string& x_column, const std::string& column,
                  const TableUse& use);

  /// Of all that were read.
  std::vector<FileAccount> accounts() const;

 private:
  struct Entry;

  mutable std::mutex mutex_;
  /// By the file's name and the wanted columns.
  std::map<std::array<std::string, 5>, std::shared_ptr<const Entry>> entries_;
};

}  // namespace skewdiff
