// Budgets, signals and resumable work.
#include <cmath>

#include "bindings/bind.hpp"

namespace kc {
namespace {

unsigned long main_thread;  // the only one on which Python runs signal handlers

const char* message_for(Stop why) {
  if (why == Stop::kTime) return "the time limit was reached";
  if (why == Stop::kMemory) return "the memory limit was reached";
  return "the run was cancelled";
}

void translate_stopped(const std::exception_ptr& thrown, void*) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Stopped& stopped) {
    const nb::object kind = nb::module_::import_("kc.errors").attr("BudgetExceeded");
    PyErr_SetString(kind.ptr(), message_for(stopped.why));
  }
}

}  // namespace

void without_gil(const std::function<void(const Interrupted&)>& work) {
  std::optional<nb::python_error> raised;
  Interrupted interrupted;
  if (PyThread_get_thread_ident() == main_thread)
    interrupted = [&] {
      nb::gil_scoped_acquire locked;
      if (!raised && PyErr_CheckSignals()) raised.emplace();
      return raised.has_value();
    };
  try {
    nb::gil_scoped_release unlocked;
    work(interrupted);
  } catch (const Stopped&) {
    if (!raised) throw;
  }
  if (raised) throw std::move(*raised);
}

nb::object Resumable::advance(uint64_t steps) {
  without_gil([&](const Interrupted& interrupted) {
    budget_.check_time();
    coroutine_.resume(steps, interrupted);
  });
  const auto take = std::exchange(take_result_, nullptr);
  return take ? take() : nb::none();
}

void bind_budget(nb::module_& module) {
  const nb::object thread = nb::module_::import_("threading").attr("main_thread")();
  main_thread = nb::cast<unsigned long>(thread.attr("ident"));
  nb::register_exception_translator(translate_stopped);

  using State = std::pair<double, double>;
  nb::class_<Budget>(module, "Budget")
      .def(nb::init<double, double>(), nb::arg("seconds") = INFINITY, nb::arg("memory") = INFINITY)
      .def_prop_ro("seconds_left", &Budget::seconds_left)
      .def_prop_ro("memory", &Budget::bytes)
      .def("branch", &Budget::branch, nb::arg("memory_share") = 1.0)
      .def("cancel", &Budget::cancel)
      .def("check", &Budget::check_time_and_memory, nb::arg("child") = 0)
      .def("__getstate__", [](const Budget& budget) { return State(budget.seconds_left(), budget.bytes()); })
      .def("__setstate__", [](Budget* self, State state) { new (self) Budget(state.first, state.second); });

  nb::class_<Resumable>(module, "Resumable")
      .def("advance", &Resumable::advance)
      .def_prop_ro("steps", &Resumable::steps);
}

}  // namespace kc
