#include "multilevel/extract.hpp"

#include <algorithm>
#include <array>
#include <queue>
#include <unordered_map>

namespace kc {
namespace {

constexpr size_t kMostLiterals = 4;       // of a divisor; larger ones arise from several extractions
constexpr uint64_t kSignaturesAStep = 8;  // comparing two costs far less than a look at a cube
// Gains are in half gates. A product's use counts only one, since factoring would have saved many of those.
constexpr int64_t kGate = 2;
constexpr int64_t kLargeGain = 10 * kGate;  // with half of this, or none, ABC maps the result to more LUTs

// The sum of two cubes, or a product if the second is empty.
struct Divisor {
  Lits first;
  Lits second;

  int64_t gates() const { return first.size() + second.size() - 1; }
  bool is_product() const { return second.empty(); }
};

// A divisor's literals, with kNone after those of each cube.
using Key = std::array<Lit, kMostLiterals + 1>;
struct HashOfKey {
  size_t operator()(const Key& key) const {
    uint64_t hash = 0;
    for (Lit lit : key) hash = scramble(hash + lit);
    return hash;
  }
};

Key product_key(Lit a, Lit b) { return {std::min(a, b), std::max(a, b), kNone, kNone, kNone}; }

Divisor divisor_of(const Key& key) {
  const auto gap = std::find(key.begin(), key.end(), kNone);
  return {Lits(key.begin(), gap), Lits(gap + 1, std::find(gap + 1, key.end(), kNone))};
}

// Cubes whose signatures differ in k bits differ in k literals or more.
Word signature_of(const Lits& cube) {
  Word signature = 0;
  for (Lit lit : cube) signature ^= Word{1} << lit % 64;
  return signature;
}

class Extractor {
 public:
  Extractor(SumNetwork& network, Divisors wanted, uint64_t steps, Meter& meter)
      : network_(network), wanted_(wanted), meter_(meter), last_step_(meter.steps() + steps) {}

  void run();

 private:
  struct Cube {
    Lits lits;
    uint32_t sum;  // kNone once the cube is gone
  };
  struct Sum {
    std::vector<uint32_t> cubes;
    std::vector<Word> signatures;  // of those
  };
  struct Candidate {
    Key key;
    int64_t gain;  // what its uses would save, less its own gates and the least that is worth while
  };

  bool has_steps() const { return meter_.steps() < last_step_; }
  uint32_t best();
  void extract(const Divisor& divisor);
  void replace_products(const Lits& product, Lit by);
  void replace_sums(const Divisor& divisor, Lit by);
  std::vector<uint32_t> cubes_with(const Lits& part);
  uint32_t find(uint32_t sum, const Lits& lits);
  void add(uint32_t sum, Lits lits);
  void remove(uint32_t cube);
  void count_uses(const Cube& cube, int sign);
  void count_sum(const Lits& a, const Lits& b, int sign);
  void credit(const Key& key, int64_t saving);

