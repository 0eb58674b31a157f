// Fewer and shorter clauses with the same models. They leave the primal graph fewer edges, and propagate
// sooner.
#include <algorithm>

#include "sat/solver.hpp"
#include "simplify/simplify.hpp"

namespace kc {
namespace {

// A bit for each variable, modulo 64. A clause can subsume another only if its bits are among the other's.
Word signature_of(const Lits& clause) {
  Word bits = 0;
  for (Lit lit : clause) bits |= Word{1} << var_of(lit) % 64;
  return bits;
}

struct Subsumption {
  bool holds = false;
  Lit removable = kNone;  // the one literal of the larger clause that the smaller has negated, if any
};

Subsumption compare(const Lits& small, const Lits& large) {
  Subsumption result;
  auto other = large.begin();
  for (Lit lit : small) {
    while (other != large.end() && var_of(*other) < var_of(lit)) ++other;
    if (other == large.end() || var_of(*other) != var_of(lit)) return {};
    if (*other == lit) continue;
    if (result.removable != kNone) return {};
    result.removable = *other;
  }
  result.holds = true;
  return result;
}

}  // namespace

// Backward subsumption and self-subsuming resolution, as in Eén and Biere's SatELite.
void subsume(Formula& formula, uint64_t steps, Meter& meter) {
  if (formula.is_refuted()) return;
  std::vector<Lits>& clauses = formula.clauses;
  const Occurrences occurrences = formula.occurrences();
  const uint64_t last_step = meter.steps() + steps;
  std::vector<Word> signatures(clauses.size());
  std::transform(clauses.begin(), clauses.end(), signatures.begin(), signature_of);
  std::vector<bool> subsumed(clauses.size());
  auto is_rarer = [&](Lit a, Lit b) {
    return occurrences[a].size() + occurrences[negate(a)].size() <
           occurrences[b].size() + occurrences[negate(b)].size();
  };

  std::vector<uint32_t> queue = indices(clauses.size());
  for (size_t at = 0; at < queue.size() && meter.steps() < last_step; ++at) {
    const uint32_t small = queue[at];
    if (subsumed[small]) continue;
    if (clauses[small].empty()) return formula.refute();
    const Lit rarest = *std::min_element(clauses[small].begin(), clauses[small].end(), is_rarer);
    for (Lit lit : {rarest, negate(rarest)}) {
      meter.tick(1 + occurrences[lit].size() / 2);
      for (uint32_t large : occurrences[lit]) {
        if (signatures[small] & ~signatures[large] || large == small || subsumed[large]) continue;
        const auto [holds, removable] = compare(clauses[small], clauses[large]);
        if (!holds) continue;
        subsumed[large] = removable == kNone;
        if (subsumed[large]) continue;
        clauses[large].erase(std::find(clauses[large].begin(), clauses[large].end(), removable));
        signatures[large] = signature_of(clauses[large]);
        queue.push_back(large);
      }
    }
  }
  std::vector<Lits> kept;
  for (uint32_t index = 0; index < clauses.size(); ++index)
    if (!subsumed[index]) kept.push_back(std::move(clauses[index]));
  clauses = std::move(kept);
  propagate_units(formula, meter);
}

// Piette, Hamadi and Saïs's vivification: the literals of a clause are falsified in turn, and those that the
// conflict does not need are dropped.
void vivify(Formula& formula, uint64_t steps, Meter& meter) {
  if (formula.is_refuted()) return;
  Solver solver(formula.cnf(), 0, meter);
  const Occurrences occurrences = formula.occurrences();
  const uint64_t last_step = meter.steps() + steps;
  // The commonest literals go first. They imply the most, and neighbouring clauses share them.
  auto is_commoner = [&](Lit a, Lit b) {
    return occurrences[negate(a)].size() > occurrences[negate(b)].size();
  };
  for (Lits& clause : formula.clauses) {
    if (meter.steps() >= last_step) break;
    if (clause.size() <= 2) continue;  // probing has covered those
    Lits falsified = negated(clause);
    std::stable_sort(falsified.begin(), falsified.end(), is_commoner);
    [[maybe_unused]] const bool is_consistent = solver.assume(falsified);
    assert(!is_consistent);
    clause = negated(solver.core());
    normalize(clause);
  }
  propagate_units(formula, meter);
}

}  // namespace kc
