// Two ways for work to end early. A Budget is the user's: seconds, memory and Ctrl-C, and it ends the run.
// A Meter is kc's own: it counts steps, so what a heuristic does never depends on the machine's load.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>

#include "base/basics.hpp"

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

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  double seconds_, bytes_;
  std::atomic<Stop> stop_{Stop::kNo};
};

class Meter {
 public:
  static constexpr uint64_t kUnlimited = ~uint64_t{0} >> 1;

  // `interrupted` is asked about a hundred times a second, if there is one.
  Meter(Budget& budget, std::function<bool()> interrupted)
      : budget_(budget), interrupted_(std::move(interrupted)) {}

  void tick(uint64_t steps = 1) {
    if ((steps_ += steps) > limit_) throw OutOfSteps{};
    if (steps_ >= next_poll_) poll();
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
  void poll();

  Budget& budget_;
  std::function<bool()> interrupted_;
  uint64_t limit_ = kUnlimited, steps_ = 0, next_poll_ = 0;
  std::chrono::steady_clock::time_point measured_ = std::chrono::steady_clock::now();
};

// Runs `work` on a thread whose stack is deep enough to recurse once for each input of the widest cone.
// Only the caller's thread sees signals, so it goes on asking `interrupted`.
void run_on_deep_stack(const std::function<void()>& work, Budget& budget,
                       const std::function<bool()>& interrupted);

double resident_bytes(int pid);  // 0 where the process is gone

}  // namespace kc
