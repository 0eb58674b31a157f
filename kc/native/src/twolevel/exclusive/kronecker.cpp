#include "twolevel/exclusive/kronecker.hpp"

#include <unordered_map>

namespace kc {
namespace {

class Expander {
 public:
  Expander(Bdd& bdd, size_t width, uint64_t steps, Meter& meter)
      : bdd_(bdd), last_step_(meter.steps() + steps), meter_(meter), form_(width) {}

  Factored form_of(Edge f) { return form_.rooted_at(expand(f)); }

 private:
  using Id = Factored::Id;

  // Nothing, if the steps do not suffice.
  std::optional<Edge> difference(Edge f, Edge g) {
    if (f == negate(g)) return kTrue;
    if (Bdd::is_constant(f) || Bdd::is_constant(g)) return f ^ g;  // the constant 1 complements an edge
    if (meter_.steps() >= last_step_) return std::nullopt;
    std::optional<Edge> result;
    meter_.attempt(last_step_ - meter_.steps(), [&] {
      const Edge only_f = bdd_.conjoin(f, negate(g));
      result = bdd_.disjoin(only_f, bdd_.conjoin(g, negate(f)));
    });
    return result;
  }

  Id expand(Edge f) {
    constexpr uint64_t kStepsPerCall = 10;  // beside those of its BDD operations
    if (Bdd::is_constant(f)) return f == kTrue ? Factored::kUniverse : Factored::kEmpty;
    if (const auto known = known_.find(f); known != known_.end()) return known->second;
    meter_.tick(kStepsPerCall);
    const Id low = expand(bdd_.low(f));
    const Id high = expand(bdd_.high(f));
    const std::optional<Edge> change = difference(bdd_.low(f), bdd_.high(f));
    const Id third = change ? expand(*change) : Factored::kEmpty;
    const Lit x = literal(bdd_.top(f));
    const bool is_shannon = !change || form_.cubes(third) > std::max(form_.cubes(low), form_.cubes(high));
    if (is_shannon) {
      const Id without_x = form_.guard(negate(x), low);
      return known_[f] = form_.sum(without_x, form_.guard(x, high));
    }
    const bool is_positive = form_.cubes(low) <= form_.cubes(high);
    return known_[f] = form_.sum(is_positive ? low : high, form_.guard(is_positive ? x : negate(x), third));
  }

  Bdd& bdd_;
  uint64_t last_step_;
  Meter& meter_;
  Factored form_;
  std::unordered_map<Edge, Id> known_;
};

}  // namespace

Factored pseudo_kronecker(Diagram& diagram, uint64_t steps, Meter& meter) {
  return Expander(diagram.bdd, diagram.width, steps, meter).form_of(diagram.must);
}

}  // namespace kc
