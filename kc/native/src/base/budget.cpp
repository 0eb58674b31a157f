#include "base/budget.hpp"

#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <string>

#ifdef __APPLE__
#include <libproc.h>
#endif

namespace kc {
namespace {

// 0 where the process is gone.
double resident_bytes(int pid) {
#ifdef __APPLE__
  proc_taskinfo info{};
  proc_pidinfo(pid, PROC_PIDTASKINFO, 0, &info, sizeof info);
  return info.pti_resident_size;
#else
  size_t mapped_pages = 0;
  size_t resident_pages = 0;
  std::ifstream("/proc/" + std::to_string(pid) + "/statm") >> mapped_pages >> resident_pages;
  return double(resident_pages) * sysconf(_SC_PAGESIZE);
#endif
}

}  // namespace

void Budget::State::stop(Stop why) {
  Stop running = Stop::kNo;
  stopped.compare_exchange_strong(running, why);
}

Budget::Budget(double seconds, double bytes)
    : state_(new State{std::chrono::steady_clock::now(), seconds, bytes, nullptr}) {}

Budget Budget::branch(double memory_share) const {
  Budget part = *this;
  part.state_.reset(new State{state_->start, state_->seconds, memory_share * state_->bytes, state_});
  return part;
}

Budget::State& Budget::root() const {
  State* state = state_.get();
  while (state->parent) state = state->parent.get();
  return *state;
}

double Budget::seconds_left() const {
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - state_->start;
  return state_->seconds - spent.count();
}

void Budget::check_time() const {
  if (seconds_left() <= 0) root().stop(Stop::kTime);
  check();
}

void Budget::check_time_and_memory(int child) const {
  check_time();
  const double resident = resident_bytes(getpid()) + (child ? resident_bytes(child) : 0);
  for (State* state = state_.get(); state; state = state->parent.get())
    if (resident > state->bytes) state->stop(Stop::kMemory);
  check();
}

// The outermost reason is the one to report: a branch may be cancelled because of it.
void Budget::check() const {
  Stop why = Stop::kNo;
  for (const State* state = state_.get(); state; state = state->parent.get()) {
    const Stop own = state->stopped.load(std::memory_order_relaxed);
    if (own != Stop::kNo) why = own;
  }
  if (why != Stop::kNo) throw Stopped{why};
}

void Meter::set_alarm(uint64_t steps) {
  assert(handler_);
  alarm_ = std::min(steps, kUnlimited);
  next_poll_ = std::min(next_poll_, alarm_ + 1);
}

void Meter::poll() {
  constexpr uint64_t kStepsBetweenPolls = 4096;  // reading the clock costs as much as a few steps
  while (steps_ > alarm_) handler_();
  next_poll_ = std::min(steps_ + kStepsBetweenPolls, alarm_ + 1);
  const auto now = std::chrono::steady_clock::now();
  if (now - measured_ < kPollInterval) return budget_.check();
  measured_ = now;
  if (interrupted_ && interrupted_()) budget_.cancel();
  budget_.check_time_and_memory();
}

}  // namespace kc
