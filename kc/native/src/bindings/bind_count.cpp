// Simplified formulas, and the two counters that start from them.
#include <nanobind/stl/unique_ptr.h>

#include "bindings/bind.hpp"
#include "bindings/integers.hpp"
#include "count/bottom_up.hpp"
#include "count/top_down/counter.hpp"
#include "simplify/simplify.hpp"

namespace kc {
namespace {

using PlainTotal = std::pair<mpz_class, mpz_class>;

Resumable* make_cnf(const Circuit& circuit, const Frozen& frozen, const std::vector<Pass>& once,
                    const std::vector<Pass>& repeated, bool always_splits, uint64_t decomposing,
                    const Budget& budget) {
  require(frozen.size() == circuit.relevant(), "each input must be frozen or not");
  const Schedule schedule{once, repeated};
  const Splitting splitting = always_splits ? Splitting::kAlways : Splitting::kIfCheaper;
  return new Resumable(kNoRecursion, budget, [=, &circuit](Meter& meter, Resumable& self) {
    self.yield(
        decompose_cnf(simplify(Formula(circuit), frozen, schedule, meter), splitting, decomposing, meter));
  });
}

Resumable* top_down_form(const DecomposedCnf& cnf, const Budget& budget) {
  return new Resumable(cnf.formula.variables(), budget,
                       [&cnf](Meter& meter, Resumable& self) { self.yield(factor_top_down(cnf, meter)); });
}

Resumable* bottom_up_form(const DecomposedCnf& cnf, const Budget& budget) {
  return new Resumable(cnf.formula.variables(), budget, [&cnf](Meter& meter, Resumable& self) {
    FormAlgebra nodes(cnf.formula);
    self.yield(nodes.form(count_bottom_up(cnf.formula, cnf.decomposition, nodes, meter)));
  });
}

Resumable* bottom_up_total(const DecomposedCnf& cnf, const Weights& weights, const Budget& budget) {
  return new Resumable(cnf.formula.variables(), budget, [&cnf, weights](Meter& meter, Resumable& self) {
    CountAlgebra totals(cnf.formula, weights, meter);
    const Total total = count_bottom_up(cnf.formula, cnf.decomposition, totals, meter);
    self.yield(PlainTotal(total.models, total.weight));
  });
}

std::unique_ptr<Counter> make_counter(const DecomposedCnf& cnf, const Weights& weights, size_t cache_bytes,
                                      Meter& meter) {
  return std::make_unique<Counter>(cnf, weights, cache_bytes, meter);
}

auto count_case(Counter& counter, const Lits& decisions, uint64_t steps, const Budget& budget) {
  using Outcome = std::tuple<std::optional<PlainTotal>, Lits, std::vector<size_t>, uint64_t>;
  return run_budgeted(counter.variables(), budget, [&](Meter& meter) {
    const auto outcome = counter.count(decisions, steps, meter);
    if (const Total* total = std::get_if<Total>(&outcome))
      return Outcome(PlainTotal(total->models, total->weight), {}, {}, meter.steps());
    const auto& unfinished = std::get<Counter::Unfinished>(outcome);
    return Outcome(std::nullopt, unfinished.decisions, unfinished.open, meter.steps());
  });
}

}  // namespace

void bind_count(nb::module_& module) {
  auto to_bytes = [](const DecomposedCnf& cnf) { return to_python(cnf.bytes()); };
  auto from_bytes = [](const nb::bytes& bytes) { return DecomposedCnf::from_bytes(view(bytes)); };
  nb::class_<DecomposedCnf>(module, "DecomposedCnf")
      .def_static("make", &make_cnf, nb::keep_alive<0, 1>())
      .def_static("from_bytes", from_bytes)
      .def("__bytes__", to_bytes)
      .def_prop_ro("variables", [](const DecomposedCnf& cnf) { return cnf.formula.variables(); })
      .def_prop_ro("clauses", [](const DecomposedCnf& cnf) { return cnf.formula.clauses.size(); })
      .def_prop_ro("treewidth", [](const DecomposedCnf& cnf) { return cnf.decomposition.width; })
      .def_prop_ro("determined", [](const DecomposedCnf& cnf) { return cnf.formula.determined; })
      .def("top_down_form", &top_down_form, nb::keep_alive<0, 1>())
      .def("bottom_up_form", &bottom_up_form, nb::keep_alive<0, 1>())
      .def("bottom_up_total", &bottom_up_total, nb::keep_alive<0, 1>())
      .def("counter", budgeted<const DecomposedCnf&, const Weights&, size_t>(make_counter),
           nb::keep_alive<0, 1>());
  nb::class_<Counter>(module, "Counter").def("count", &count_case);
}

}  // namespace kc
