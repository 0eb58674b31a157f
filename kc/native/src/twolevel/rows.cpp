#include "twolevel/rows.hpp"

#include <unordered_map>

namespace kc {

Cost cost(const Rows& rows) {
  size_t wires = 0;
  for (const Row& row : rows) wires += row.wires();
  return {rows.size(), wires};
}

Rows merge_equal_cubes(const Rows& rows) {
  Rows merged;
  std::unordered_map<Bits, size_t, Bits::Hash> places;
  for (const Row& row : rows) {
    const auto [place, is_new] = places.emplace(row.cube, merged.size());
    if (is_new) merged.push_back(row);
    merged[place->second].outputs |= row.outputs;
  }
  return merged;
}

Pla Pla::join(size_t inputs, const std::vector<Cubes>& covers, const std::vector<std::vector<Var>>& columns,
              Meter& meter) {
  assert(covers.size() == columns.size());
  const Shape shape{inputs, covers.size()};
  Rows rows;
  for (uint32_t output = 0; output < covers.size(); ++output) {
    assert(covers[output].width() == columns[output].size());
    for (size_t i = 0; i < covers[output].size(); ++i) {
      Row& row = rows.emplace_back(shape.blank());
      meter.tick(kStepsPerAllocation);
      row.outputs.insert(output);
      covers[output][i].each(
          [&](Lit lit) { row.cube.insert(literal(columns[output][var_of(lit)], is_negated(lit))); });
    }
  }
  return {shape, merge_equal_cubes(rows)};
}

std::pair<Cubes, std::vector<Var>> Pla::cover(uint32_t output, const std::vector<Var>& columns) const {
  Bits mentioned = shape.blank().cube;
  for (Var column : columns) mentioned.insert(literal(column));
  for (const Row& row : rows)
    if (row.outputs.has(output)) mentioned |= row.cube;

  std::vector<Var> support, places(shape.inputs, kNone);
  for (Var input = 0; input < shape.inputs; ++input) {
    if (!mentioned.has(literal(input)) && !mentioned.has(literal(input, true))) continue;
    places[input] = support.size();
    support.push_back(input);
  }
  Cubes cubes(support.size());
  for (const Row& row : rows) {
    if (!row.outputs.has(output)) continue;
    Lits lits;
    row.cube.each([&](Lit lit) { lits.push_back(literal(places[var_of(lit)], is_negated(lit))); });
    cubes.push_lits(lits);
  }
  return {std::move(cubes), std::move(support)};
}

}  // namespace kc
