// Restarts are spaced by the sequence 1, 1, 2, 1, 1, 2, 4, 1, ... of Luby, Sinclair and Zuckerman.
#pragma once

#include <cstdint>

namespace kc {

class Restarts {
 public:
  void count_conflict() { ++conflicts_; }
  bool is_due() const { return conflicts_ >= kUnit * units_; }

  // Knuth's "reluctant doubling": run number n doubles from 1 up to the lowest set bit of n.
  void advance() {
    conflicts_ = 0;
    const uint64_t end_of_run = run_ & -run_;
    if (units_ < end_of_run) {
      units_ *= 2;
    } else {
      ++run_;
      units_ = 1;
    }
  }

 private:
  static constexpr uint64_t kUnit = 100;  // conflicts, as in MiniSat

  uint64_t conflicts_ = 0;  // since the last restart
  uint64_t run_ = 1;
  uint64_t units_ = 1;
};

}  // namespace kc
