// A thread pool for a parallel loop that is run many thousand times a second.
//
// The caller works too, and never waits for a thread that has not begun a task. So a busy machine, or one
// that refuses further threads, only makes the pool smaller.
#pragma once

#include <condition_variable>
#include <mutex>
#include <thread>

#include "base/budget.hpp"

namespace kc::cec {

class Threads {
 public:
  using Task = std::function<void(size_t index)>;

  // Only the caller's thread sees signals, so that one asks `interrupted`, and then cancels the budget.
  Threads(size_t threads, const Budget& budget, Interrupted interrupted);
  Threads(const Threads&) = delete;
  ~Threads();

  // A meter for work on any of the threads.
  Meter meter() const;
  // Calls `task` with each index below `count`. What any of the calls throws is thrown here.
  void run(size_t count, const Task& task);

 private:
  void spawn(size_t threads);
  void work();
  void take_tasks(std::unique_lock<std::mutex>& lock);

  size_t max_threads_;
  Budget budget_;
  Interrupted interrupted_;
  std::thread::id caller_ = std::this_thread::get_id();
  std::vector<std::thread> workers_;

  std::mutex mutex_;  // guards what follows; the atomics may also be read without it
  std::condition_variable has_tasks_, has_finished_;
  const Task* task_ = nullptr;
  size_t count_ = 0;
  std::atomic<size_t> waiting_{0};     // tasks that nobody has begun
  std::atomic<size_t> unfinished_{0};  // those, and the ones under way
  std::exception_ptr failure_;
  bool is_stopping_ = false;
};

}  // namespace kc::cec
