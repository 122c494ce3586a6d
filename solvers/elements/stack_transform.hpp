#pragma once

#include <memory>

#include "solvers/elements/stack.hpp"
#include "solvers/inversion/transform.hpp"
#include "solvers/request.hpp"

namespace skewdiff {

/// The exact transforms of the request's quantities. A flux or an absorbed share is that of the
/// particles which leave through its wall, so that it stays in range however rare they are.
/// The stack and the request must outlive the result.
std::unique_ptr<Transform> make_transform(const Stack& stack, const Request& request);

}  // namespace skewdiff
