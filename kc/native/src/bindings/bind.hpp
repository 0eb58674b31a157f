// What the binding files share.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "base/budget.hpp"

namespace nb = nanobind;

namespace kc {

void bind_engines(nb::module_& module);

inline std::string_view view(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }
inline nb::bytes to_python(std::string_view bytes) { return nb::bytes(bytes.data(), bytes.size()); }

inline unsigned long main_thread;  // the only one on which Python runs signal handlers

// Runs `work(meter)` on a problem with this many inputs, without the GIL and under the budget. What a
// signal handler raises meanwhile, such as KeyboardInterrupt, stops the work and is raised here.
template <class Work>
auto supervised(size_t inputs, Budget& budget, Work&& work) {
  constexpr size_t kFitsAnyStack = 1000;
  std::optional<decltype(work(std::declval<Meter&>()))> result;
  std::optional<nb::python_error> raised;
  std::function<bool()> interrupted;
  if (PyThread_get_thread_ident() == main_thread)
    interrupted = [&] {
      nb::gil_scoped_acquire locked;
      if (!raised && PyErr_CheckSignals()) raised.emplace();
      return raised.has_value();
    };
  try {
    nb::gil_scoped_release unlocked;
    if (budget.seconds_left() <= 0) budget.stop(Stop::kTime);
    budget.check();
    Meter meter(budget, inputs <= kFitsAnyStack ? interrupted : nullptr);
    auto run = [&] { result.emplace(work(meter)); };
    inputs <= kFitsAnyStack ? run() : run_on_deep_stack(run, budget, interrupted);
  } catch (const Stopped&) {
    if (!raised) throw;
  }
  if (raised) throw std::move(*raised);
  return std::move(*result);
}

}  // namespace kc
