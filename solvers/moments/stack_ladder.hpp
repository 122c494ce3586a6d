#pragma once

#include "solvers/elements/stack.hpp"
#include "solvers/moments/ladder.hpp"

namespace skewdiff {

class StackLadder final : public Ladder {
 public:
  /// The stack must outlive the ladder.
  explicit StackLadder(const Stack& stack);

  std::size_t rungs() const override { return stack_.slabs.size(); }
  std::size_t layers() const override { return layers_; }
  double start(std::size_t node) const override { return node == stack_.start ? 1 : 0; }
  void tune(double s) override;
  Rung rung(std::size_t index) const override { return rungs_[index]; }

 private:
  const Stack& stack_;
  std::size_t layers_;
  std::vector<Rung> rungs_;
};

}  // namespace skewdiff
