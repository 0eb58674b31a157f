// The sequence 1, 1, 2, 1, 1, 2, 4, 1, ... of Luby, Sinclair and Zuckerman, which spaces restarts.
#pragma once

#include <cstdint>

namespace kc {

// Knuth's "reluctant doubling": run number n doubles from 1 up to the lowest set bit of n.
class Luby {
 public:
  uint64_t value() const { return value_; }

  void advance() {
    const uint64_t end_of_run = run_ & -run_;
    if (value_ < end_of_run) {
      value_ *= 2;
    } else {
      ++run_;
      value_ = 1;
    }
  }

 private:
  uint64_t run_ = 1;
  uint64_t value_ = 1;
};

}  // namespace kc
