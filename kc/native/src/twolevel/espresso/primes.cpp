#include "twolevel/espresso/primes.hpp"

#include "twolevel/covering/transversals.hpp"

namespace kc {

Bits needed_literals(Specification& spec, const Row& row) {
  Bits needed = row.cube;
  row.cube.each([&](Lit lit) {
    if (spec.is_implicant(across(row.cube, lit), row.outputs)) needed.erase(lit);
  });
  return needed;
}

void grow_towards(Specification& spec, Row& row, const std::vector<const Row*>& targets, Meter& meter) {
  Bits needed = needed_literals(spec, row);
  Bits allowing = spec.outputs_allowing(row.cube);
  meter.tick(kStepsPerRow * targets.size());
  for (const Row* target : targets) {
    if (!needed.is_subset_of(target->cube) || !target->outputs.is_subset_of(allowing)) continue;
    if (row.contains(*target)) continue;
    const Row both{row.cube & target->cube, row.outputs | target->outputs};
    if (!spec.is_implicant(both.cube, both.outputs)) continue;
    row = both;
    needed = needed_literals(spec, row);
  }
}

void drop_literals(Specification& spec, Row& row, Random& random) {
  Lits lits = row.cube.members();
  random.shuffle(lits);
  for (Lit lit : lits)
    if (spec.is_implicant(across(row.cube, lit), row.outputs)) row.cube.erase(lit);
}

Row serving_all(Specification& spec, const Bits& cube) {
  Row row{cube, spec.outputs_allowing(cube)};
  spec.drop_idle_outputs(row);
  return row;
}

// A row through the point keeps some of its literals, and gives up some outputs. Each way into an output's
// off-set must be barred, by keeping one of its literals or by giving up that output. So the primes are the
// minimal transversals of those ways, where giving up output k counts as the element 2 * inputs + k.
std::vector<Bits> primes_through(Specification& spec, const Row& point, size_t most, Meter& meter) {
  const Shape shape = spec.shape();
  const uint32_t own = point.outputs.first();
  const Bits needed = needed_literals(spec, point);
  auto ways_off = [&](uint32_t output) {
    std::optional<std::vector<Bits>> ways = spec.ways_off(output, point.cube, needed, most);
    if (!ways) throw OutOfSteps{};
    return std::move(*ways);
  };

  const std::vector<Bits> own_ways = ways_off(own);
  Family family;
  for (const Bits& way : own_ways) family.push_back(way.members());
  (spec.outputs_allowing(point.cube) - point.outputs).each([&](uint32_t output) {
    for (const Bits& way : ways_off(output)) {
      meter.tick(kStepsPerAllocation + own_ways.size());
      auto bars_it = [&](const Bits& own_way) { return own_way.is_subset_of(way); };
      if (std::any_of(own_ways.begin(), own_ways.end(), bars_it)) continue;
      family.push_back(way.members());
      family.back().push_back(2 * shape.inputs + output);
    }
  });

  std::vector<Bits> cubes;
  each_minimal_transversal(std::move(family), meter, [&](const std::vector<uint32_t>& elements) {
    if (cubes.size() == most) throw OutOfSteps{};
    Bits& cube = cubes.emplace_back(needed);
    for (uint32_t element : elements)
      if (element < 2 * shape.inputs) cube.insert(element);
  });
  return cubes;
}

}  // namespace kc
