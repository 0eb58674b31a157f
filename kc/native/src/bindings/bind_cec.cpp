// Combinational equivalence checking.
#include <nanobind/stl/variant.h>

#include "bindings/bind.hpp"
#include "cec/sweeper.hpp"
#include "cec/tabulate.hpp"
#include "cec/two_level.hpp"

namespace kc {
namespace {

using cec::Sweeper;
using cec::SweepMode;

void construct(Sweeper* self, const Graph& graph, const Edges& roots, SweepMode mode) {
  for (Edge root : roots) graph.checked(root);
  new (self) Sweeper(graph, roots, mode);
}

uint64_t advance(Sweeper& sweeper, uint64_t steps, size_t jobs, const Budget& budget) {
  require(jobs > 0, "there must be a thread");
  uint64_t spent = 0;
  without_gil([&](const Interrupted& interrupted) {
    budget.check_time();
    cec::Threads threads(jobs, budget, interrupted);
    spent = sweeper.advance(std::min(steps, Meter::kUnlimited), threads);
  });
  return spent;
}

auto witnesses(const Sweeper& sweeper) {
  std::vector<std::pair<std::vector<uint32_t>, cec::Point>> all;
  for (const auto& [roots, point] : sweeper.witnesses()) all.emplace_back(roots, point);
  return all;
}

std::pair<size_t, size_t> progress(const Sweeper& sweeper) {
  return {sweeper.progress().settled, sweeper.progress().gates};
}

auto tabulate(const Graph& graph, Edge must, Edge may, const Cubes& cubes, const std::vector<Var>& inputs,
              size_t jobs, const Budget& budget) {
  require(jobs > 0, "there must be a thread");
  require(graph.inputs() <= cec::kMaxTabulatedInputs, "too many inputs for a truth table");
  require(inputs.size() == cubes.width(), "each variable needs an input");
  Marks used(graph.inputs());
  for (Var input : inputs)
    require(input < graph.inputs() && used.insert(input), "no such input, or one twice");
  for (Edge edge : {must, may}) graph.checked(edge);
  cec::Tabulation result;
  without_gil([&](const Interrupted& interrupted) {
    budget.check_time();
    cec::Threads threads(jobs, budget, interrupted);
    result = cec::tabulate(graph, must, may, cubes, inputs, threads);
  });
  return std::tuple(result.missing, result.excess, result.points);
}

using Query = std::pair<std::optional<uint32_t>, std::vector<Edges>>;

auto solve_queries(const Graph& graph, const std::vector<Query>& queries, uint64_t steps, Meter& meter) {
  const std::vector<uint8_t> phases = cec::values_at(graph, cec::Point(graph.inputs()));
  cec::CircuitSolver solver(graph, phases, meter);
  std::vector<std::optional<std::variant<bool, Edges>>> answers;
  for (const auto& [max_distance, calls] : queries) {
    solver.start_query(max_distance.value_or(kNone));
    for (const Edges& edges : calls) {
      require(!edges.empty(), "there must be an edge");
      for (Edge edge : edges) graph.checked(edge);
      const cec::SatResult result = solver.solve(edges, std::min(steps, Meter::kUnlimited));
      auto& answer = answers.emplace_back();
      if (result == cec::SatResult::kSat) answer = solver.model();
      if (result == cec::SatResult::kUnsat) answer = false;
    }
  }
  return answers;
}

}  // namespace

void bind_cec(nb::module_& module) {
  nb::enum_<SweepMode>(module, "SweepMode")
      .value("FIRST_WITNESS", SweepMode::kFirstWitness)
      .value("ALL_WITNESSES", SweepMode::kAllWitnesses)
      .value("MERGING", SweepMode::kMerging);

  nb::class_<Sweeper>(module, "Sweeper")
      .def("__init__", construct)
      .def("advance", advance)
      .def_prop_ro("graph", &Sweeper::graph, nb::rv_policy::copy)
      .def_prop_ro("roots", &Sweeper::roots)
      .def_prop_ro("witnesses", witnesses)
      .def_prop_ro("progress", progress);

  module.def("solve_queries", budgeted<const Graph&, const std::vector<Query>&, uint64_t>(solve_queries));
  module.def("tabulate", tabulate);
  module.def("are_two_level", cec::are_two_level);
}

}  // namespace kc
