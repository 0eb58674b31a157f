// Literals that imply each other through binary clauses are equal, and one can stand for them all. They are
// the strongly connected components of the implication graph, as Aspvall, Plass and Tarjan saw.
#include <algorithm>

#include "simplify/simplify.hpp"

namespace kc {
namespace {

using Implications = std::vector<Lits>;  // by literal

// The literals in the order in which a depth-first search leaves them.
Lits finishing_order(const Implications& implied) {
  Lits order;
  Marks visited(implied.size());
  std::vector<std::pair<Lit, size_t>> path;  // each literal, with how many of its successors are done
  for (Lit root = 0; root < implied.size(); ++root) {
    if (visited.insert(root)) path.emplace_back(root, 0);
    while (!path.empty()) {
      auto& [lit, done] = path.back();
      if (done == implied[lit].size()) {
        order.push_back(lit);
        path.pop_back();
        continue;
      }
      const Lit next = implied[lit][done++];
      if (visited.insert(next)) path.emplace_back(next, 0);
    }
  }
  return order;
}

// Kosaraju's algorithm. It needs no reversed graph: a implies b exactly if not b implies not a.
std::vector<Lits> classes_of(const Implications& implied) {
  std::vector<Lits> classes;
  Marks placed(implied.size());
  const Lits order = finishing_order(implied);
  for (auto root = order.rbegin(); root != order.rend(); ++root) {
    if (!placed.insert(*root)) continue;
    Lits members{*root};
    for (size_t at = 0; at < members.size(); ++at)
      for (Lit lit : implied[negate(members[at])])
        if (placed.insert(negate(lit))) members.push_back(negate(lit));
    if (members.size() > 1) classes.push_back(std::move(members));
  }
  return classes;
}

}  // namespace

void merge_equivalent_literals(Formula& formula, Meter& meter) {
  meter.tick(formula.variables() + formula.literals());
  Implications implied(2 * formula.variables());
  for (const Lits& clause : formula.clauses) {
    if (clause.size() != 2) continue;
    implied[negate(clause[0])].push_back(clause[1]);
    implied[negate(clause[1])].push_back(clause[0]);
  }
  Lits image = indices(implied.size());
  for (Lits& members : classes_of(implied)) {
    if (!normalize(members)) return formula.refute();
    if (is_negated(members[0])) continue;  // its mirror image is a class too
    // A counted variable must survive if there is one, and a defined one is worth more than a hidden one.
    auto by_role = [&](Lit a, Lit b) { return formula.roles[var_of(a)] < formula.roles[var_of(b)]; };
    const Lit survivor = *std::min_element(members.begin(), members.end(), by_role);
    for (Lit lit : members) {
      if (lit == survivor) continue;
      formula.merge(lit, survivor);
      image[lit] = survivor;
      image[negate(lit)] = negate(survivor);
    }
  }
  std::vector<Lits> clauses;
  for (Lits& clause : formula.clauses) {
    for (Lit& lit : clause) lit = image[lit];
    if (normalize(clause)) clauses.push_back(std::move(clause));
  }
  formula.clauses = std::move(clauses);
  propagate_units(formula, meter);
}

}  // namespace kc
