#include "count/evaluate.hpp"

#include <algorithm>

namespace kc {
namespace {

using Id = Factored::Id;
using Dyadic = Sampler::Dyadic;

// Shares where every literal weighs the same.
struct Uniform {
  using Share = Dyadic;

  static mpz_class scaled(const Share& share, size_t exponent) {
    assert(exponent >= share.exponent);
    return share.numerator << (exponent - share.exponent);
  }
  Share guard(Lit, const Share& rest) const { return {rest.numerator, rest.exponent + 1}; }
  Share product(const Share& a, const Share& b) const {
    return {a.numerator * b.numerator, a.exponent + b.exponent};
  }
  Share sum(const Share& a, const Share& b) const {
    const size_t exponent = std::max(a.exponent, b.exponent);
    return {scaled(a, exponent) + scaled(b, exponent), exponent};
  }
};

// Shares under any weights. A denominator is never reduced, and always divides the product of the totals of
// the node's own variables. The sides of a sum share most of those, so Euclid's algorithm ends at once.
//
// A variable whose two weights cancel has no total to divide by. A cube that leaves it free weighs 0, so only
// the cubes that fix the most such variables can matter.
struct Weighted {
  struct Share {
    mpz_class numerator;
    mpz_class denominator = 1;
    size_t cancelling = 0;  // how many such variables its cubes fix
  };

  mpz_class total(Var var) const { return weights[literal(var)] + weights[literal(var, true)]; }

  Share guard(Lit lit, const Share& rest) const {
    const mpz_class both = total(var_of(lit));
    if (both == 0) return {rest.numerator * weights[lit], rest.denominator, rest.cancelling + 1};
    return {rest.numerator * weights[lit], rest.denominator * both, rest.cancelling};
  }
  Share product(const Share& a, const Share& b) const {
    return {a.numerator * b.numerator, a.denominator * b.denominator, a.cancelling + b.cancelling};
  }
  Share sum(const Share& a, const Share& b) const {
    if (a.cancelling != b.cancelling) return a.cancelling > b.cancelling ? a : b;
    const mpz_class common = gcd(a.denominator, b.denominator);
    const mpz_class only_a = a.denominator / common;
    const mpz_class only_b = b.denominator / common;
    return {a.numerator * only_b + b.numerator * only_a, a.denominator * only_b, a.cancelling};
  }

  const Weights& weights;
};

// For each node, the last one that has it as an operand.
std::vector<Id> last_uses(const Factored& form) {
  std::vector<Id> last(form.nodes().size(), kNone);
  for (Id id = Factored::kEverything + 1; id < last.size(); ++id) {
    const auto [kind, a, b] = form.nodes()[id];
    if (kind != Factored::kGuard) last[a] = id;
    last[b] = id;
  }
  last[form.root()] = kNone;
  return last;
}

// The share of each node. Unless `keep_all`, only the root's is left at the end.
template <class Rules>
auto evaluate(const Factored& form, const Rules& rules, bool keep_all, Meter& meter) {
  std::vector<typename Rules::Share> shares(2);
  shares.reserve(form.nodes().size());
  shares[Factored::kEverything].numerator = 1;
  const std::vector<Id> last_use = last_uses(form);
  for (Id id = shares.size(); id < form.nodes().size(); ++id) {
    const auto [kind, a, b] = form.nodes()[id];
    if (kind == Factored::kGuard) shares.push_back(rules.guard(a, shares[b]));
    if (kind == Factored::kSum) shares.push_back(rules.sum(shares[a], shares[b]));
    if (kind == Factored::kProduct) shares.push_back(rules.product(shares[a], shares[b]));
    meter.tick(steps_for(shares[id].numerator));
    if (keep_all) continue;
    if (kind != Factored::kGuard && last_use[a] == id) shares[a] = {};
    if (last_use[b] == id) shares[b] = {};
  }
  return shares;
}

}  // namespace

mpz_class product_of(std::vector<mpz_class> factors, Meter& meter) {
  if (factors.empty()) return 1;
  for (size_t gap = 1; gap < factors.size(); gap *= 2)
    for (size_t at = 0; at + gap < factors.size(); at += 2 * gap) {
      factors[at] *= factors[at + gap];
      factors[at + gap] = mpz_class();
      meter.tick(steps_for(factors[at]));
    }
  return factors[0];
}

mpz_class count_models(const Factored& form, Meter& meter) {
  const Dyadic share = evaluate(form, Uniform{}, false, meter)[form.root()];
  require(share.exponent <= form.width(), "a cube holds a variable twice");
  return Uniform::scaled(share, form.width());
}

mpz_class weigh_models(const Factored& form, const Weights& weights, Meter& meter) {
  require(weights.size() == 2 * form.width(), "each literal needs a weight");
  const Weighted rules{weights};
  const Weighted::Share share = evaluate(form, rules, false, meter)[form.root()];
  std::vector<mpz_class> totals;
  for (Var var = 0; var < form.width(); ++var)
    if (rules.total(var) != 0) totals.push_back(rules.total(var));
  if (totals.size() + share.cancelling < form.width()) return 0;
  return share.numerator * (product_of(std::move(totals), meter) / share.denominator);
}

Sampler::Sampler(Factored form, uint64_t seed, Meter& meter)
    : form_(std::move(form)), shares_(evaluate(form_, Uniform{}, true, meter)), random_(seed) {}

// By rejection, so that every number is exactly as likely as any other.
mpz_class Sampler::below(const mpz_class& bound) {
  assert(bound > 0);
  const size_t bits = mpz_sizeinbase(bound.get_mpz_t(), 2);
  std::vector<Word> words(words_for(bits));
  mpz_class number;
  do {
    for (Word& word : words) word = random_.next();
    mpz_import(number.get_mpz_t(), words.size(), /*order=*/-1, sizeof(Word), /*endian=*/0, 0, words.data());
    number >>= 64 * words.size() - bits;
  } while (number >= bound);
  return number;
}

Lits Sampler::draw(Meter& meter) {
  require(form_.root() != Factored::kEmpty, "there is no model");
  Lits cube;
  std::vector<Id> pending{form_.root()};
  while (!pending.empty()) {
    const Id id = pending.back();
    pending.pop_back();
    if (id == Factored::kEverything) continue;
    meter.tick();
    const auto [kind, a, b] = form_.nodes()[id];
    if (kind == Factored::kGuard) {
      cube.push_back(a);
      pending.push_back(b);
    } else if (kind == Factored::kProduct) {
      pending.insert(pending.end(), {a, b});
    } else {
      const Dyadic& both = shares_[id];
      pending.push_back(below(both.numerator) < Uniform::scaled(shares_[a], both.exponent) ? a : b);
    }
  }
  return cube;
}

}  // namespace kc
