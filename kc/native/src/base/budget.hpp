// Two ways for work to end early. A Budget is the user's: seconds, memory and Ctrl-C, and it ends the run.
// A Meter is kc's own: it counts steps, so what a heuristic does never depends on the machine's load.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <memory>

#include "base/basics.hpp"

namespace kc {

enum class Stop { kNo, kTime, kMemory, kCancelled };

struct Stopped {
  Stop why;
};
struct OutOfSteps {};

// How often the clock, the memory and Ctrl-C are looked at: too soon to notice, too seldom to cost.
constexpr std::chrono::milliseconds kPollInterval{10};

// Says whether the user has asked to stop. It may be empty.
using Interrupted = std::function<bool()>;

// A handle: its copies are the same budget, and any thread may use them.
class Budget {
 public:
  Budget(double seconds, double bytes);

  // A budget for a part of the work. It stops with this one. It also stops alone if it is cancelled, or once
  // the process has more than this share of the memory that it may.
  Budget branch(double memory_share = 1) const;

  double seconds_left() const;
  double bytes() const { return state_->bytes; }

  void cancel() const { state_->stop(Stop::kCancelled); }
  void check_time() const;
  // Also reads the resident size of this process, to which that of the process `child` is added.
  void check_time_and_memory(int child = 0) const;
  // Throws Stopped if any thread has found a limit reached. It measures nothing, and so is cheap.
  void check() const;

 private:
  struct State {
    std::chrono::steady_clock::time_point start;
    double seconds;
    double bytes;
    std::shared_ptr<State> parent;
    std::atomic<Stop> stopped{Stop::kNo};

    void stop(Stop why);  // the first reason is kept
  };

  State& root() const;

  std::shared_ptr<State> state_;
};

class Meter {
 public:
  static constexpr uint64_t kUnlimited = ~uint64_t{0} >> 1;

  Meter(Budget budget, Interrupted interrupted)
      : budget_(std::move(budget)), interrupted_(std::move(interrupted)) {}

  // A step is about one look at a clause, a node or a cube. Every loop that can run long must tick.
  void tick(uint64_t steps = 1) {
    steps_ += steps;
    if (steps_ > limit_) throw OutOfSteps{};
    if (steps_ >= next_poll_) poll();
  }
  uint64_t steps() const { return steps_; }

  // Gives `work` its own allowance of steps, and says whether it finished.
  template <class Work>
  bool attempt(uint64_t allowance, Work&& work) {
    assert(allowance <= kUnlimited);
    const uint64_t outer_limit = limit_;
    limit_ = steps_ + allowance;
    bool finished = true;
    try {
      work();
    } catch (const OutOfSteps&) {
      finished = false;
    }
    limit_ = outer_limit;
    return finished;
  }

  // A tick that takes the meter past the alarm calls `handler`, until that has set a later alarm.
  void on_alarm(std::function<void()> handler) { handler_ = std::move(handler); }
  void set_alarm(uint64_t steps);

 private:
  void poll();

  Budget budget_;
  Interrupted interrupted_;
  std::function<void()> handler_;
  uint64_t steps_ = 0;
  uint64_t limit_ = kUnlimited;
  uint64_t alarm_ = kUnlimited;
  uint64_t next_poll_ = 0;
  std::chrono::steady_clock::time_point measured_ = std::chrono::steady_clock::now();
};

}  // namespace kc