  SumNetwork& network_;
  Divisors wanted_;
  Meter& meter_;
  uint64_t last_step_;
  std::vector<Cube> cubes_;
  std::vector<Sum> sums_;
  std::vector<std::vector<uint32_t>> occurrences_;  // by literal; some of the cubes are gone
  std::vector<Candidate> candidates_;
  std::unordered_map<Key, uint32_t, HashOfKey> numbers_;     // of the candidates
  std::priority_queue<std::pair<int64_t, uint32_t>> queue_;  // a gain that is not too low, and ~number
  Lits only_a_, only_b_;
};

void Extractor::run() {
  sums_.resize(network_.sums.size());
  occurrences_.resize(2 * (network_.inputs + sums_.size()));
  for (uint32_t sum = 0; sum < sums_.size(); ++sum)
    for (const Lits& cube : network_.sums[sum]) {
      if (!has_steps()) return;
      add(sum, cube);
    }
  for (uint32_t number; has_steps() && (number = best()) != kNone;)
    extract(divisor_of(candidates_[number].key));
  network_.sums.assign(sums_.size(), {});
  for (Cube& cube : cubes_)
    if (cube.sum != kNone) network_.sums[cube.sum].push_back(std::move(cube.lits));
}

// The oldest of the candidates that gain the most, if that is anything.
uint32_t Extractor::best() {
  while (!queue_.empty()) {
    meter_.tick();
    const auto [queued_gain, rank] = queue_.top();
    const int64_t gain = candidates_[~rank].gain;
    if (gain == queued_gain) return ~rank;
    queue_.pop();
    if (gain > 0 && gain < queued_gain) queue_.emplace(gain, rank);
  }
  return kNone;
}

void Extractor::extract(const Divisor& divisor) {
  const uint32_t sum = sums_.size();
  const Lit lit = literal(network_.inputs + sum);
  sums_.emplace_back();
  occurrences_.resize(occurrences_.size() + 2);
  if (divisor.is_product()) {
    replace_products(divisor.first, lit);
    const Lits others = negated(divisor.first);
    if (!network_.is_exclusive) replace_sums({{others[0]}, {others[1]}}, negate(lit));
  } else {
    replace_sums(divisor, lit);
    add(sum, divisor.second);
  }
  add(sum, divisor.first);
}

// The new literal is the largest so far, so each cube stays in order.
void Extractor::replace_products(const Lits& product, Lit by) {
  for (uint32_t cube : cubes_with(product)) {
    const uint32_t sum = cubes_[cube].sum;
    Lits rest;
    subtract(cubes_[cube].lits, product, rest);
    rest.push_back(by);
    remove(cube);
    add(sum, std::move(rest));
  }
}

void Extractor::replace_sums(const Divisor& divisor, Lit by) {
  for (uint32_t cube : cubes_with(divisor.first)) {
    const uint32_t sum = cubes_[cube].sum;
    if (sum == kNone) continue;
    Lits base;
    subtract(cubes_[cube].lits, divisor.first, base);
    const uint32_t partner = find(sum, times(base, divisor.second));
    if (partner == kNone) continue;
    remove(cube);
    remove(partner);
    base.push_back(by);
    add(sum, std::move(base));
  }
}

std::vector<uint32_t> Extractor::cubes_with(const Lits& part) {
  auto is_rarer = [&](Lit a, Lit b) { return occurrences_[a].size() < occurrences_[b].size(); };
  std::vector<uint32_t>& listed = occurrences_[*std::min_element(part.begin(), part.end(), is_rarer)];
  meter_.tick(listed.size());
  auto is_gone = [&](uint32_t cube) { return cubes_[cube].sum == kNone; };
  listed.erase(std::remove_if(listed.begin(), listed.end(), is_gone), listed.end());
  std::vector<uint32_t> found;
  for (uint32_t cube : listed)
    if (holds(cubes_[cube].lits, part)) found.push_back(cube);
  return found;
}

uint32_t Extractor::find(uint32_t sum, const Lits& lits) {
  const auto& [cubes, signatures] = sums_[sum];
  const Word signature = signature_of(lits);
  meter_.tick(1 + cubes.size() / kSignaturesAStep);
  for (size_t at = 0; at < cubes.size(); ++at)
    if (signatures[at] == signature && cubes_[cubes[at]].lits == lits) return cubes[at];
  return kNone;
}

void Extractor::add(uint32_t sum, Lits lits) {
  assert(std::is_sorted(lits.begin(), lits.end()));
  const uint32_t number = cubes_.size();
  const Cube& cube = cubes_.emplace_back(Cube{std::move(lits), sum});
  count_uses(cube, 1);
  for (Lit lit : cube.lits) occurrences_[lit].push_back(number);
  sums_[sum].cubes.push_back(number);
  sums_[sum].signatures.push_back(signature_of(cube.lits));
}

void Extractor::remove(uint32_t number) {
  Cube& cube = cubes_[number];
  auto& [cubes, signatures] = sums_[cube.sum];
  const size_t at = std::find(cubes.begin(), cubes.end(), number) - cubes.begin();
  cubes[at] = cubes.back();
  cubes.pop_back();
  signatures[at] = signatures.back();
  signatures.pop_back();
  count_uses(cube, -1);
  cube = {{}, kNone};
}

// Of the divisors that a cube has by itself, or with another of its sum. It is not in that sum's list.
void Extractor::count_uses(const Cube& cube, int sign) {
  const Lits& lits = cube.lits;
  if (wanted_ == Divisors::kAll)
    for (size_t i = 0; i < lits.size(); ++i)
      for (size_t j = 0; j < i; ++j) credit(product_key(lits[j], lits[i]), sign);
  const auto& [others, signatures] = sums_[cube.sum];
  const Word signature = signature_of(lits);
  meter_.tick(1 + others.size() / kSignaturesAStep);
  for (size_t at = 0; at < others.size(); ++at)
    if (size_t(popcount(signature ^ signatures[at])) <= kMostLiterals)
      count_sum(lits, cubes_[others[at]].lits, sign);
}

void Extractor::count_sum(const Lits& a, const Lits& b, int sign) {
  meter_.tick();
  subtract(a, b, only_a_);
  subtract(b, a, only_b_);
  const size_t literals = only_a_.size() + only_b_.size();
  if (only_a_.empty() || only_b_.empty() || literals > kMostLiterals) return;
  if (literals == 2 && only_a_[0] == negate(only_b_[0])) return;  // a constant
  const int64_t common = a.size() - only_a_.size();
  const int64_t saving = sign * kGate * (common + int64_t(literals) - 1);
  // By De Morgan's law, an OR of two literals shares its gate with a product.
  if (literals == 2 && !network_.is_exclusive)
    return credit(product_key(negate(only_a_[0]), negate(only_b_[0])), saving);
  if (only_b_ < only_a_) std::swap(only_a_, only_b_);
  Key key;
  key.fill(kNone);
  const auto gap = std::copy(only_a_.begin(), only_a_.end(), key.begin());
  std::copy(only_b_.begin(), only_b_.end(), gap + 1);
  credit(key, saving);
}

void Extractor::credit(const Key& key, int64_t saving) {
  meter_.tick();
  const auto [entry, is_new] = numbers_.try_emplace(key, candidates_.size());
  const int64_t least = wanted_ == Divisors::kLargeSums ? kLargeGain : 0;
  if (is_new) candidates_.push_back({key, -kGate * divisor_of(key).gates() - least});
  int64_t& gain = candidates_[entry->second].gain;
  gain += saving;
  if (saving > 0 && gain > 0) queue_.emplace(gain, ~entry->second);
}

}  // namespace

void extract_divisors(SumNetwork& network, Divisors wanted, uint64_t steps, Meter& meter) {
  Extractor(network, wanted, steps, meter).run();
}

}  // namespace kc
