#include "twolevel/redundant.hpp"

#include "sat/solver.hpp"

namespace kc {

Cubes drop_redundant(const Cubes& cover, Meter& meter) {
  const std::vector<uint32_t> order = cover.largest_first();
  std::vector<bool> dropped(cover.size());
  Cubes kept(cover.width());
  for (auto i = order.rbegin(); i != order.rend(); ++i) {
    const Cube cube = cover[*i];
    Cnf outside_the_others{cover.width(), {}};
    for (uint32_t j : order)
      if (j != *i && !dropped[j] && cover[j].meets(cube))
        outside_the_others.clauses.push_back(negated(cover[j].lits()));
    meter.tick(cover.size());
    Solver solver(std::move(outside_the_others), 0, meter);
    dropped[*i] = solver.solve(cube.lits()) == Answer::kUnsat;
    if (!dropped[*i]) kept.push(cube);
  }
  return kept;
}

}  // namespace kc
