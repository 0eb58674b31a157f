#include "count/flow.hpp"

#include "bdd/tree.hpp"

namespace kc {

mpz_class weigh_diagram(const Diagram& diagram, const Weights& weights, Meter& meter) {
  require(weights.size() == 2 * diagram.width, "each literal needs a weight");
  const Bdd& bdd = diagram.bdd;
  std::vector<mpz_class> totals;
  for (Var var = 0; var < diagram.width; ++var) {
    totals.push_back(weights[literal(var)] + weights[literal(var, true)]);
    if (totals.back() == 0)
      return weigh_models(factor_paths(bdd, diagram.must, diagram.width, meter), weights, meter);
  }

  struct Inflow {
    Edge edge;
    mpz_class flow;
  };
  std::vector<std::vector<Inflow>> levels(bdd.variables() + 1);  // the last is that of the constants
  std::vector<uint32_t> place(bdd.edge_bound(), kNone);          // within its level
  auto flow_into = [&](Edge edge) -> mpz_class& {
    std::vector<Inflow>& level = levels[bdd.level(edge)];
    if (place[edge] == kNone) {
      place[edge] = level.size();
      level.push_back({edge, {}});
    }
    return level[place[edge]].flow;
  };

  flow_into(diagram.must) = product_of(totals, meter);
  for (size_t at = 0; at < bdd.variables(); ++at)
    for (auto& [edge, flow] : std::exchange(levels[at], {})) {
      const Var var = bdd.top(edge);
      assert(var < diagram.width);
      meter.tick(steps_for(flow));
      mpz_divexact(flow.get_mpz_t(), flow.get_mpz_t(), totals[var].get_mpz_t());
      auto send = [&, &share = flow](Edge child, Lit lit) {
        if (child != kFalse)
          mpz_addmul(flow_into(child).get_mpz_t(), share.get_mpz_t(), weights[lit].get_mpz_t());
      };
      send(bdd.low(edge), literal(var, true));
      send(bdd.high(edge), literal(var));
    }
  return flow_into(kTrue);
}

}  // namespace kc
