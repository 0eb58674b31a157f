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

Resumable* make_layout(const Circuit& circuit, const Pinned& pinned, const std::vector<Pass>& once,
                       const std::vector<Pass>& repeated, bool always_cuts, uint64_t decomposing,
                       const Budget& budget) {
  require(pinned.size() == circuit.relevant(), "each input must be pinned or not");
  const Schedule schedule{once, repeated};
  const Cutting cutting = always_cuts ? Cutting::kAlways : Cutting::kWhereItPays;
  return new Resumable(kNoRecursion, budget, [=, &circuit](Meter& meter, Resumable& self) {
    self.yield(lay_out(simplify(Formula(circuit), pinned, schedule, meter), cutting, decomposing, meter));
  });
}

Resumable* top_down_form(const Layout& layout, const Budget& budget) {
  return new Resumable(layout.formula.variables(), budget, [&layout](Meter& meter, Resumable& self) {
    self.yield(factor_top_down(layout, meter));
  });
}

Resumable* bottom_up_form(const Layout& layout, const Budget& budget) {
  return new Resumable(layout.formula.variables(), budget, [&layout](Meter& meter, Resumable& self) {
    Nodes nodes(layout.formula);
    self.yield(nodes.form(count_bottom_up(layout.formula, layout.decomposition, nodes, meter)));
  });
}

Resumable* bottom_up_total(const Layout& layout, const Weights& weights, const Budget& budget) {
  return new Resumable(layout.formula.variables(), budget, [&layout, weights](Meter& meter, Resumable& self) {
    Totals totals(layout.formula, weights, meter);
    const Total total = count_bottom_up(layout.formula, layout.decomposition, totals, meter);
    self.yield(PlainTotal(total.models, total.weight));
  });
}

std::unique_ptr<Counter> make_counter(const Layout& layout, const Weights& weights, size_t cache_bytes,
                                      const Budget& budget) {
  return supervised(kNoRecursion, budget, [&](Meter& meter) {
    return std::make_unique<Counter>(layout, weights, cache_bytes, meter);
  });
}

auto count_case(Counter& counter, const Lits& decisions, uint64_t steps, const Budget& budget) {
  using Outcome = std::tuple<std::optional<PlainTotal>, Lits, std::vector<size_t>, uint64_t>;
  return supervised(counter.variables(), budget, [&](Meter& meter) {
    const auto outcome = counter.count(decisions, steps, meter);
    if (const Total* total = std::get_if<Total>(&outcome))
      return Outcome(PlainTotal(total->models, total->weight), {}, {}, meter.steps());
    const auto& unfinished = std::get<Counter::Unfinished>(outcome);
    return Outcome(std::nullopt, unfinished.decisions, unfinished.open, meter.steps());
  });
}

}  // namespace

void bind_count(nb::module_& module) {
  auto to_bytes = [](const Layout& layout) { return to_python(layout.bytes()); };
  auto from_bytes = [](const nb::bytes& bytes) { return Layout::from_bytes(view(bytes)); };
  nb::class_<Layout>(module, "Layout")
      .def_static("make", &make_layout, nb::keep_alive<0, 1>())
      .def_static("from_bytes", from_bytes)
      .def("__bytes__", to_bytes)
      .def_prop_ro("variables", [](const Layout& layout) { return layout.formula.variables(); })
      .def_prop_ro("clauses", [](const Layout& layout) { return layout.formula.clauses.size(); })
      .def_prop_ro("treewidth", [](const Layout& layout) { return layout.decomposition.width; })
      .def_prop_ro("determined", [](const Layout& layout) { return layout.formula.determined; })
      .def("top_down_form", &top_down_form, nb::keep_alive<0, 1>())
      .def("bottom_up_form", &bottom_up_form, nb::keep_alive<0, 1>())
      .def("bottom_up_total", &bottom_up_total, nb::keep_alive<0, 1>())
      .def("counter", &make_counter, nb::keep_alive<0, 1>());
  nb::class_<Counter>(module, "Counter").def("count", &count_case);
}

}  // namespace kc
