// Enumeration comes in bounded steps. A step takes regions of the input space and returns some cubes and
// the regions that are left, so threads, clusters and checkpoints all deal in the same plain data.
#pragma once

#include <algorithm>

#include "base/budget.hpp"
#include "logic/cubes.hpp"

namespace kc {

struct Region {
  Lits cube;
  Cubes taken;  // the cubes listed earlier that reach into it
};

struct Batch {
  Cubes cubes;
  std::vector<Region> rest;  // a stack: the last is next
};

// Ends a step at a number of cubes, or sooner where cubes come slowly. A hard formula gets longer steps,
// since each step must learn again what the first cube took.
class Quota {
 public:
  Quota(size_t cubes, const Meter& meter) : cubes_(cubes), meter_(meter) {}

  bool is_met(const Cubes& found) {
    if (found.empty()) return false;
    if (!steps_) steps_ = std::max(kLeastSteps, 16 * meter_.steps());
    return found.size() >= cubes_ || meter_.steps() >= steps_;
  }

 private:
  static constexpr uint64_t kLeastSteps = 1 << 24;
  size_t cubes_;
  const Meter& meter_;
  uint64_t steps_ = 0;
};

}  // namespace kc
