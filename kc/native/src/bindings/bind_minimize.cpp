// The minimisers that need no BDD.
#include "bindings/bind.hpp"
#include "twolevel/disjoint/anneal_cubes.hpp"
#include "twolevel/redundant.hpp"

namespace kc {

void bind_minimize(nb::module_& module) {
  module.def("anneal", [](const Cubes& cover, uint64_t moves, uint64_t seed, const Budget& budget) {
    return run_budgeted(cover.width(), budget,
                        [&](Meter& meter) { return anneal(cover, moves, seed, meter); });
  });
  module.def("drop_redundant", [](const Cubes& cover, const Budget& budget) {
    return run_budgeted(cover.width(), budget, [&](Meter& meter) { return drop_redundant(cover, meter); });
  });
}

}  // namespace kc
