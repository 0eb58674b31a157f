// Covers as nested gates.
#include "bindings/bind.hpp"
#include "logic/cubes.hpp"
#include "multilevel/nest.hpp"

namespace kc {
namespace {

SumNetwork::Sum sum_of(const Cubes& cover, const std::vector<Var>& columns, size_t inputs) {
  require(columns.size() == cover.width(), "each variable needs a column");
  for (size_t k = 0; k < columns.size(); ++k)
    require(columns[k] < inputs && (k == 0 || columns[k - 1] < columns[k]),
            "the columns must be ascending inputs");
  SumNetwork::Sum sum(cover.size());
  for (size_t k = 0; k < cover.size(); ++k)
    cover[k].each([&](Lit lit) { sum[k].push_back(literal(columns[var_of(lit)], is_negated(lit))); });
  return sum;
}

auto nest_covers(size_t inputs, const std::vector<Cubes>& covers,
                 const std::vector<std::vector<Var>>& columns, bool is_exclusive, uint64_t refinement,
                 const Budget& budget) {
  require(covers.size() == columns.size(), "each cover needs its columns");
  NestedGates nested = run_budgeted(checked_width(inputs), budget, [&](Meter& meter) {
    SumNetwork network{inputs, is_exclusive, {}};
    for (size_t k = 0; k < covers.size(); ++k) network.sums.push_back(sum_of(covers[k], columns[k], inputs));
    return nest(network, std::min(refinement, Meter::kUnlimited), meter);
  });
  std::vector<std::pair<bool, Lits>> gates;
  for (NestedGates::Gate& gate : nested.gates) gates.emplace_back(gate.is_sum, std::move(gate.operands));
  return std::pair(std::move(gates), std::move(nested.roots));
}

}  // namespace

void bind_multilevel(nb::module_& module) { module.def("nest", &nest_covers); }

}  // namespace kc
