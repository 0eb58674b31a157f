#include "twolevel/espresso/primes.hpp"

#include "twolevel/covering/transversals.hpp"

namespace kc {

Bits needed_literals(Specification& spec, const Row& row) {
  Bits needed = row.cube;
  row.cube.each([&](Lit lit) {
    if (spec.is_implicant(flipped(row.cube, lit), row.outputs)) needed.erase(lit);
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
    if (spec.is_implicant(flipped(row.cube, lit), row.outputs)) row.cube.erase(lit);
}

Row with_all_outputs(Specification& spec, const Bits& cube) {
  Row row{cube, spec.outputs_allowing(cube)};
  spec.drop_dont_care_outputs(row);
  return row;
}

// A row through the point keeps some of its literals, and gives up some outputs. Each blocking set of an
// output must be hit, by keeping one of its literals or by giving up that output. So the primes are the
// minimal transversals of those sets, where giving up output k counts as the element 2 * inputs + k.
std::vector<Bits> primes_through(Specification& spec, const Row& point, size_t limit, Meter& meter) {
  const Shape shape = spec.shape();
  const uint32_t own = point.outputs.first();
  const Bits needed = needed_literals(spec, point);
  auto blocking_sets = [&](uint32_t output) {
    std::optional<std::vector<Bits>> sets = spec.blocking_sets(output, point.cube, needed, limit);
    if (!sets) throw OutOfSteps{};
    return std::move(*sets);
  };

  const std::vector<Bits> own_sets = blocking_sets(own);
  Family family;
  for (const Bits& set : own_sets) family.push_back(set.members());
  (spec.outputs_allowing(point.cube) - point.outputs).each([&](uint32_t output) {
    for (const Bits& set : blocking_sets(output)) {
      meter.tick(kStepsPerAllocation + own_sets.size());
      auto subsumes = [&](const Bits& own_set) { return own_set.is_subset_of(set); };
      if (std::any_of(own_sets.begin(), own_sets.end(), subsumes)) continue;
      family.push_back(set.members());
      family.back().push_back(2 * shape.inputs + output);
    }
  });

  std::vector<Bits> cubes;
  each_minimal_transversal(std::move(family), meter, [&](const std::vector<uint32_t>& elements) {
    if (cubes.size() == limit) throw OutOfSteps{};
    Bits& cube = cubes.emplace_back(needed);
    for (uint32_t element : elements)
      if (element < 2 * shape.inputs) cube.insert(element);
  });
  return cubes;
}

}  // namespace kc
