#include "form/query/pick.hpp"

#include "form/query/semirings.hpp"

namespace kc {
namespace {

using Id = Factored::Id;

// `takes_first` is asked at each sum.
template <class Choice>
Lits descend(const Factored& form, Meter& meter, Choice takes_first) {
  require(form.root() != Factored::kEmpty, "there is no model");
  Lits cube;
  std::vector<Id> pending{form.root()};
  while (!pending.empty()) {
    const Id id = pending.back();
    pending.pop_back();
    if (id == Factored::kUniverse) continue;
    meter.tick();
    const auto [kind, a, b] = form[id];
    if (kind == Factored::kGuard) cube.push_back(a);
    if (kind == Factored::kProduct) pending.push_back(a);
    pending.push_back(kind == Factored::kSum && takes_first(id) ? a : b);
  }
  return cube;
}

void require_not_negative(const Weights& weights) {
  for (const mpz_class& weight : weights) require(weight >= 0, "a weight is negative");
}

// A node's heaviest model as a fraction of the heaviest point, in which each variable has its heavier value.
struct MaxProduct : Weighted {
  MaxProduct(const Factored& form, const Weights& weights) : Weighted(form, weights) {
    for (Var var = 0; var < form.width(); ++var)
      totals[var] = std::max(weights[literal(var)], weights[literal(var, true)]);
  }

  static bool outweighs(const Value& a, const Value& b) {
    return a.numerator * b.denominator >= b.numerator * a.denominator;
  }
  Value sum(const Value& a, const Value& b) const { return outweighs(a, b) ? a : b; }
};

struct CountingCubes {
  using Value = CubeIndex::Count;

  Value guard(Lit, const Value& rest) const { return rest; }
  Value product(const Value& a, const Value& b) const { return {a.numerator * b.numerator}; }
  Value sum(const Value& a, const Value& b) const { return {a.numerator + b.numerator}; }
};

}  // namespace

template <class Semiring>
void Sampler::set_odds(const Semiring& semiring, Meter& meter) {
  const auto values = evaluate(form_, semiring, Keep::kAll, meter);
  can_draw_ = values[form_.root()].numerator > 0;
  for (Id id = Factored::kFirstNode; id < form_.size(); ++id) {
    meter.tick(steps_for(values[id].numerator));
    if (form_[id].kind == Factored::kSum)
      odds_[id] = {Semiring::scaled(values[form_[id].first], values[id]), values[id].numerator};
  }
}

Sampler::Sampler(Factored form, const Weights& weights, uint64_t seed, Meter& meter)
    : form_(std::move(form)), odds_(form_.size()), random_(seed) {
  require_not_negative(weights);
  if (weights.empty()) {
    set_odds(Uniform{}, meter);
    return;
  }
  const Weighted semiring(form_, weights);
  for (const mpz_class& total : semiring.totals) require(total > 0, "both weights of a variable are 0");
  set_odds(semiring, meter);
}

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
  require(can_draw_, "there is no model to draw");
  return descend(form_, meter, [&](Id sum) { return below(odds_[sum].both) < odds_[sum].first; });
}

Lits heaviest_cube(const Factored& form, const Weights& weights, Meter& meter) {
  require_not_negative(weights);
  const auto values = evaluate(form, MaxProduct(form, weights), Keep::kAll, meter);
  auto takes_first = [&](Id sum) {
    return MaxProduct::outweighs(values[form[sum].first], values[form[sum].second]);
  };
  return descend(form, meter, takes_first);
}

CubeIndex::CubeIndex(Factored form, Meter& meter)
    : form_(std::move(form)), cubes_(evaluate(form_, CountingCubes{}, Keep::kAll, meter)) {}

// In a product the number has two digits, and the second factor's is the lower.
Lits CubeIndex::cube(const mpz_class& number, Meter& meter) const {
  require(0 <= number && number < size(), "no such cube");
  Lits cube;
  std::vector<std::pair<Id, mpz_class>> pending{{form_.root(), number}};
  while (!pending.empty()) {
    const auto [id, place] = std::move(pending.back());
    pending.pop_back();
    if (id == Factored::kUniverse) continue;
    meter.tick(steps_for(place));
    const auto [kind, a, b] = form_[id];
    if (kind == Factored::kGuard) {
      cube.push_back(a);
      pending.emplace_back(b, place);
    } else if (kind == Factored::kProduct) {
      pending.emplace_back(a, place / cubes_[b].numerator);
      pending.emplace_back(b, place % cubes_[b].numerator);
    } else if (place < cubes_[a].numerator) {
      pending.emplace_back(a, place);
    } else {
      pending.emplace_back(b, place - cubes_[a].numerator);
    }
  }
  return cube;
}

}  // namespace kc
