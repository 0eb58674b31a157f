// BDDs, and the covers that are read off them.
#include "bdd/tree.hpp"
#include "bindings/bind.hpp"
#include "bindings/integers.hpp"
#include "count/flow.hpp"
#include "twolevel/disjoint/bdd_sharp.hpp"
#include "twolevel/espresso/loop.hpp"
#include "twolevel/exclusive/kronecker.hpp"
#include "twolevel/isop.hpp"

namespace kc {
namespace {

constexpr uint64_t kUnlimited = Meter::kUnlimited;

// Like `try_within_steps`. The work starts from the live nodes alone, so it does not depend on earlier calls.
template <class Work>
auto on_diagram(Diagram& diagram, uint64_t steps, const Budget& budget, Work&& work) {
  return try_within_steps(diagram.bdd.variables(), steps, budget, [&](Meter& meter) {
    diagram.bdd.use(meter);
    diagram.collect();
    return work(meter);
  });
}

void require_fit(const Cubes& cubes, const Diagram& diagram) {
  require(cubes.width() == diagram.width, "the cubes have the wrong width");
}

Resumable* build(const Circuit& must, const Circuit& may, Ordering ordering, const Budget& budget) {
  const Bounds bounds(must, may);
  return new Resumable(must.inputs(), budget,
                       [=](Meter& meter, Resumable& self) { self.yield(Diagram(bounds, ordering, meter)); });
}

Resumable* from_muxes(const Circuit& must, const Circuit& may, const Budget& budget) {
  require(must.inputs() == must.relevant(), "some inputs are hidden");
  const Bounds bounds(must, may);
  return new Resumable(must.inputs(), budget, [=](Meter& meter, Resumable& self) {
    if (std::optional<Diagram> diagram = diagram_from_muxes(bounds, meter)) self.yield(std::move(*diagram));
  });
}

template <void (Bdd::*kSift)(const Edges&, uint64_t)>
void sift(Diagram& diagram, uint64_t steps, const Budget& budget) {
  on_diagram(diagram, kUnlimited, budget, [&](Meter&) {
    (diagram.bdd.*kSift)({diagram.must, diagram.may}, steps);
    return true;
  });
}

auto paths(Diagram& diagram, const Budget& budget) {
  return on_diagram(diagram, kUnlimited, budget, [&](Meter& meter) {
    return factor_paths(diagram.bdd, diagram.must, diagram.width, meter);
  });
}

auto weigh(Diagram& diagram, const Weights& weights, const Budget& budget) {
  return on_diagram(diagram, kUnlimited, budget,
                    [&](Meter& meter) { return weigh_diagram(diagram, weights, meter); });
}

auto tree(Diagram& diagram, uint64_t refinement, const Budget& budget) {
  return on_diagram(diagram, kUnlimited, budget, [&](Meter& meter) {
    TreePlanner planner(diagram.bdd, diagram.width, meter);
    planner.refine(diagram.must, refinement);
    return planner.factor(diagram.must);
  });
}

auto kronecker(Diagram& diagram, uint64_t refinement, const Budget& budget) {
  return on_diagram(diagram, kUnlimited, budget, [&](Meter& meter) {
    return pseudo_kronecker(diagram, std::min(refinement, kUnlimited), meter);
  });
}

auto primes(Diagram& diagram, bool of_complement, size_t limit, uint64_t steps, const Budget& budget) {
  const Edge must = of_complement ? negate(diagram.may) : diagram.must;
  const Edge may = of_complement ? negate(diagram.must) : diagram.may;
  return on_diagram(diagram, steps, budget,
                    [&](Meter& meter) { return irredundant_primes(diagram, must, may, limit, meter); });
}

// Runs `pass(spec, rows, meter)` on a cover of the diagram. `steps` are in the minimisers' unit.
template <class Pass>
auto on_rows(const Diagram& diagram, const Cubes& cover, uint64_t steps, const Budget& budget, Pass&& pass) {
  require_fit(cover, diagram);
  return try_within_steps(diagram.width, steps, budget, [&](Meter& meter) {
    Specification spec(diagram.width);
    spec.add_output(diagram, indices(diagram.width));
    spec.use(meter);
    return as_one_output(cover, meter, [&](const Pla& pla) { return pass(spec, pla.rows, meter); });
  });
}

auto prime(const Diagram& diagram, const Cubes& cover, uint64_t steps, const Budget& budget) {
  return on_rows(diagram, cover, kStepsPerEngineStep * steps, budget, make_prime);
}

auto improve(const Diagram& diagram, const Cubes& cover, uint64_t steps, const Budget& budget) {
  return on_rows(diagram, cover, kUnlimited, budget,
                 [&](Specification& spec, const Rows& rows, Meter& meter) {
                   return espresso_loop(spec, rows, std::min(kStepsPerEngineStep * steps, kUnlimited), meter);
                 });
}

auto disjoint(Diagram& diagram, const Cubes& cover, uint64_t steps, const Budget& budget) {
  require_fit(cover, diagram);
  return on_diagram(diagram, steps, budget,
                    [&](Meter& meter) { return make_disjoint(diagram, cover, meter); });
}

auto is_cover(Diagram& diagram, const Cubes& cover, const Budget& budget) {
  require_fit(cover, diagram);
  return on_diagram(diagram, kUnlimited, budget, [&](Meter&) { return diagram.is_cover(cover); });
}

auto drop_dont_care_cubes(Diagram& diagram, const Cubes& cover, const Budget& budget) {
  return on_rows(diagram, cover, kUnlimited, budget, [](Specification& spec, const Rows& rows, Meter&) {
    Rows kept;
    for (const Row& row : rows)
      if (spec.meets_on(0, row.cube)) kept.push_back(row);
    return kept;
  });
}

}  // namespace

void bind_diagram(nb::module_& module) {
  nb::enum_<Ordering>(module, "Ordering")
      .value("DEEPEST_ON_TOP", Ordering::kDeepestOnTop)
      .value("DEEPEST_AT_BOTTOM", Ordering::kDeepestAtBottom)
      .value("WIDEST_ON_TOP", Ordering::kWidestOnTop);
  nb::class_<Diagram>(module, "Diagram")
      .def_static("build", &build, nb::keep_alive<0, 1>(), nb::keep_alive<0, 2>())
      .def_static("from_muxes", &from_muxes, nb::keep_alive<0, 1>(), nb::keep_alive<0, 2>())
      .def_prop_ro("has_dont_cares", [](const Diagram& diagram) { return diagram.must != diagram.may; })
      .def_prop_ro("nodes", [](const Diagram& diagram) { return diagram.bdd.nodes(); })
      .def("sift", &sift<&Bdd::sift>)
      .def("sift_paths", &sift<&Bdd::sift_paths>)
      .def("paths", &paths)
      .def("weigh", &weigh)
      .def("tree", &tree)
      .def("kronecker", &kronecker)
      .def("primes", &primes)
      .def("make_prime", &prime)
      .def("improve", &improve)
      .def("make_disjoint", &disjoint)
      .def("is_cover", &is_cover)
      .def("drop_dont_care_cubes", &drop_dont_care_cubes);
}

}  // namespace kc
