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

// Of a sum's odds. The builds with asserts keep few, so that their tests meet ties.
#ifdef NDEBUG
constexpr size_t kKeptBits = 64;
#else
constexpr size_t kKeptBits = 6;
#endif

size_t bits_of(const mpz_class& number) { return mpz_sizeinbase(number.get_mpz_t(), 2); }
Word without_low(const mpz_class& number, size_t bits) { return mpz_class(number >> bits).get_ui(); }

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

template <class Visit>
mpz_class Sampler::visit_odds(Meter& meter, Visit visit) const {
  auto under = [&](const auto& semiring) -> mpz_class {
    auto at_sum = [&](Id sum, const auto& first, const auto&, const auto& both) {
      visit(sum, semiring.scaled(first, both), both.numerator);
    };
    return evaluate(form_, semiring, Keep::kRoot, meter, at_sum)[form_.root()].numerator;
  };
  return weights_.empty() ? under(Uniform{}) : under(Weighted(form_, weights_));
}

Sampler::Sampler(Factored form, const Weights& weights, uint64_t seed, Meter& meter)
    : form_(std::move(form)), weights_(weights), odds_(form_.size()), random_(seed) {
  require_not_negative(weights);
  if (!weights.empty()) {
    const Weighted semiring(form_, weights);
    for (const mpz_class& total : semiring.totals) require(total > 0, "both weights of a variable are 0");
  }
  const mpz_class root = visit_odds(meter, [&](Id sum, const mpz_class& first, const mpz_class& both) {
    const size_t dropped = std::max(bits_of(both), kKeptBits) - kKeptBits;
    odds_[sum] = {without_low(first, dropped), without_low(both, dropped), dropped};
  });
  can_draw_ = root > 0;
}

std::pair<mpz_class, mpz_class> Sampler::exact_odds(Id sum, Meter& meter) const {
  std::pair<mpz_class, mpz_class> odds;
  visit_odds(meter, [&](Id id, const mpz_class& first, const mpz_class& both) {
    if (id == sum) odds = {first, both};
  });
  return odds;
}

mpz_class Sampler::random_number(size_t bits) {
  std::vector<Word> words(words_for(bits));
  for (Word& word : words) word = random_.next();
  mpz_class number;
  mpz_import(number.get_mpz_t(), words.size(), /*order=*/-1, sizeof(Word), /*endian=*/0, 0, words.data());
  return number >> (64 * words.size() - bits);
}

// By rejection, so that every number is exactly as likely as any other.
bool Sampler::takes_first(Id sum, Meter& meter) {
  const auto [first, both, dropped] = odds_[sum];
  assert(both > 0);
  while (true) {
    const mpz_class number = random_number(bits_of(both) + dropped);
    const Word high = without_low(number, dropped);
    if (dropped > 0 && (high == first || high == both)) {
      const auto [exact_first, exact_both] = exact_odds(sum, meter);
      if (number < exact_both) return number < exact_first;
    } else if (high < both) {
      return high < first;
    }
  }
}

Lits Sampler::draw(Meter& meter) {
  require(can_draw_, "there is no model to draw");
  return descend(form_, meter, [&](Id sum) { return takes_first(sum, meter); });
}

Lits heaviest_cube(const Factored& form, const Weights& weights, Meter& meter) {
  require_not_negative(weights);
  std::vector<bool> takes_first(form.size());
  auto at_sum = [&](Id sum, const auto& first, const auto& second, const auto&) {
    takes_first[sum] = MaxProduct::outweighs(first, second);
  };
  evaluate(form, MaxProduct(form, weights), Keep::kRoot, meter, at_sum);
  return descend(form, meter, [&](Id sum) { return bool(takes_first[sum]); });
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
