#include "twolevel/disjoint/bdd_sharp.hpp"

#include "bdd/tree.hpp"

namespace kc {

Cubes make_disjoint(Diagram& diagram, const Cubes& cover, Meter& meter) {
  Bdd& bdd = diagram.bdd;
  TreePlanner planner(bdd, diagram.width, meter);
  Cubes pieces(diagram.width);
  Edge left = kTrue;  // the points in no cube so far
  for (uint32_t i : cover.largest_first()) {
    const Edge cube = bdd.product(cover[i].lits());
    pieces.append(planner.list(bdd.conjoin(cube, left)));
    left = bdd.conjoin(left, negate(cube));
  }
  return pieces;
}

}  // namespace kc
