// Ends a search for simplifications after its steps, or far sooner once it has stopped finding any.
#pragma once

#include "base/budget.hpp"

namespace kc {

class StallLimit {
 public:
  StallLimit(uint64_t steps, const Meter& meter)
      : meter_(meter), steps_(steps), first_step_(meter.steps()), last_success_(first_step_) {}

  void note_success() { last_success_ = meter_.steps(); }
  bool has_steps() const { return meter_.steps() - first_step_ < steps_; }
  bool allows_more() const {
    constexpr uint64_t kStallDivisor = 8;  // that the steps would hold; finds seldom lie further apart
    return has_steps() && meter_.steps() - last_success_ < steps_ / kStallDivisor;
  }

 private:
  const Meter& meter_;
  uint64_t steps_;
  uint64_t first_step_;
  uint64_t last_success_;
};

}  // namespace kc
