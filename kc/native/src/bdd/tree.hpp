// Plans a small DSOP for a BDD, as a decision tree in which every branch has its own variable order.
//
// A function that is a product of functions with disjoint supports needs no decision: their cubes multiply.
// If it is a sum g + h of such, it is g + (not g) h, so their order matters. These are the AND and OR of a
// disjoint-support decomposition. Any other function gets a Shannon expansion, on the variable whose
// cofactors promise the fewest cubes.
#pragma once

#include "bdd/bdd.hpp"
#include "logic/factored.hpp"

namespace kc {

class TreePlanner {
 public:
  TreePlanner(Bdd& bdd, size_t width, Meter& meter) : bdd_(bdd), meter_(meter), form_(width) {}

  // Looks for better decisions, ever more widely, until it has seen all or `steps` are used up.
  void refine(Edge f, uint64_t steps);
  Factored factor(Edge f);
  Cubes list(Edge f);

 private:
  static constexpr size_t kRanked = 6;  // the most decisions that are tried for one function
  struct Plan {
    double estimate = -1;  // cubes when every decision is on the top variable
    double cubes = -1;     // the fewest found, with `decision`
    Var decision = kNone;
    uint32_t round = 0;  // the last that refined it
    uint32_t ranking = kNone;
    Edge head = kNone;  // f is head and rest; head holds the top variable and is no product
    Edge rest = kNone;
    Factored::Id emitted = kNone;
  };
  using Ranking = std::array<Var, kRanked>;

  Plan& plan(Edge f);
  std::pair<Edge, Edge> split(Edge f);
  bool is_product(Edge f) { return split(f).second != kTrue; }
  Edge product_of(const Edges& factors, Edge last);
  Edges factors(Edge f);
  template <class Cost>
  Edges summands(Edge f, Cost&& cost);
  template <class Cost>
  double combine(Edge f, Cost&& cost);
  double estimate(Edge f);
  double best_known(Edge f);
  static bool is_constant(Edge f) { return Bdd::is_constant(f); }
  Ranking rank(Edge f);
  double improve(Edge f);
  Factored::Id emit(Edge f);
  Factored::Id emit_times(Edge f, Factored::Id other);

  Bdd& bdd_;
  Meter& meter_;
  Factored form_;
  std::vector<Plan> plans_;  // by edge
  std::vector<Ranking> rankings_;
  uint32_t round_ = 0;
  size_t tried_ = 1;  // decisions tried for each function in this round
  double floor_ = 0;  // functions with a smaller estimate are left as they are in this round
};

// The paths of f as they stand: enough for counting.
Factored factor_paths(const Bdd& bdd, Edge f, size_t width, Meter& meter);

}  // namespace kc
