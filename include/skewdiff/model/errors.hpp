#pragma once

#include <stdexcept>

namespace skewdiff {

/// The problem, the options or a file is wrong. The message names the key or line, the value and
/// what is allowed.
class InputError : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// The tolerance is out of reach. The message says what was reached.
class AccuracyError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A result could not be written.
class OutputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace skewdiff
