#include "enumerate/shrink.hpp"

#include <algorithm>

namespace kc {
namespace {

template <class Keep>
Lits filtered(const Lits& lits, Keep&& keep) {
  Lits kept;
  std::copy_if(lits.begin(), lits.end(), std::back_inserter(kept), keep);
  return kept;
}

}  // namespace

Negation::Negation(const Circuit& circuit, Encoding encoding, Meter& meter)
    : relevant_(circuit.relevant()),
      meter_(meter),
      solver_(circuit.encode_n(encoding), 0, meter),
      falsifies_(2 * circuit.inputs()),
      scores_(circuit.literal_scores()),
      kept_(2 * circuit.inputs()) {}

void Negation::block(const Lits& cube) {
  for (Lit lit : cube) {
    Bits& row = falsifies_[negate(lit)];
    row.resize(blocked_ / 64 + 1);
    row.back() |= Word{1} << blocked_ % 64;
  }
  ++blocked_;
}

Negation::Bits Negation::all_blocked() const {
  Bits open(words_for(blocked_), ~Word{0});
  if (blocked_ % 64) open.back() >>= 64 - blocked_ % 64;
  return open;
}

// Clears the t that `lit` falsifies, and says whether there were any.
bool Negation::falsify(Bits& open, Lit lit) const {
  const Bits& row = falsifies_[lit];
  assert(row.size() <= open.size());
  Word cleared = 0;
  for (size_t i = 0; i < row.size(); ++i) {
    cleared |= open[i] & row[i];
    open[i] &= ~row[i];
  }
  return cleared;
}

bool Negation::avoids_blocked(const Lits& model) const {
  Bits open = all_blocked();
  for (Lit lit : model) falsify(open, lit);
  meter_.tick(model.size());
  return std::all_of(open.begin(), open.end(), [](Word word) { return !word; });
}

bool Negation::refutes(const Lits& model, bool search) {
  if (!avoids_blocked(model)) return false;
  return search ? solver_.solve(model) == Answer::kUnsat : !solver_.assume(model);
}

// Conflict analysis: the solver's core, and for each t the first literal that falsified it.
Lits Negation::analyze(const Lits& model, size_t fixed) {
  if (solver_.solve(model) != Answer::kUnsat) throw std::logic_error("N accepts a model of P");
  Bits open = all_blocked();
  kept_.clear();
  auto keep = [&](Lit lit) {
    kept_.insert(lit);
    falsify(open, lit);
  };
  std::for_each(model.begin(), model.begin() + fixed, keep);
  std::for_each(solver_.core().begin(), solver_.core().end(), keep);
  return filtered(model, [&](Lit lit) { return kept_.has(lit) || falsify(open, lit); });
}

// Deletion-based minimisation of the core: each literal is left out in turn, and stays out if it can.
Lits Negation::make_prime(Lits model, size_t fixed) {
  // N stops at its first conflict, so the order chooses among conflicts. First come the literals that cost
  // nothing: hidden ones, and those that alone avoid some cube. Then those with the highest scores.
  Bits once(words_for(blocked_));  // the t that at least one literal falsifies
  Bits twice = once;
  for (Lit lit : model)
    for (size_t i = 0; i < falsifies_[lit].size(); ++i) {
      twice[i] |= once[i] & falsifies_[lit][i];
      once[i] |= falsifies_[lit][i];
    }
  auto stays = [&](Lit lit) {
    for (size_t i = 0; i < falsifies_[lit].size(); ++i)
      if (falsifies_[lit][i] & ~twice[i]) return true;
    return !is_relevant(lit);
  };
  const auto optional = std::stable_partition(model.begin() + fixed, model.end(), stays);
  std::stable_sort(optional, model.end(), [&](Lit a, Lit b) { return scores_[a] > scores_[b]; });
  fixed = optional - model.begin();

  model = analyze(model, fixed);
  for (size_t next = model.size(); next-- > fixed;) {
    const Lit lit = model[next];
    model.erase(model.begin() + next);
    if (!refutes(model, true)) model.insert(model.begin() + next, lit);
  }
  return model;
}

Lits Negation::shrink(const Lits& model, size_t fixed, Shrink strength) {
  assert(fixed <= model.size());
  auto relevant_of = [&](const Lits& lits) {
    return filtered(lits, [&](Lit lit) { return is_relevant(lit); });
  };
  if (strength == Shrink::kNone) return relevant_of(model);
  if (strength == Shrink::kDual) return relevant_of(analyze(model, fixed));
  return relevant_of(make_prime(model, fixed));
}

}  // namespace kc
