#include "twolevel/covering/matrix.hpp"

#include "twolevel/espresso/primes.hpp"
#include "twolevel/espresso/uncovered.hpp"

namespace kc {

Matrix::Matrix(Specification& spec, Covering& covering, Random& random, Meter& meter)
    : spec_(spec),
      covering_(covering),
      random_(random),
      meter_(meter),
      points_(spec.shape(), meter),
      primes_(spec.shape(), meter) {}

Family Matrix::complete_points() const {
  Family complete;
  for (uint32_t point = 0; point < points(); ++point)
    if (is_complete(point)) complete.push_back(covering_.sets_with(point));
  return complete;
}

uint32_t Matrix::number_of(const Bits& cube) const {
  const auto known = numbers_.find(cube);
  return known == numbers_.end() ? kNone : known->second;
}

bool Matrix::is_full() const {
  // Either takes about a hundred megabytes.
  constexpr size_t kMostPrimes = 1 << 18;
  constexpr size_t kMostEntries = 1 << 23;
  return numbers_.size() > kMostPrimes || covering_.entries() > kMostEntries;
}

bool Matrix::sample_gaps(const Row& implicant, RowIndex& others) {
  bool has_gaps = false;
  implicant.outputs.each([&](uint32_t output) {
    const std::optional<Bits> gap = find_gap(spec_, others, output, implicant.cube, meter_);
    if (!gap) return;
    has_gaps = true;
    const Row point = hard_point(spec_, *gap, output, random_);
    if (!points_.meeting(point).empty()) return;
    covering_.add_element(primes_.meeting(point));
    points_.insert(point);
    listed_.push_back(0);
  });
  return has_gaps;
}

// The number of the prime with this cube, which joins the pool if it is new. kNone if there is no such prime.
uint32_t Matrix::admit(const Bits& cube) {
  meter_.tick(kStepsPerAllocation);
  const auto [known, is_new] = numbers_.emplace(cube, kNone);
  if (!is_new) return known->second;
  const Row row = serving_all(spec_, cube);
  // A literal may have been needed only by an output to which the row is of no use.
  if (spec_.has_dont_cares() && needed_literals(spec_, row) != cube) return kNone;
  covering_.add_set(points_.meeting(row));
  known->second = primes_.insert(row);
  return known->second;
}

uint32_t Matrix::add_prime_around(Row implicant) {
  drop_literals(spec_, implicant, random_);
  const uint32_t number = admit(implicant.cube);
  assert(number != kNone);
  return number;
}

void Matrix::grow_prime(uint32_t point) {
  constexpr size_t kMostUncovered = 200;  // more are uncovered only while the sample is young
  constexpr size_t kBystanders = 100;     // to hold covered points too may free another prime
  Covering::Ids others = covering_.uncovered();
  meter_.tick(others.size());
  random_.shuffle(others);
  others.resize(std::min(others.size(), kMostUncovered));
  for (size_t k = 0; k < kBystanders; ++k) others.push_back(random_.below(points()));

  std::vector<const Row*> targets;
  for (uint32_t other : others) targets.push_back(&points_[other]);
  Row row = points_[point];
  grow_towards(spec_, row, targets, meter_);
  add_prime_around(row);
}

void Matrix::list_primes(uint32_t point, size_t most) {
  constexpr uint64_t kStepsPerPrime = 2000;  // ample, unless nearly every branch of the listing is a dead end
  if (listed_[point] > most / 2 || is_full()) return;
  listed_[point] = most;
  std::vector<Bits> cubes;
  auto list = [&] { cubes = primes_through(spec_, points_[point], most, meter_); };
  if (!meter_.attempt(kStepsPerPrime * most, list)) return;
  for (const Bits& cube : cubes) admit(cube);
  listed_[point] = kComplete;
  const Covering::Ids& holders = covering_.sets_with(point);
  assert(!holders.empty());
  if (holders.size() == 1) covering_.pin(holders[0]);  // an essential prime
}

}  // namespace kc
