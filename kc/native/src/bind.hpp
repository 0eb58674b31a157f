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

#include "budget.hpp"

namespace nb = nanobind;

namespace kc {

void bind_engines(nb::module_& module);

inline std::string_view view(const nb::bytes& bytes) { return {bytes.c_str(), bytes.size()}; }
inline nb::bytes to_python(std::string_view bytes) { return nb::bytes(bytes.data(), bytes.size()); }

// Runs `work(meter)` without the GIL, under the budget. What a signal handler raises meanwhile,
// such as KeyboardInterrupt, stops the work and is raised here.
template <class Work>
auto supervised(Budget& budget, Work&& work) {
  std::optional<decltype(work(std::declval<Meter&>()))> result;
  std::optional<nb::python_error> raised;
  try {
    nb::gil_scoped_release unlocked;
    Meter meter(budget);
    budget.supervise([&] { result.emplace(work(meter)); },
                     [&] {
                       nb::gil_scoped_acquire locked;
                       if (!raised && PyErr_CheckSignals()) raised.emplace();
                       return raised.has_value();
                     });
  } catch (const Stopped&) {
    if (!raised) throw;
  }
  if (raised) throw std::move(*raised);
  return std::move(*result);
}

}  // namespace kc
