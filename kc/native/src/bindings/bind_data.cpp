// The plain data: cubes, graphs, circuits and factored forms.
#include <cstring>

#include "bindings/bind.hpp"
#include "logic/circuit.hpp"
#include "logic/factored.hpp"

namespace kc {
namespace {

using Pickled = std::pair<size_t, nb::bytes>;  // a width, and the bytes

// A class that has a width, and is stored and pickled as its bytes.
template <class T>
nb::class_<T> packed_class(nb::module_& module, const char* name) {
  auto from_bytes = [](size_t width, const nb::bytes& bytes) {
    return T::from_bytes(checked_width(width), view(bytes));
  };
  return nb::class_<T>(module, name)
      .def_static("from_bytes", from_bytes)
      .def_prop_ro("width", &T::width)
      .def("__bytes__", [](const T& self) { return to_python(self.bytes()); })
      .def("__getstate__", [](const T& self) { return Pickled(self.width(), to_python(self.bytes())); })
      .def("__setstate__",
           [=](T* self, const Pickled& state) { new (self) T(from_bytes(state.first, state.second)); });
}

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
  packed_class<Cubes>(module, "Cubes")
      .def(
          "__init__",
          [](Cubes* self, size_t width, const std::vector<std::string>& rows) {
            Cubes cubes(checked_width(width));
            for (const std::string& row : rows) cubes.push_row(row);
            new (self) Cubes(std::move(cubes));
          },
          nb::arg("width"), nb::arg("rows") = std::vector<std::string>())
      .def_static("join",
                  [](size_t width, const nb::list& batches) {
                    Cubes all(checked_width(width));
                    for (nb::handle batch : batches) all.append(nb::cast<const Cubes&>(batch));
                    return all;
                  })
      .def_prop_ro("literals", &Cubes::literals)
      .def("__len__", &Cubes::size)
      .def("slice", &Cubes::slice)
      .def("sizes", &Cubes::sizes, nb::call_guard<nb::gil_scoped_release>())
      .def("render", &render);
}

void bind_graph(nb::module_& module) {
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
             return Pickled(graph.inputs(),
                            nb::bytes(graph.gates().data(), graph.gates().size() * 2 * sizeof(Edge)));
           })
      .def("__setstate__", [](Graph* self, const Pickled& state) {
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
    for (Lit lit : clause) numbers.push_back(to_dimacs(lit));
  }
  return {cnf.variables, std::move(clauses)};
}

Encoding encoding(bool one_sided) { return one_sided ? Encoding::kPlaistedGreenbaum : Encoding::kTseitin; }

void bind_circuit(nb::module_& module) {
  nb::class_<Circuit>(module, "Circuit")
      .def(nb::init<const Graph&, Edge, size_t>())
      .def_prop_ro("is_clausal", &Circuit::is_clausal)
      .def_prop_ro("gates", [](const Circuit& circuit) { return circuit.signals() - circuit.inputs(); })
      .def_prop_ro("clauses", [](const Circuit& circuit) { return circuit.nodes() - circuit.signals(); })
      .def("encode_p", [](const Circuit& circuit,
                          bool one_sided) { return as_dimacs(circuit.encode_p(encoding(one_sided))); })
      .def("encode_n", [](const Circuit& circuit, bool one_sided) {
        return as_dimacs(circuit.encode_n(encoding(one_sided)));
      });
}

void bind_factored(nb::module_& module) {
  auto list = [](const Factored& form, uint64_t start, size_t count, const Budget& budget) {
    return run_budgeted(form.width(), budget,
                        [&](Meter& meter) { return form.list(form.root(), start, count, meter); });
  };
  packed_class<Factored>(module, "Factored")
      .def_ro_static("SATURATED", &Factored::kSaturated)
      .def_prop_ro("cubes", [](const Factored& form) { return form.cubes(form.root()); })
      .def_prop_ro("nodes", [](const Factored& form) { return form.size() - Factored::kFirstNode; })
      .def("variables", &Factored::variables)
      .def("list", list);
}

}  // namespace

void bind_data(nb::module_& module) {
  bind_cubes(module);
  bind_graph(module);
  bind_circuit(module);
  bind_factored(module);
}

}  // namespace kc
