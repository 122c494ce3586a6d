#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace skewdiff {

/// What was taken from a data file.
struct FileAccount {
  struct UsedColumn {
    std::size_t number;  ///< from 1
    std::string name;    ///< empty if the file has no header
  };

  std::string file{};
  std::uint32_t crc32 = 0;  ///< of the content, unpacked and decoded
  std::size_t rows = 0;
  std::size_t rows_commented_out = 0;
  std::vector<UsedColumn> columns{};
};

}  // namespace skewdiff
