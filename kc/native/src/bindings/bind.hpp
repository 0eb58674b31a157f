// What the binding files share. They check every argument, and _core.pyi documents every name.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>

#include "base/coroutine.hpp"
#include "logic/graph.hpp"

namespace nb = nanobind;

namespace kc {

void bind_budget(nb::module_& module);
void bind_data(nb::module_& module);
void bind_diagram(nb::module_& module);
void bind_enumerate(nb::module_& module);
void bind_twolevel(nb::module_& module);
void bind_form(nb::module_& module);
void bind_queries(nb::module_& module);
void bind_count(nb::module_& module);
void bind_cec(nb::module_& module);
void bind_multilevel(nb::module_& module);

constexpr size_t kNoRecursion = 0;  // in place of a number of inputs

inline std::string_view view(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }
inline nb::bytes to_python(std::string_view bytes) { return nb::bytes(bytes.data(), bytes.size()); }

inline size_t checked_width(size_t width) {
  require(width <= kMaxInputs, "too many inputs");
  return width;
}

// Runs `work` without the GIL. What a signal handler raises meanwhile, such as KeyboardInterrupt, makes the
// function that `work` is given say yes, and is raised here.
void without_gil(const std::function<void(const Interrupted&)>& work);

// Runs `work(meter)` on a problem with this many inputs, without the GIL and under the budget.
template <class Work>
auto run_budgeted(size_t inputs, const Budget& budget, Work&& work) {
  constexpr size_t kFitsAnyStack = 1000;  // inputs; with more, the work gets a stack of its own
  std::optional<decltype(work(std::declval<Meter&>()))> result;
  without_gil([&](const Interrupted& interrupted) {
    budget.check_time();
    if (inputs <= kFitsAnyStack) {
      Meter meter(budget, interrupted);
      result.emplace(work(meter));
    } else {
      Coroutine deep(inputs, budget, [&](Coroutine& self) { result.emplace(work(self.meter())); });
      deep.resume(Meter::kUnlimited, interrupted);
    }
  });
  return std::move(*result);
}

// Wraps `work(args..., meter)`, a function or a method that does not recurse, so that Python passes a budget
// in place of the meter.
template <class... Args, class Work>
auto budgeted(Work work) {
  return [work](Args... args, const Budget& budget) {
    return run_budgeted(kNoRecursion, budget,
                        [&](Meter& meter) { return std::invoke(work, args..., meter); });
  };
}

// The same for a constructor.
template <class T, class... Args>
auto budgeted_init() {
  return [](T* self, Args... args, const Budget& budget) {
    new (self) T(run_budgeted(kNoRecursion, budget, [&](Meter& meter) { return T(args..., meter); }));
  };
}

// Like `run_budgeted`, but gives None if `steps` do not suffice.
template <class Work>
auto try_within_steps(size_t inputs, uint64_t steps, const Budget& budget, Work&& work) {
  return run_budgeted(inputs, budget, [&](Meter& meter) {
    std::optional<decltype(work(meter))> result;
    meter.attempt(std::min(steps, Meter::kUnlimited), [&] { result.emplace(work(meter)); });
    return result;
  });
}

// Work that Python advances by so many steps at a time. It hands over each result with `yield`, and then
// sleeps until it is advanced again.
class Resumable {
 public:
  using Body = std::function<void(Meter&, Resumable&)>;

  Resumable(size_t inputs, const Budget& budget, Body body)
      : budget_(budget), coroutine_(inputs, budget, [this, body = std::move(body)](Coroutine& self) {
          body(self.meter(), *this);
        }) {}

  template <class Result>
  void yield(Result result) {
    auto held = std::make_shared<Result>(std::move(result));
    take_result_ = [held] { return nb::cast(std::move(*held)); };
    coroutine_.suspend();
  }

  nb::object advance(uint64_t steps);
  uint64_t steps() const { return coroutine_.steps(); }

 private:
  Budget budget_;
  std::function<nb::object()> take_result_;  // called with the GIL; empty while there is no result
  Coroutine coroutine_;                      // last, so that the body has ended before the rest is destroyed
};

}  // namespace kc
