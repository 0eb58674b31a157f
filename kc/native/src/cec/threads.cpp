#include "cec/threads.hpp"

#include <system_error>

namespace kc::cec {
namespace {

// Waking a thread takes about this long, so a shorter wait is cheaper awake.
constexpr std::chrono::microseconds kWaitAwake{100};

template <class Condition>
void wait_briefly(Condition&& is_met) {
  const auto end = std::chrono::steady_clock::now() + kWaitAwake;
  while (!is_met() && std::chrono::steady_clock::now() < end) continue;
}

}  // namespace

Crew::Crew(size_t threads, const Budget& budget, Interrupted interrupted)
    : most_threads_(threads), budget_(budget), interrupted_(std::move(interrupted)) {}

Crew::~Crew() {
  {
    std::lock_guard lock(mutex_);
    is_dismissed_ = true;
  }
  has_tasks_.notify_all();
  for (std::thread& helper : helpers_) helper.join();
}

Meter Crew::meter() const {
  return Meter(budget_,
               [this] { return std::this_thread::get_id() == caller_ && interrupted_ && interrupted_(); });
}

void Crew::hire(size_t threads) {
  try {
    while (helpers_.size() + 1 < std::min(threads, most_threads_)) helpers_.emplace_back([this] { help(); });
  } catch (const std::system_error&) {
    most_threads_ = helpers_.size() + 1;
  }
}

void Crew::run(size_t count, const Task& task) {
  hire(count);
  std::unique_lock lock(mutex_);
  task_ = &task;
  count_ = waiting_ = unfinished_ = count;
  if (count > 1) has_tasks_.notify_all();
  take_tasks(lock);
  lock.unlock();
  wait_briefly([this] { return unfinished_ == 0; });
  lock.lock();
  while (!has_finished_.wait_for(lock, kPollInterval, [this] { return unfinished_ == 0; })) {
    lock.unlock();
    if (interrupted_ && interrupted_()) budget_.cancel();
    lock.lock();
  }
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void Crew::help() {
  for (;;) {
    wait_briefly([this] { return waiting_ > 0; });
    std::unique_lock lock(mutex_);
    has_tasks_.wait(lock, [this] { return waiting_ > 0 || is_dismissed_; });
    if (is_dismissed_) return;
    take_tasks(lock);
  }
}

// After a failure the tasks that are left are only counted off.
void Crew::take_tasks(std::unique_lock<std::mutex>& lock) {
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
