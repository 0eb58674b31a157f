#include "enumerate/components.hpp"

#include <unordered_map>

#include "enumerate/explorer.hpp"

namespace kc {
namespace {

using Id = Factored::Id;

// The gaps between the nodes, seven bits to a byte.
std::string key_of(const Residue& residue) {
  std::string key;
  key.reserve(residue.nodes.size());
  Lit previous = 0;
  for (Lit node : residue.nodes) {
    uint32_t gap = node - std::exchange(previous, node);
    for (; gap >= 128; gap >>= 7) key.push_back(char(gap | 128));
    key.push_back(char(gap));
  }
  return key;
}

class Factoring {
 public:
  Factoring(const Circuit& circuit, Meter& meter)
      : circuit_(circuit), meter_(meter), explorer_(circuit, meter), form_(circuit.relevant()) {}

  // Parts of up to `small` relevant inputs get several decisions tried.
  Factored pass(size_t small) {
    small_ = small;
    return form_.rooted_at(explorer_.restart({}) ? multiply(explorer_.whole()) : Factored::kEmpty);
  }

 private:
  struct Known {
    Id part = Factored::kEmpty;
    uint32_t small = kNone;  // of the pass that saw it last
  };

  // What the path makes of `residue`: the literals that it fixes, times the parts that are left.
  Id multiply(const Residue& residue) {
    Lits fixed;
    for (Lit node : residue.nodes) {
      if (var_of(node) >= circuit_.relevant()) break;
      if (!explorer_.solver().is_free(var_of(node)))
        fixed.push_back(node ^ explorer_.solver().is_false(node));
    }
    Id product = Factored::kEverything;
    for (Residue& part : explorer_.narrow(residue, true)) product = form_.product(product, solve(part));
    for (Lit lit : fixed) product = form_.guard(lit, product);
    return product;
  }

  Id decide(Var var, const Residue& residue) {
    Id sum = Factored::kEmpty;
    const Lit first = explorer_.witnessed(var);
    for (Lit lit : {first, negate(first)}) {
      if (explorer_.push(lit, residue)) sum = form_.sum(sum, multiply(residue));
      explorer_.pop();
    }
    return sum;
  }

  Id solve(Residue& residue) {
    constexpr size_t kTried = 2;
    meter_.tick(20);
    const size_t inputs = residue.choices.size();
    Known& known = cache_[key_of(residue)];
    if (known.small != kNone && (known.small == small_ || known.small >= inputs)) return known.part;
    residue.keep_best(inputs <= small_ ? kTried : 1);
    for (auto [merit, var] : residue.choices) {
      const Id part = decide(var, residue);
      if (known.part == Factored::kEmpty || form_.cubes(part) < form_.cubes(known.part)) known.part = part;
    }
    known.small = small_;
    return known.part;
  }

  const Circuit& circuit_;
  Meter& meter_;
  Explorer explorer_;
  Factored form_;
  std::unordered_map<std::string, Known> cache_;
  uint32_t small_ = 0;
};

}  // namespace

Factored factor_components(const Circuit& circuit, uint64_t refinement, Meter& meter) {
  Factoring factoring(circuit, meter);
  Factored best = factoring.pass(0);
  meter.attempt(refinement, [&] {
    for (size_t small = 8; refinement && small < circuit.relevant() * 3 / 2 + 8; small += small / 2)
      best = factoring.pass(small);
  });
  return best;
}

}  // namespace kc
