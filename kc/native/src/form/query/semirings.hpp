// The one pass behind every exact answer. Each node's value is its weight as a fraction of that of the whole
// space. That says nothing of the variables that the node lacks, so the two sides of a sum need not have the
// same ones.
//
// A semiring has a Value, and gives that of a guard, a product and a sum.
#pragma once

#include <algorithm>

#include "form/query/evaluate.hpp"

namespace kc {

// Fractions where every literal weighs the same.
struct Uniform {
  struct Value {
    mpz_class numerator;
    size_t exponent = 0;  // of the denominator, a power of two
  };

  // The numerator of `part` over the denominator of `whole`, which is a multiple of its own.
  static mpz_class scaled(const Value& part, const Value& whole) {
    assert(whole.exponent >= part.exponent);
    return part.numerator << (whole.exponent - part.exponent);
  }
  Value guard(Lit, const Value& rest) const { return {rest.numerator, rest.exponent + 1}; }
  Value product(const Value& a, const Value& b) const {
    return {a.numerator * b.numerator, a.exponent + b.exponent};
  }
  Value sum(const Value& a, const Value& b) const {
    Value both{0, std::max(a.exponent, b.exponent)};
    both.numerator = scaled(a, both) + scaled(b, both);
    return both;
  }
};

// Fractions under any weights. A denominator is never reduced, and always divides the product of the totals
// of the node's own variables. The sides of a sum share most of those, so Euclid's algorithm ends at once.
//
// A variable whose two weights cancel has no total to divide by. A cube that leaves it free weighs 0, so only
// the cubes that fix the most such variables can matter.
struct Weighted {
  struct Value {
    mpz_class numerator;
    mpz_class denominator = 1;
    size_t cancelling = 0;  // how many such variables its cubes fix
  };

  Weighted(const Factored& form, const Weights& weights) : weights(weights) {
    require(weights.size() == 2 * form.width(), "each literal needs a weight");
    for (Var var = 0; var < form.width(); ++var)
      totals.push_back(weights[literal(var)] + weights[literal(var, true)]);
  }

  static mpz_class scaled(const Value& part, const Value& whole) {
    return part.numerator * exact_quotient(whole.denominator, part.denominator);
  }
  Value guard(Lit lit, const Value& rest) const {
    const mpz_class& total = totals[var_of(lit)];
    if (total == 0) return {rest.numerator * weights[lit], rest.denominator, rest.cancelling + 1};
    return {rest.numerator * weights[lit], rest.denominator * total, rest.cancelling};
  }
  Value product(const Value& a, const Value& b) const {
    return {a.numerator * b.numerator, a.denominator * b.denominator, a.cancelling + b.cancelling};
  }
  Value sum(const Value& a, const Value& b) const {
    if (a.cancelling != b.cancelling) return a.cancelling > b.cancelling ? a : b;
    const mpz_class common = gcd(a.denominator, b.denominator);
    const mpz_class only_a = exact_quotient(a.denominator, common);
    const mpz_class only_b = exact_quotient(b.denominator, common);
    return {a.numerator * only_b + b.numerator * only_a, a.denominator * only_b, a.cancelling};
  }

  // What turns the numerator of the root's value into a weight.
  mpz_class scale(const Value& root, Meter& meter) const {
    std::vector<mpz_class> factors;
    std::copy_if(totals.begin(), totals.end(), std::back_inserter(factors),
                 [](const mpz_class& total) { return total != 0; });
    if (factors.size() + root.cancelling < totals.size()) return 0;
    return exact_quotient(product_of(std::move(factors), meter), root.denominator);
  }

  const Weights& weights;
  std::vector<mpz_class> totals;  // by variable
};

enum class Keep { kRoot, kAll };

// The value of each node that is kept. `at_sum(id, first, second, both)` sees the values around each sum.
template <class Semiring, class AtSum>
auto evaluate(const Factored& form, const Semiring& semiring, Keep keep, Meter& meter, AtSum at_sum) {
  std::vector<typename Semiring::Value> values(Factored::kFirstNode);
  values.reserve(form.size());
  values[Factored::kUniverse].numerator = 1;
  const std::vector<Factored::Id> last_use = form.last_uses();
  for (Factored::Id id = Factored::kFirstNode; id < form.size(); ++id) {
    const auto [kind, a, b] = form[id];
    if (kind == Factored::kGuard) values.push_back(semiring.guard(a, values[b]));
    if (kind == Factored::kSum) values.push_back(semiring.sum(values[a], values[b]));
    if (kind == Factored::kProduct) values.push_back(semiring.product(values[a], values[b]));
    meter.tick(steps_for(values[id].numerator));
    if (kind == Factored::kSum) at_sum(id, values[a], values[b], values[id]);
    if (keep == Keep::kAll) continue;
    if (kind != Factored::kGuard && last_use[a] == id) values[a] = {};
    if (last_use[b] == id) values[b] = {};
  }
  return values;
}

template <class Semiring>
auto evaluate(const Factored& form, const Semiring& semiring, Keep keep, Meter& meter) {
  return evaluate(form, semiring, keep, meter, [](auto&&...) {});
}

}  // namespace kc
