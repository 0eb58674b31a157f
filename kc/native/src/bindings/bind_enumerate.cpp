// The engines that search with a SAT solver.
#include "bindings/bind.hpp"
#include "enumerate/components.hpp"
#include "enumerate/dual.hpp"
#include "enumerate/search.hpp"

namespace kc {
namespace {

using PlainRegions = std::vector<std::pair<Lits, Cubes>>;

std::vector<Region> checked(const PlainRegions& plain, size_t width) {
  std::vector<Region> regions;
  Marks fixed(width);
  for (const auto& [cube, blocked] : plain) {
    require(blocked.width() == width, "a region's cubes have the wrong width");
    fixed.clear();
    for (Lit lit : cube) require(var_of(lit) < width && fixed.insert(var_of(lit)), "a region is malformed");
    regions.push_back({cube, blocked});
  }
  return regions;
}

std::pair<Cubes, PlainRegions> as_plain(Batch batch) {
  PlainRegions rest;
  for (Region& region : batch.rest) rest.emplace_back(std::move(region.cube), std::move(region.blocked));
  return {std::move(batch.cubes), std::move(rest)};
}

// `names` are in the order of the enumeration's values.
template <class Enum>
Enum named(std::string_view name, std::initializer_list<std::string_view> names) {
  const auto found = std::find(names.begin(), names.end(), name);
  require(found != names.end(), "no such option");
  return Enum(found - names.begin());
}

auto dual(const Circuit& must, const Circuit& may, const PlainRegions& regions, size_t quota, bool overlap,
          const std::array<std::string, 3>& method, uint64_t steps, const Budget& budget) {
  const auto& [shrink, entailment, encoding] = method;
  const DualOptions options{overlap, named<Shrink>(shrink, {"none", "dual", "prime"}),
                            named<Entailment>(entailment, {"none", "syntactic", "propagation", "sat"}),
                            named<Encoding>(encoding, {"tseitin", "pg"})};
  return try_within_steps(must.inputs(), steps, budget, [&](Meter& meter) {
    return as_plain(enumerate_dual({must, may}, options, checked(regions, must.relevant()), quota, meter));
  });
}

auto search(const Circuit& circuit, const PlainRegions& regions, size_t quota, uint64_t steps,
            const Budget& budget) {
  return try_within_steps(circuit.inputs(), steps, budget, [&](Meter& meter) {
    return as_plain(enumerate_search(circuit, checked(regions, circuit.relevant()), quota, meter));
  });
}

auto estimate(const Circuit& circuit, uint64_t steps, const Budget& budget) {
  return try_within_steps(circuit.inputs(), steps, budget,
                          [&](Meter& meter) { return estimate_search(circuit, meter); });
}

Resumable* primes(const Circuit& must, const Circuit& may, const Budget& budget) {
  const Bounds bounds(must, may);
  return new Resumable(must.inputs(), budget,
                       [bounds](Meter& meter, Resumable& self) { self.yield(list_primes(bounds, meter)); });
}

Resumable* components(const Circuit& circuit, const Budget& budget) {
  return new Resumable(circuit.inputs(), budget, [&circuit](Meter& meter, Resumable& self) {
    factor_components(circuit, meter, [&](Factored form) { self.yield(std::move(form)); });
  });
}

}  // namespace

void bind_enumerate(nb::module_& module) {
  module.def("dual", &dual);
  module.def("search", &search);
  module.def("estimate", &estimate);
  module.def("primes", &primes, nb::keep_alive<0, 1>(), nb::keep_alive<0, 2>());
  module.def("components", &components, nb::keep_alive<0, 1>());
}

}  // namespace kc
