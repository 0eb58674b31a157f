// Two ways for work to end early. A Budget is the user's: seconds, memory and Ctrl-C, and it ends the run.
// A Meter is kc's own: it counts steps, so what a heuristic does never depends on the machine's load.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>

#include "basics.hpp"

namespace kc {

enum class Stop { kNo, kTime, kMemory, kCancelled };

struct Stopped {
  Stop why;
};
struct OutOfSteps {};

class Budget {
 public:
  Budget(double seconds, double bytes) : seconds_(seconds), bytes_(bytes) {}

  double seconds_left() const;
  double bytes() const { return bytes_; }
  void stop(Stop why);  // the first reason stands
  void measure();       // reads the clock and the resident size, and stops if either is over
  void check() const {
    if (Stop why = stop_.load(std::memory_order_relaxed); why != Stop::kNo) throw Stopped{why};
  }

  // Runs `work` on a thread whose stack is deep enough to recurse once for each variable. The caller's
  // thread meanwhile measures, and asks `interrupted`, so that hot loops only ever read one flag.
  void supervise(const std::function<void()>& work, const std::function<bool()>& interrupted);

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double seconds_, bytes_;
  std::atomic<Stop> stop_{Stop::kNo};
};

class Meter {
 public:
  static constexpr uint64_t kUnlimited = ~uint64_t{0} >> 1;

  explicit Meter(const Budget& budget, uint64_t limit = kUnlimited) : budget_(budget), limit_(limit) {}

  void tick(uint64_t steps = 1) {
    budget_.check();
    if ((steps_ += steps) > limit_) throw OutOfSteps{};
  }
  uint64_t steps() const { return steps_; }

  // Gives `work` its own allowance of steps, and says whether it finished.
  template <class Work>
  bool attempt(uint64_t allowance, Work&& work) {
    const uint64_t outer = std::exchange(limit_, steps_ + allowance);
    bool finished = true;
    try {
      work();
    } catch (const OutOfSteps&) {
      finished = false;
    }
    limit_ = outer;
    return finished;
  }

 private:
  const Budget& budget_;
  uint64_t limit_, steps_ = 0;
};

double resident_bytes(int pid);  // 0 where the process is gone

}  // namespace kc
