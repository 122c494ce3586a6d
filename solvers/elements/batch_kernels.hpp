#pragma once

#include <cstddef>
#include <memory>
#include <span>

#include "solvers/elements/line_transform.hpp"

namespace skewdiff {

/// A Reader for as many nodes at once as the processor's vectors hold.
class BatchReader {
 public:
  virtual ~BatchReader() = default;

  /// How many nodes a batch has.
  virtual std::size_t size() const = 0;

  /// Sets values[i · stride + k] to the transform of quantities[outputs[i]] at nodes[k]. False if
  /// these nodes must be taken one by one.
  virtual bool evaluate(std::span<const Complex<double>> nodes,
                        std::span<const std::size_t> outputs, Complex<double>* values,
                        std::size_t stride) = 0;
};

/// Nothing if the line is too long or too extreme for batches. The line and the quantities must
/// outlive the reader.
std::unique_ptr<BatchReader> make_batch_reader(const Line& line,
                                               std::span<const Quantity> quantities,
                                               const ExitChances& units);

}  // namespace skewdiff
