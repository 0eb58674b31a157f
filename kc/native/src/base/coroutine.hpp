// Makes any metered work resumable, however deeply it recurses.
//
// The work runs on a thread of its own, and sleeps inside Meter::tick whenever its steps are used up. So it
// keeps all that it has learned, and what it finds does not depend on where it was paused. Either the work
// or the caller of `resume` runs, never both.
#pragma once

#include <pthread.h>

#include <condition_variable>
#include <exception>
#include <mutex>

#include "base/budget.hpp"

namespace kc {

class Coroutine {
 public:
  using Body = std::function<void(Coroutine&)>;

  // The stack is deep enough for `body` to recurse once for each of this many inputs.
  Coroutine(size_t inputs, const Budget& budget, Body body);
  Coroutine(const Coroutine&) = delete;
  ~Coroutine();  // unwinds the body, if that is not over

  // Runs the body until it has used `steps` in all, suspends itself, or ends. What it throws is thrown here.
  // Only the caller's thread sees signals, so that goes on asking `interrupted`.
  void resume(uint64_t steps, const Interrupted& interrupted);
  uint64_t steps() const { return meter_.steps(); }

  // For the body.
  Meter& meter() { return meter_; }
  void suspend();

 private:
  void start();
  void run();

  size_t stack_bytes_;
  Budget budget_;
  Meter meter_;
  Body body_;
  pthread_t thread_{};
  std::exception_ptr failure_;
  bool started_ = false;

  std::mutex mutex_;  // guards what follows, and orders all else that the two threads share
  std::condition_variable turn_changed_;
  bool is_bodys_turn_ = false;
  bool ended_ = false;
};

}  // namespace kc
