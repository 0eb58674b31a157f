#include "simplify/formula.hpp"

#include <algorithm>

namespace kc {

Formula::Formula(const Circuit& circuit)
    : width(circuit.relevant()), roles(circuit.signals(), Role::kHidden), originals(2 * circuit.signals()) {
  std::fill_n(roles.begin(), width, Role::kCounted);
  for (Lit lit = 0; lit < 2 * width; ++lit) originals[lit] = {lit};
  for (Lits& clause : circuit.encode_p(Encoding::kTseitin).clauses)
    if (normalize(clause)) clauses.push_back(std::move(clause));
}

size_t Formula::literals() const {
  size_t total = 0;
  for (const Lits& clause : clauses) total += clause.size();
  return total;
}

Occurrences Formula::occurrences() const {
  Occurrences lists(2 * variables());
  for (uint32_t index = 0; index < clauses.size(); ++index)
    for (Lit lit : clauses[index]) lists[lit].push_back(index);
  return lists;
}

void Formula::fix(Lit lit) {
  assert(roles[var_of(lit)] != Role::kRemoved);
  fixed.insert(fixed.end(), originals[lit].begin(), originals[lit].end());
  originals[lit].clear();
  originals[negate(lit)].clear();
  roles[var_of(lit)] = Role::kRemoved;
}

void Formula::merge(Lit lit, Lit survivor) {
  assert(var_of(lit) != var_of(survivor) && roles[var_of(survivor)] <= roles[var_of(lit)]);
  for (bool sign : {false, true}) {
    Lits& absorbed = originals[lit ^ sign];
    originals[survivor ^ sign].insert(originals[survivor ^ sign].end(), absorbed.begin(), absorbed.end());
    absorbed.clear();
  }
  roles[var_of(lit)] = Role::kRemoved;
}

void Formula::mark_defined(Var var) {
  assert(roles[var] == Role::kCounted);
  for (Lit lit : originals[literal(var)]) determined.push_back(var_of(lit));
  originals[literal(var)].clear();
  originals[literal(var, true)].clear();
  roles[var] = Role::kDefined;
}

Formula Formula::renumbered(const std::vector<Var>& order) const {
  Formula result;
  result.width = width;
  result.fixed = fixed;
  result.determined = determined;
  std::vector<Var> number(variables(), kNone);
  for (Var var : order) {
    number[var] = result.roles.size();
    result.roles.push_back(roles[var]);
    result.originals.push_back(originals[literal(var)]);
    result.originals.push_back(originals[literal(var, true)]);
  }
  for (Lits clause : clauses) {
    for (Lit& lit : clause) {
      assert(number[var_of(lit)] != kNone);
      lit = literal(number[var_of(lit)], is_negated(lit));
    }
    std::sort(clause.begin(), clause.end());
    result.clauses.push_back(std::move(clause));
  }
  return result;
}

Formula Formula::compacted() const {
  std::vector<Var> remaining;
  for (Var var = 0; var < variables(); ++var)
    if (roles[var] != Role::kRemoved) remaining.push_back(var);
  return renumbered(remaining);
}

bool normalize(Lits& clause) {
  std::sort(clause.begin(), clause.end());
  clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
  auto are_opposite = [](Lit a, Lit b) { return a == negate(b); };
  return std::adjacent_find(clause.begin(), clause.end(), are_opposite) == clause.end();
}

bool resolves_to_tautology(const Lits& a, const Lits& b, Var pivot) {
  assert(std::is_sorted(a.begin(), a.end()) && std::is_sorted(b.begin(), b.end()));
  auto other = b.begin();
  for (Lit lit : a) {
    while (other != b.end() && var_of(*other) < var_of(lit)) ++other;
    if (other == b.end()) break;
    if (*other == negate(lit) && var_of(lit) != pivot) return true;
  }
  return false;
}

}  // namespace kc
