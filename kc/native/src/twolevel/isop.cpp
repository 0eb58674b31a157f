#include "twolevel/isop.hpp"

#include <unordered_map>

#include "logic/factored.hpp"

namespace kc {
namespace {

class Isop {
 public:
  struct Result {
    Edge function;
    Factored::Id cubes;  // a sum whose terms overlap; it is only ever listed
  };

  Isop(Bdd& bdd, size_t width, size_t limit, Meter& meter)
      : bdd_(bdd), limit_(limit), meter_(meter), form_(width) {}

  Cubes cover(Edge must, Edge may) { return form_.list(between(must, may).cubes, 0, limit_, meter_); }

 private:
  Result between(Edge must, Edge may) {
    constexpr uint64_t kStepsPerCall = 10;  // beside those of its BDD operations
    if (must == kFalse) return {kFalse, Factored::kEmpty};
    if (may == kTrue) return {kTrue, Factored::kUniverse};
    if (auto known = known_.find(pair_key(must, may)); known != known_.end()) return known->second;
    meter_.tick(kStepsPerCall);
    assert(may != kFalse && must != kTrue);
    const Var var = bdd_.top(bdd_.level(must) < bdd_.level(may) ? must : may);
    const auto [must0, must1] = bdd_.branches(must, var);
    const auto [may0, may1] = bdd_.branches(may, var);
    const Result low = between(bdd_.conjoin(must0, negate(may1)), may0);
    const Result high = between(bdd_.conjoin(must1, negate(may0)), may1);
    const Edge left0 = bdd_.conjoin(must0, negate(low.function));
    const Edge left1 = bdd_.conjoin(must1, negate(high.function));
    const Edge left = bdd_.disjoin(left0, left1);
    const Result both = between(left, bdd_.conjoin(may0, may1));

    const Edge f0 = bdd_.disjoin(low.function, both.function);
    const Edge f1 = bdd_.disjoin(high.function, both.function);
    Factored::Id cubes = form_.sum(form_.guard(literal(var), high.cubes), both.cubes);
    cubes = form_.sum(form_.guard(literal(var, true), low.cubes), cubes);
    if (form_.cubes(cubes) > limit_) throw OutOfSteps{};
    const Result result{bdd_.node(var, f0, f1), cubes};
    known_[pair_key(must, may)] = result;
    return result;
  }

  Bdd& bdd_;
  size_t limit_;
  Meter& meter_;
  Factored form_;
  std::unordered_map<uint64_t, Result> known_;
};

}  // namespace

Cubes irredundant_primes(Diagram& diagram, Edge must, Edge may, size_t limit, Meter& meter) {
  return Isop(diagram.bdd, diagram.width, limit, meter).cover(must, may);
}

}  // namespace kc
