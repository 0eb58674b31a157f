// Enumeration comes in bounded batches. A call takes regions of the input space and returns some cubes and
// the regions that are left, so threads, clusters and checkpoints all deal in the same plain data.
#pragma once

#include <algorithm>

#include "base/budget.hpp"
#include "logic/cubes.hpp"

namespace kc {

struct Region {
  Lits cube;
  Cubes blocked;  // the cubes listed earlier that reach into it
};

struct Batch {
  Cubes cubes;
  std::vector<Region> rest;  // a stack: the last is next
};

// Ends a batch at a number of cubes, or sooner where cubes come slowly. A hard formula gets longer batches,
// since each must learn again what the first cube took.
class Quota {
 public:
  Quota(size_t cubes, const Meter& meter) : cubes_(cubes), meter_(meter) {}

  bool is_met(const Cubes& found) {
    if (found.empty()) return false;
    if (!steps_) steps_ = std::max(kMinSteps, kFirstCubeFactor * meter_.steps());
    return found.size() >= cubes_ || meter_.steps() >= steps_;
  }

 private:
  static constexpr uint64_t kMinSteps = 1 << 24;    // a tenth of a second or so, which dwarfs a task's cost
  static constexpr uint64_t kFirstCubeFactor = 16;  // so that learning again takes a small share

  size_t cubes_;
  const Meter& meter_;
  uint64_t steps_ = 0;  // set at the first cube
};

}  // namespace kc
