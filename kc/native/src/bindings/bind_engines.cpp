// The engines and minimisers. A call that is given `steps` returns None if they do not suffice.
#include "bdd/tree.hpp"
#include "bindings/bind.hpp"
#include "enumerate/components.hpp"
#include "enumerate/dual.hpp"
#include "enumerate/search.hpp"
#include "minimize/polish.hpp"
#include "minimize/primes.hpp"

namespace kc {
namespace {

using PlainRegions = std::vector<std::pair<Lits, Cubes>>;

template <class Work>
auto within(size_t inputs, uint64_t steps, Budget& budget, Work&& work) {
  return supervised(inputs, budget, [&](Meter& meter) {
    std::optional<decltype(work(meter))> result;
    meter.attempt(std::min(steps, Meter::kUnlimited), [&] { result.emplace(work(meter)); });
    return result;
  });
}

// Like `within`, for work on a diagram, which starts from the live nodes alone.
template <class Work>
auto within(Diagram& diagram, uint64_t steps, Budget& budget, Work&& work) {
  return within(diagram.bdd.variables(), steps, budget, [&](Meter& meter) {
    diagram.bdd.use(meter);
    diagram.collect();
    return work(meter);
  });
}

template <class Enumerate>
auto step(const Circuit& circuit, const PlainRegions& plain, uint64_t steps, Budget& budget,
          Enumerate&& enumerate) {
  std::vector<Region> regions;
  for (const auto& [cube, taken] : plain) {
    require(taken.width() == circuit.relevant(), "a region's cubes have the wrong width");
    Marks fixed(circuit.relevant());
    for (Lit lit : cube)
      require(var_of(lit) < circuit.relevant() && fixed.insert(var_of(lit)), "a region is malformed");
    regions.push_back({cube, taken});
  }
  return within(circuit.inputs(), steps, budget, [&](Meter& meter) {
    Batch batch = enumerate(std::move(regions), meter);
    PlainRegions rest;
    for (Region& region : batch.rest) rest.emplace_back(std::move(region.cube), std::move(region.taken));
    return std::pair(std::move(batch.cubes), std::move(rest));
  });
}

template <class Enum>
Enum named(std::string_view name, std::initializer_list<std::string_view> names) {
  const auto found = std::find(names.begin(), names.end(), name);
  require(found != names.end(), "no such option");
  return Enum(found - names.begin());
}

void bind_enumerators(nb::module_& module) {
  module.def(
      "dual", [](const Circuit& must, const Circuit& may, const PlainRegions& regions, size_t quota,
                 bool overlap, const std::array<std::string, 3>& method, uint64_t steps, Budget& budget) {
        const auto& [shrink, entailment, encoding] = method;
        const DualOptions options{overlap, named<Shrink>(shrink, {"none", "dual", "prime"}),
                                  named<Entailment>(entailment, {"none", "syntactic", "propagation", "sat"}),
                                  named<Encoding>(encoding, {"tseitin", "pg"})};
        return step(must, regions, steps, budget, [&](std::vector<Region> todo, Meter& meter) {
          return enumerate_dual({must, may}, options, std::move(todo), quota, meter);
        });
      });
  module.def("search", [](const Circuit& circuit, const PlainRegions& regions, size_t quota, uint64_t steps,
                          Budget& budget) {
    return step(circuit, regions, steps, budget, [&](std::vector<Region> todo, Meter& meter) {
      return enumerate_search(circuit, std::move(todo), quota, meter);
    });
  });
  module.def("estimate", [](const Circuit& circuit, uint64_t steps, Budget& budget) {
    return within(circuit.inputs(), steps, budget,
                  [&](Meter& meter) { return estimate_search(circuit, meter); });
  });
  module.def("primes", [](const Circuit& must, const Circuit& may, uint64_t steps, Budget& budget) {
    return within(must.inputs(), steps, budget, [&](Meter& meter) {
      return list_primes({must, may}, meter);
    });
  });
  module.def("components", [](const Circuit& circuit, uint64_t refinement, uint64_t steps, Budget& budget) {
    return within(circuit.inputs(), steps, budget,
                  [&](Meter& meter) { return factor_components(circuit, refinement, meter); });
  });
  module.def("polish", [](const Cubes& cover, uint64_t moves, uint64_t seed, Budget& budget) {
    return supervised(cover.width(), budget, [&](Meter& meter) { return polish(cover, moves, seed, meter); });
  });
  module.def("drop_redundant", [](const Cubes& cover, Budget& budget) {
    return supervised(cover.width(), budget, [&](Meter& meter) { return drop_redundant(cover, meter); });
  });
}

void bind_factored(nb::module_& module) {
  nb::class_<Factored>(module, "Factored")
      .def_static(
          "from_bytes",
          [](size_t width, const nb::bytes& bytes) { return Factored::from_bytes(width, view(bytes)); })
      .def_prop_ro("width", &Factored::width)
      .def_prop_ro("cubes", [](const Factored& form) { return form.cubes(form.root()); })
      .def("__bytes__", [](const Factored& form) { return to_python(form.bytes()); })
      .def("list",
           [](const Factored& form, uint64_t start, size_t count, Budget& budget) {
             return supervised(form.width(), budget,
                               [&](Meter& meter) { return form.list(form.root(), start, count, meter); });
           })
      .def("__getstate__",
           [](const Factored& form) { return std::pair(form.width(), to_python(form.bytes())); })
      .def("__setstate__", [](Factored* form, const std::pair<size_t, nb::bytes>& state) {
        new (form) Factored(Factored::from_bytes(state.first, view(state.second)));
      });
}

const Cubes& fitting(const Cubes& cubes, const Diagram& diagram) {
  return require(cubes.width() == diagram.width, "the cubes have the wrong width"), cubes;
}

void bind_diagram(nb::module_& module) {
  constexpr uint64_t kAll = Meter::kUnlimited;
  nb::class_<Diagram>(module, "Diagram")
      .def_static("build",
                  [](const Circuit& must, const Circuit& may, bool reversed, uint64_t steps, Budget& budget) {
                    return within(must.inputs(), steps, budget, [&](Meter& meter) {
                      return Diagram({must, may}, reversed, meter);
                    });
                  })
      .def_prop_ro("nodes", [](const Diagram& diagram) { return diagram.bdd.nodes(); })
      .def("sift",
           [](Diagram& diagram, uint64_t steps, Budget& budget) {
             within(diagram, kAll, budget, [&](Meter&) {
               return diagram.bdd.sift({diagram.must, diagram.may}, steps), true;
             });
           })
      .def("sift_paths",
           [](Diagram& diagram, uint64_t steps, Budget& budget) {
             within(diagram, kAll, budget, [&](Meter&) {
               return diagram.bdd.sift_paths({diagram.must, diagram.may}, steps), true;
             });
           })
      .def("paths",
           [](Diagram& diagram, Budget& budget) {
             return within(diagram, kAll, budget,
                           [&](Meter&) { return factor_paths(diagram.bdd, diagram.must, diagram.width); });
           })
      .def("tree",
           [](Diagram& diagram, uint64_t refinement, Budget& budget) {
             return within(diagram, kAll, budget, [&](Meter& meter) {
               Planner planner(diagram.bdd, diagram.width, meter);
               planner.refine(diagram.must, refinement);
               return planner.factor(diagram.must);
             });
           })
      .def("primes",
           [](Diagram& diagram, bool of_complement, size_t most, uint64_t steps, Budget& budget) {
             return within(diagram, steps, budget, [&](Meter& meter) {
               const Edge must = of_complement ? negate(diagram.may) : diagram.must,
                          may = of_complement ? negate(diagram.must) : diagram.may;
               return irredundant_primes(diagram, must, may, most, meter);
             });
           })
      .def("improve",
           [](Diagram& diagram, const Cubes& cover, uint64_t steps, Budget& budget) {
             return within(diagram, kAll, budget, [&](Meter& meter) {
               return improve_primes(diagram, fitting(cover, diagram), steps, meter);
             });
           })
      .def("peel",
           [](Diagram& diagram, const Cubes& cover, uint64_t steps, Budget& budget) {
             return within(diagram, steps, budget,
                           [&](Meter& meter) { return peel(diagram, fitting(cover, diagram), meter); });
           })
      .def("accepts",
           [](Diagram& diagram, const Cubes& cover, Budget& budget) {
             return within(diagram, kAll, budget,
                           [&](Meter&) { return diagram.accepts(fitting(cover, diagram)); });
           })
      .def("needed", [](Diagram& diagram, const Cubes& cover, Budget& budget) {
        return within(diagram, kAll, budget, [&](Meter&) { return diagram.needed(fitting(cover, diagram)); });
      });
}

}  // namespace

void bind_engines(nb::module_& module) {
  bind_factored(module);
  bind_diagram(module);
  bind_enumerators(module);
}

}  // namespace kc
