#pragma once

#include <string>
#include <string_view>
#include <vector>

/// NumPy's .npy and .npz files.
namespace skewdiff {

bool is_numpy(std::string_view bytes);

struct NumpyTable {
  std::vector<std::string> names;  ///< of the columns; empty for a plain array
  std::string pattern;             ///< a letter for each column: n number, t text
  std::string rows;                ///< as CSV, with digits that read back to the same value
};

/// Takes arrays of one or two dimensions and record arrays, of reals, integers and strings. The
/// arrays of an .npz stand side by side, but for single numbers. `name` is for messages.
NumpyTable read_numpy(std::string_view bytes, std::string_view name);

}  // namespace skewdiff
