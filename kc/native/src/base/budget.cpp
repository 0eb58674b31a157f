#include "base/budget.hpp"

#include <pthread.h>
#include <unistd.h>

#include <fstream>
#include <future>
#include <string>

#ifdef __APPLE__
#include <libproc.h>
#endif

namespace kc {

constexpr std::chrono::milliseconds kPoll{10};

double resident_bytes(int pid) {
#ifdef __APPLE__
  proc_taskinfo info{};
  proc_pidinfo(pid, PROC_PIDTASKINFO, 0, &info, sizeof info);
  return info.pti_resident_size;
#else
  size_t mapped = 0, resident = 0;
  std::ifstream("/proc/" + std::to_string(pid) + "/statm") >> mapped >> resident;
  return double(resident) * sysconf(_SC_PAGESIZE);
#endif
}

double Budget::seconds_left() const {
  return seconds_ - std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

void Budget::stop(Stop why) {
  Stop running = Stop::kNo;
  stop_.compare_exchange_strong(running, why);
}

void Budget::measure() {
  if (seconds_left() <= 0) stop(Stop::kTime);
  if (resident_bytes(getpid()) > bytes_) stop(Stop::kMemory);
}

void Meter::poll() {
  next_poll_ = steps_ + 4096;
  if (const auto now = std::chrono::steady_clock::now(); now - measured_ >= kPoll) {
    measured_ = now;
    budget_.measure();
    if (interrupted_ && interrupted_()) budget_.stop(Stop::kCancelled);
  }
  budget_.check();
}

void run_on_deep_stack(const std::function<void()>& work, Budget& budget,
                       const std::function<bool()>& interrupted) {
  constexpr size_t kStackBytes = size_t{512} << 20;  // address space; pages are touched only as needed
  using Task = std::packaged_task<void()>;
  Task task(work);
  std::future<void> done = task.get_future();
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, kStackBytes);
  pthread_t thread;
  auto run = [](void* task) -> void* { return (*static_cast<Task*>(task))(), nullptr; };
  const int failed = pthread_create(&thread, &attributes, run, &task);
  pthread_attr_destroy(&attributes);
  if (failed) throw Stopped{Stop::kMemory};

  while (done.wait_for(kPoll) != std::future_status::ready)
    if (interrupted && interrupted()) budget.stop(Stop::kCancelled);
  pthread_join(thread, nullptr);
  done.get();
}

}  // namespace kc
