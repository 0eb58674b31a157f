#include "count/top_down/clauses.hpp"

#include <algorithm>
#include <cmath>

namespace kc {
namespace {

// The nearer the centre, the higher. How much that counts is Korhonen and Järvisalo's rule: next to nothing
// if the width is much of the formula, and more than all else if it is a twentieth or less.
std::vector<float> priorities_of(const Decomposition& decomposition) {
  constexpr double kScale = 100;
  constexpr double kMaxWeight = 1e6;  // beyond this, a float would lose the rest of a score
  const std::vector<uint32_t>& depths = decomposition.depth;
  if (depths.empty()) return {};
  const double variables = depths.size();
  const double narrowness = variables / std::max<size_t>(decomposition.width, 1);
  const double weight = std::min(kMaxWeight, kScale * std::exp(narrowness) / variables);
  const double deepest = std::max(1u, *std::max_element(depths.begin(), depths.end()));
  std::vector<float> priorities;
  // A whole weight, since libraries differ in the last bits of exp, and forms must not.
  for (uint32_t depth : depths) priorities.push_back(-std::round(weight) * depth / deepest);
  return priorities;
}

}  // namespace

ClauseStore::ClauseStore(const Formula& formula, const Decomposition& decomposition, Meter& meter)
    : formula_(formula),
      starts_{0},
      occurrences_(formula.occurrences()),
      owners_(formula.clauses.size(), kNone) {
  for (const Lits& clause : formula.clauses) {
    lits_.insert(lits_.end(), clause.begin(), clause.end());
    starts_.push_back(lits_.size());
  }
  lits_.push_back(kNone);  // so that the last clause's end is an element
  for (Var var = 0; var < variables(); ++var)
    if (role(var) != Role::kCounted) find_owned(var, meter);

  priorities_ = priorities_of(decomposition);
}

// A gate follows its operands, so the candidates are the clauses that end in it. They are taken greedily, as
// long as each resolvent among them is a tautology.
void ClauseStore::find_owned(Var gate, Meter& meter) {
  constexpr size_t kMaxPairs = 1 << 16;  // far more than any real gate has
  if (occurrences_[literal(gate)].size() * occurrences_[literal(gate, true)].size() > kMaxPairs) return;
  std::vector<uint32_t> owned[2];
  for (bool sign : {false, true})
    for (uint32_t index : occurrences_[literal(gate, sign)]) {
      const Lits& clause = formula_.clauses[index];
      if (var_of(clause.back()) != gate) continue;
      meter.tick(1 + owned[!sign].size());
      auto clashes = [&](uint32_t other) {
        return resolves_to_tautology(clause, formula_.clauses[other], gate);
      };
      if (!std::all_of(owned[!sign].begin(), owned[!sign].end(), clashes)) continue;
      owned[sign].push_back(index);
      owners_[index] = gate;
    }
}

}  // namespace kc
