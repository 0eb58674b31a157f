#include "base/coroutine.hpp"

namespace kc {
namespace {

// A stack takes address space, which `ulimit -v` counts, so it is sized to the problem. The deepest
// recursions take under a kilobyte a level, and about twice that under a sanitizer.
constexpr size_t kStackBytesPerInput = 2048;
constexpr size_t kMegabyte = 1 << 20;

size_t stack_bytes_for(size_t inputs) { return (2 + inputs * kStackBytesPerInput / kMegabyte) * kMegabyte; }

}  // namespace

Coroutine::Coroutine(size_t inputs, const Budget& budget, Body body)
    : stack_bytes_(stack_bytes_for(inputs)),
      budget_(budget.branch()),
      meter_(budget_, nullptr),
      body_(std::move(body)) {
  meter_.on_alarm([this] { suspend(); });
}

Coroutine::~Coroutine() {
  if (!started_) return;
  budget_.cancel();
  {
    std::lock_guard lock(mutex_);
    is_bodys_turn_ = true;
  }
  turn_changed_.notify_all();
  pthread_join(thread_, nullptr);
}

void Coroutine::resume(uint64_t steps, const Interrupted& interrupted) {
  std::unique_lock lock(mutex_);
  require(!is_bodys_turn_, "the work is running already");
  if (!ended_) {
    meter_.set_alarm(steps);
    if (!started_) start();
    is_bodys_turn_ = true;
    turn_changed_.notify_all();
  }
  while (!turn_changed_.wait_for(lock, kPollInterval, [this] { return !is_bodys_turn_; })) {
    lock.unlock();
    if (interrupted && interrupted()) budget_.cancel();
    lock.lock();
  }
  if (failure_) std::rethrow_exception(failure_);
}

void Coroutine::suspend() {
  std::unique_lock lock(mutex_);
  assert(is_bodys_turn_);
  is_bodys_turn_ = false;
  turn_changed_.notify_all();
  turn_changed_.wait(lock, [this] { return is_bodys_turn_; });
  budget_.check();
}

// std::thread cannot be given a stack size.
void Coroutine::start() {
  auto entry = [](void* self) -> void* {
    static_cast<Coroutine*>(self)->run();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_bytes_);
  started_ = pthread_create(&thread_, &attributes, entry, this) == 0;
  pthread_attr_destroy(&attributes);
  if (!started_) throw Stopped{Stop::kMemory};
}

void Coroutine::run() {
  std::unique_lock lock(mutex_);  // waits for `resume` to hand over
  lock.unlock();
  try {
    body_(*this);
  } catch (...) {
    failure_ = std::current_exception();
  }
  lock.lock();
  ended_ = true;
  is_bodys_turn_ = false;
  turn_changed_.notify_all();
}

}  // namespace kc
