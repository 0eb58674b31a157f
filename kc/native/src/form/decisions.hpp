// Whether two functions exclude each other is a question for SAT. A compiler that searches makes it easy to
// see, though: one side of each of its sums has a literal as a factor, and the other side has the negation.
#pragma once

#include "logic/factored.hpp"

namespace kc {

class Decisions {
 public:
  // The form must be decomposable, which keeps a node's factors few.
  Decisions(const Factored& form, Meter& meter) : form_(form), meter_(meter), marked_(2 * form.width()) {}

  // The variable that tells the sides of this sum apart, or kNone.
  Var of(Factored::Id sum) {
    assert(form_[sum].kind == Factored::kSum);
    const Factored::Id a = form_[sum].first, b = form_[sum].second;
    if (const Lit lit = top_literal(a); lit != kNone && top_literal(b) == negate(lit)) return var_of(lit);
    marked_.clear();
    for (Lit lit : literal_factors(a)) marked_.insert(lit);
    for (Lit lit : literal_factors(b))
      if (marked_.has(negate(lit))) return var_of(lit);
    return kNone;
  }

 private:
  Lit top_literal(Factored::Id id) const { return form_.is(id, Factored::kGuard) ? form_[id].first : kNone; }

  Lits literal_factors(Factored::Id top) {
    Lits lits;
    std::vector<Factored::Id> pending{top};
    while (!pending.empty()) {
      meter_.tick();
      const Factored::Id id = pending.back();
      pending.pop_back();
      if (id == Factored::kUniverse || form_[id].kind == Factored::kSum) continue;
      const auto [kind, a, b] = form_[id];
      (kind == Factored::kGuard ? lits : pending).push_back(a);
      pending.push_back(b);
    }
    return lits;
  }

  const Factored& form_;
  Meter& meter_;
  Marks marked_;
};

}  // namespace kc
