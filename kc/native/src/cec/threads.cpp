#include "cec/threads.hpp"

#include <system_error>

namespace kc::cec {
namespace {

// Waking a thread takes about this long, so spinning is cheaper for a shorter wait.
constexpr std::chrono::microseconds kSpinTime{100};

template <class Condition>
void spin_until(Condition&& is_met) {
  const auto end = std::chrono::steady_clock::now() + kSpinTime;
  while (!is_met() && std::chrono::steady_clock::now() < end) continue;
}

}  // namespace

Threads::Threads(size_t threads, const Budget& budget, Interrupted interrupted)
    : max_threads_(threads), budget_(budget), interrupted_(std::move(interrupted)) {}

Threads::~Threads() {
  {
    std::lock_guard lock(mutex_);
    is_stopping_ = true;
  }
  has_tasks_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

Meter Threads::meter() const {
  return Meter(budget_,
               [this] { return std::this_thread::get_id() == caller_ && interrupted_ && interrupted_(); });
}

void Threads::spawn(size_t threads) {
  try {
    while (workers_.size() + 1 < std::min(threads, max_threads_)) workers_.emplace_back([this] { work(); });
  } catch (const std::system_error&) {
    max_threads_ = workers_.size() + 1;
  }
}

void Threads::run(size_t count, const Task& task) {
  spawn(count);
  std::unique_lock lock(mutex_);
  task_ = &task;
  count_ = waiting_ = unfinished_ = count;
  if (count > 1) has_tasks_.notify_all();
  take_tasks(lock);
  lock.unlock();
  spin_until([this] { return unfinished_ == 0; });
  lock.lock();
  while (!has_finished_.wait_for(lock, kPollInterval, [this] { return unfinished_ == 0; })) {
    lock.unlock();
    if (interrupted_ && interrupted_()) budget_.cancel();
    lock.lock();
  }
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Threads::work() {
  for (;;) {
    spin_until([this] { return waiting_ > 0; });
    std::unique_lock lock(mutex_);
    has_tasks_.wait(lock, [this] { return waiting_ > 0 || is_stopping_; });
    if (is_stopping_) return;
    take_tasks(lock);
  }
}

// After a failure the remaining tasks are skipped.
void Threads::take_tasks(std::unique_lock<std::mutex>& lock) {
  while (waiting_ > 0) {
    const size_t index = count_ - waiting_--;
    if (!failure_) {
      std::exception_ptr failure;
      lock.unlock();
      try {
        (*task_)(index);
      } catch (...) {
        failure = std::current_exception();
      }
      lock.lock();
      if (!failure_) failure_ = failure;
    }
    if (--unfinished_ == 0) has_finished_.notify_one();
  }
}

}  // namespace kc::cec
