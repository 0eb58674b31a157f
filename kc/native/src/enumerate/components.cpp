#include "enumerate/components.hpp"

#include <unordered_map>

#include "enumerate/brancher.hpp"

namespace kc {
namespace {

using Id = Factored::Id;

// The gaps between the nodes.
std::string key_of(const Component& component) {
  std::string key;
  key.reserve(component.nodes.size());
  Lit previous = 0;
  for (Lit node : component.nodes) {
    assert(node >= previous);
    write_leb128(node - previous, std::back_inserter(key));
    previous = node;
  }
  return key;
}

class Factoring {
 public:
  Factoring(const Circuit& circuit, Meter& meter)
      : circuit_(circuit), meter_(meter), brancher_(circuit, meter), form_(circuit.relevant()) {}

  // Components of up to `small` relevant inputs get several decisions tried.
  Factored pass(size_t small) {
    small_ = small;
    const bool has_model = brancher_.restart({});
    return form_.rooted_at(has_model ? multiply(brancher_.whole()) : Factored::kEmpty);
  }

 private:
  struct Cached {
    Id node = Factored::kEmpty;
    uint32_t small = kNone;  // of the pass that saw it last
  };

  // What the path makes of `component`: the literals that it fixes, times the components that are left.
  Id multiply(const Component& component) {
    const Solver& solver = brancher_.solver();
    Lits fixed;
    for (Lit node : component.nodes) {
      if (var_of(node) >= circuit_.relevant()) break;
      if (solver.is_true(node)) fixed.push_back(node);
      if (solver.is_false(node)) fixed.push_back(negate(node));
    }
    Id product = Factored::kUniverse;
    for (Component& left : brancher_.residual(component, true)) product = form_.product(product, solve(left));
    for (Lit lit : fixed) product = form_.guard(lit, product);
    return product;
  }

  Id decide(Var var, const Component& component) {
    Id sum = Factored::kEmpty;
    const Lit first = brancher_.in_model(var);
    for (Lit lit : {first, negate(first)}) {
      if (brancher_.push(lit, component)) sum = form_.sum(sum, multiply(component));
      brancher_.pop();
    }
    assert(sum != Factored::kEmpty);  // the model satisfies one side
    return sum;
  }

  Id solve(Component& component) {
    constexpr size_t kTried = 2;  // decisions for a small component; more cost time and gain nothing
    constexpr uint64_t kStepsPerLookUp = 20;
    meter_.tick(kStepsPerLookUp);
    const size_t inputs = component.choices.size();
    Cached& cached = cache_[key_of(component)];
    const bool is_settled = cached.small != kNone && (cached.small == small_ || cached.small >= inputs);
    if (is_settled) return cached.node;
    component.keep_best(inputs <= small_ ? kTried : 1);
    for (const Component::Choice& choice : component.choices) {
      const Id node = decide(choice.input, component);
      if (cached.node == Factored::kEmpty || form_.cubes(node) < form_.cubes(cached.node)) cached.node = node;
    }
    cached.small = small_;
    return cached.node;
  }

  const Circuit& circuit_;
  Meter& meter_;
  Brancher brancher_;
  Factored form_;
  std::unordered_map<std::string, Cached> cache_;
  uint32_t small_ = 0;
};

}  // namespace

void factor_components(const Circuit& circuit, Meter& meter, const std::function<void(Factored)>& found) {
  constexpr size_t kFirstSmall = 8;  // inputs; it grows by half, until a pass has taken in the whole function
  Factoring factoring(circuit, meter);
  found(factoring.pass(0));
  for (size_t small = kFirstSmall; small < circuit.relevant() * 3 / 2 + kFirstSmall; small += small / 2)
    found(factoring.pass(small));
}

}  // namespace kc
