// The prover of equivalence.
#include "bindings/bind.hpp"
#include "cec/sweeper.hpp"
#include "cec/tabulate.hpp"
#include "cec/two_level.hpp"

namespace kc {
namespace {

using cec::Goal;
using cec::Prover;

void construct(Prover* self, const Graph& graph, const Edges& roots, Goal goal) {
  for (Edge root : roots) graph.checked(root);
  new (self) Prover(graph, roots, goal);
}

uint64_t advance(Prover& prover, uint64_t steps, size_t threads, const Budget& budget) {
  require(threads > 0, "there must be a thread");
  uint64_t spent = 0;
  without_gil([&](const Interrupted& interrupted) {
    budget.check_time();
    cec::Crew crew(threads, budget, interrupted);
    spent = prover.advance(std::min(steps, Meter::kUnlimited), crew);
  });
  return spent;
}

auto witnesses(const Prover& prover) {
  std::vector<std::pair<std::vector<uint32_t>, cec::Point>> all;
  for (const auto& [roots, point] : prover.witnesses()) all.emplace_back(roots, point);
  return all;
}

std::pair<size_t, size_t> progress(const Prover& prover) {
  return {prover.progress().settled, prover.progress().gates};
}

auto tabulate(const Graph& graph, Edge must, Edge may, const Cubes& cubes, const std::vector<Var>& inputs,
              size_t threads, const Budget& budget) {
  require(threads > 0, "there must be a thread");
  require(graph.inputs() <= cec::kMostTabulatedInputs, "too many inputs for a truth table");
  require(inputs.size() == cubes.width(), "each variable needs an input");
  Marks used(graph.inputs());
  for (Var input : inputs)
    require(input < graph.inputs() && used.insert(input), "no such input, or one twice");
  for (Edge edge : {must, may}) graph.checked(edge);
  cec::Tabulation result;
  without_gil([&](const Interrupted& interrupted) {
    budget.check_time();
    cec::Crew crew(threads, budget, interrupted);
    result = cec::tabulate(graph, must, may, cubes, inputs, crew);
  });
  return std::tuple(result.missing, result.excess, result.points);
}

}  // namespace

void bind_cec(nb::module_& module) {
  nb::enum_<Goal>(module, "Goal")
      .value("FIRST_WITNESS", Goal::kFirstWitness)
      .value("ALL_WITNESSES", Goal::kAllWitnesses)
      .value("MERGING", Goal::kMerging);

  nb::class_<Prover>(module, "Sweeper")
      .def("__init__", construct)
      .def("advance", advance)
      .def_prop_ro("graph", &Prover::graph, nb::rv_policy::copy)
      .def_prop_ro("roots", &Prover::roots)
      .def_prop_ro("witnesses", witnesses)
      .def_prop_ro("progress", progress);

  module.def("tabulate", tabulate);
  module.def("are_two_level", cec::are_two_level);
}

}  // namespace kc
