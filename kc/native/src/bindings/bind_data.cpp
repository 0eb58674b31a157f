// The module, and its data types. _core.pyi documents every name.
#include <unistd.h>

#include <cmath>
#include <cstring>

#include "bindings/bind.hpp"
#include "logic/circuit.hpp"

namespace kc {
namespace {

void bind_budget(nb::module_& module) {
  nb::register_exception_translator([](const std::exception_ptr& thrown, void*) {
    try {
      std::rethrow_exception(thrown);
    } catch (const Stopped& stopped) {
      const char* message = stopped.why == Stop::kTime     ? "the time limit was reached"
                            : stopped.why == Stop::kMemory ? "the memory limit was reached"
                                                           : "the run was cancelled";
      PyErr_SetString(nb::module_::import_("kc.errors").attr("BudgetExceeded").ptr(), message);
    }
  });
  nb::class_<Budget>(module, "Budget")
      .def(nb::init<double, double>(), nb::arg("seconds") = INFINITY, nb::arg("memory") = INFINITY)
      .def_prop_ro("seconds_left", &Budget::seconds_left)
      .def_prop_ro("memory", &Budget::bytes)
      .def("cancel", [](Budget& budget) { budget.stop(Stop::kCancelled); })
      .def(
          "check",
          [](Budget& budget, int child) {
            budget.measure();
            if (child && resident_bytes(child) + resident_bytes(getpid()) > budget.bytes())
              budget.stop(Stop::kMemory);
            budget.check();
          },
          nb::arg("child") = 0)
      .def("__getstate__",
           [](const Budget& budget) { return std::pair(budget.seconds_left(), budget.bytes()); })
      .def("__setstate__", [](Budget* budget, std::pair<double, double> state) {
        new (budget) Budget(state.first, state.second);
      });
}

Cubes no_cubes(size_t width) { return require(width <= kMostInputs, "too many inputs"), Cubes(width); }

nb::bytes render(const Cubes& cubes, const std::vector<uint32_t>& columns, const nb::bytes& blank) {
  auto text = nb::steal<nb::bytes>(PyBytes_FromStringAndSize(nullptr, cubes.size() * blank.size()));
  if (!text.is_valid()) throw nb::python_error();
  char* out = PyBytes_AsString(text.ptr());
  const std::string_view row = view(blank);
  {
    nb::gil_scoped_release unlocked;
    cubes.render(columns, row, out);
  }
  return text;
}

void bind_cubes(nb::module_& module) {
  nb::class_<Cubes>(module, "Cubes")
      .def(
          "__init__",
          [](Cubes* self, size_t width, const std::vector<std::string>& rows) {
            Cubes cubes = no_cubes(width);
            for (const std::string& row : rows) cubes.push_row(row);
            new (self) Cubes(std::move(cubes));
          },
          nb::arg("width"), nb::arg("rows") = std::vector<std::string>())
      .def_static("join",
                  [](size_t width, const nb::list& batches) {
                    Cubes all = no_cubes(width);
                    for (nb::handle batch : batches) all.append(nb::cast<const Cubes&>(batch));
                    return all;
                  })
      .def_static("from_bytes",
                  [](size_t width, const nb::bytes& bytes) {
                    return Cubes::from_bytes(no_cubes(width).width(), view(bytes));
                  })
      .def_prop_ro("width", &Cubes::width)
      .def_prop_ro("literals", &Cubes::literals)
      .def("__len__", &Cubes::size)
      .def("__bytes__", [](const Cubes& cubes) { return to_python(cubes.bytes()); })
      .def("slice", &Cubes::slice)
      .def("sizes", &Cubes::sizes, nb::call_guard<nb::gil_scoped_release>())
      .def("render", &render)
      .def("__getstate__",
           [](const Cubes& cubes) { return std::pair(cubes.width(), to_python(cubes.bytes())); })
      .def("__setstate__", [](Cubes* cubes, const std::pair<size_t, nb::bytes>& state) {
        new (cubes) Cubes(Cubes::from_bytes(no_cubes(state.first).width(), view(state.second)));
      });
}

void bind_graph(nb::module_& module) {
  using State = std::pair<size_t, nb::bytes>;
  nb::class_<Graph>(module, "Graph")
      .def(nb::init<size_t>())
      .def_prop_ro("inputs", &Graph::inputs)
      .def("__len__", [](const Graph& graph) { return graph.gates().size(); })
      .def(
          "gates",
          [](const Graph& graph, size_t start, size_t stop) {
            stop = std::min(stop, graph.gates().size());
            return std::vector(graph.gates().begin() + std::min(start, stop), graph.gates().begin() + stop);
          },
          nb::arg("start") = 0, nb::arg("stop") = ~size_t{0})
      .def("input", &Graph::input)
      .def("conjoin", &Graph::conjoin)
      .def("disjoin", &Graph::disjoin)
      .def("differ", [](Graph& graph, Edge a, Edge b) { return graph.choose(a, negate(b), b); })
      .def("choose", &Graph::choose)
      .def("all_of", &Graph::all_of)
      .def("any_of", &Graph::any_of)
      .def("sum_of", &Graph::sum_of)
      .def("graft", &Graph::graft)
      .def("cone",
           [](const Graph& graph, const Edges& roots) {
             Cone cone = graph.cone(roots);
             return std::tuple(std::move(cone.graph), std::move(cone.support), std::move(cone.roots));
           })
      .def("__getstate__",
           [](const Graph& graph) {
             return State(graph.inputs(),
                          nb::bytes(graph.gates().data(), graph.gates().size() * 2 * sizeof(Edge)));
           })
      .def("__setstate__", [](Graph* self, const State& state) {
        Graph graph(state.first);
        std::array<Edge, 2> gate;
        for (size_t at = 0; at + sizeof gate <= state.second.size(); at += sizeof gate) {
          std::memcpy(&gate, state.second.c_str() + at, sizeof gate);
          graph.conjoin(gate[0], gate[1]);
        }
        new (self) Graph(std::move(graph));
      });
}

std::pair<size_t, std::vector<std::vector<int>>> as_dimacs(const Cnf& cnf) {
  std::vector<std::vector<int>> clauses;
  for (const Lits& clause : cnf.clauses) {
    std::vector<int>& numbers = clauses.emplace_back();
    for (Lit lit : clause) numbers.push_back(int(var_of(lit) + 1) * (is_negated(lit) ? -1 : 1));
  }
  return {cnf.variables, std::move(clauses)};
}

Encoding encoding(bool one_sided) { return one_sided ? Encoding::kPlaistedGreenbaum : Encoding::kTseitin; }

void bind_circuit(nb::module_& module) {
  nb::class_<Circuit>(module, "Circuit")
      .def(nb::init<const Graph&, Edge, size_t>())
      .def_prop_ro("is_clausal", &Circuit::is_clausal)
      .def("encode_p", [](const Circuit& circuit,
                          bool one_sided) { return as_dimacs(circuit.encode_p(encoding(one_sided))); })
      .def("encode_n", [](const Circuit& circuit, bool one_sided) {
        return as_dimacs(circuit.encode_n(encoding(one_sided)));
      });
}

}  // namespace
}  // namespace kc

NB_MODULE(_core, module) {
  nb::set_leak_warnings(false);
  kc::main_thread =
      nb::cast<unsigned long>(nb::module_::import_("threading").attr("main_thread")().attr("ident"));
  kc::bind_budget(module);
  kc::bind_cubes(module);
  kc::bind_graph(module);
  kc::bind_circuit(module);
  kc::bind_engines(module);
}
