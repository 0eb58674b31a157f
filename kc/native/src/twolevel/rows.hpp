// The rows of a PLA. A row is a cube and the outputs that it serves, and a point is an assignment to the
// inputs together with one output. The outputs thus act as one more variable, which has many values, and
// what is true of cubes is true of rows.
//
// A cube is the set of its literals, so the larger cube is the smaller set: a | b is where the cubes a and b
// meet, and a & b is the smallest cube around both.
#pragma once

#include "twolevel/bits.hpp"
#include "twolevel/steps.hpp"

namespace kc {

inline Bits opposite(Bits cube) {
  for (size_t w = 0; w < cube.words(); ++w) cube[w] = opposite(cube[w]);
  return cube;
}

inline bool cubes_meet(const Bits& a, const Bits& b) { return a.view().meets(b.view()); }

inline Bits with(Bits set, uint32_t member) {
  set.insert(member);
  return set;
}

// The adjacent cube in which this literal is complemented.
inline Bits flipped(Bits cube, Lit lit) {
  assert(cube.has(lit));
  cube.erase(lit);
  cube.insert(negate(lit));
  return cube;
}

struct Row {
  Bits cube, outputs;

  bool meets(const Row& other) const {
    return outputs.intersects(other.outputs) && cubes_meet(cube, other.cube);
  }
  bool contains(const Row& other) const {
    return cube.is_subset_of(other.cube) && other.outputs.is_subset_of(outputs);
  }
  size_t wires() const { return cube.count() + outputs.count(); }  // literals and connections
};

using Rows = std::vector<Row>;

using Cost = std::pair<size_t, size_t>;  // rows, and then wires
Cost cost(const Rows& rows);

// Makes one row of all that have the same cube.
Rows merge_equal_cubes(const Rows& rows);

struct Shape {
  size_t inputs = 0, outputs = 0;

  Row blank() const { return {Bits(2 * inputs), Bits(outputs)}; }  // all assignments, and no output
  Row row(const Bits& cube, uint32_t output) const { return {cube, with(Bits(outputs), output)}; }
};

struct Pla {
  Shape shape;
  Rows rows;

  // Output k has the cubes covers[k], whose variable v is the input columns[k][v].
  static Pla join(size_t inputs, const std::vector<Cubes>& covers,
                  const std::vector<std::vector<Var>>& columns, Meter& meter);
  // One output's cubes over the inputs that they mention and those in `columns`, and all these inputs.
  std::pair<Cubes, std::vector<Var>> cover(uint32_t output, const std::vector<Var>& columns) const;
};

// Applies `pass`, which takes a Pla and returns its new rows, to the cover of a single output.
template <class Pass>
Cubes as_one_output(const Cubes& cover, Meter& meter, Pass&& pass) {
  const std::vector<Var> columns = indices(cover.width());
  Pla pla = Pla::join(cover.width(), {cover}, {columns}, meter);
  pla.rows = pass(pla);
  return pla.cover(0, columns).first;
}

}  // namespace kc
