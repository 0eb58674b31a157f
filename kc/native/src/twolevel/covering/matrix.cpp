#include "twolevel/covering/matrix.hpp"

#include "twolevel/espresso/primes.hpp"
#include "twolevel/espresso/uncovered.hpp"

namespace kc {

Matrix::Matrix(Specification& spec, SetCover& set_cover, Random& random, Meter& meter)
    : spec_(spec),
      set_cover_(set_cover),
      random_(random),
      meter_(meter),
      points_(spec.shape(), meter),
      primes_(spec.shape(), meter) {}

Family Matrix::complete_points() const {
  Family complete;
  for (uint32_t point = 0; point < points(); ++point)
    if (is_complete(point)) complete.push_back(set_cover_.sets_with(point));
  return complete;
}

uint32_t Matrix::number_of(const Bits& cube) const {
  const auto known = numbers_.find(cube);
  return known == numbers_.end() ? kNone : known->second;
}

bool Matrix::is_full() const {
  // Either takes about a hundred megabytes.
  constexpr size_t kMaxPrimes = 1 << 18;
  constexpr size_t kMaxEntries = 1 << 23;
  return numbers_.size() > kMaxPrimes || set_cover_.entries() > kMaxEntries;
}

bool Matrix::sample_uncovered(const Row& implicant, RowIndex& others) {
  bool has_uncovered = false;
  implicant.outputs.each([&](uint32_t output) {
    const std::optional<Bits> uncovered = find_uncovered(spec_, others, output, implicant.cube, meter_);
    if (!uncovered) return;
    has_uncovered = true;
    const Row point = hard_point(spec_, *uncovered, output, random_);
    if (!points_.meeting(point).empty()) return;
    set_cover_.add_element(primes_.meeting(point));
    points_.insert(point);
    listed_.push_back(0);
  });
  return has_uncovered;
}

// The number of the prime with this cube, which joins the pool if it is new. kNone if there is no such prime.
uint32_t Matrix::add_prime(const Bits& cube) {
  meter_.tick(kStepsPerAllocation);
  const auto [known, is_new] = numbers_.emplace(cube, kNone);
  if (!is_new) return known->second;
  const Row row = with_all_outputs(spec_, cube);
  // A literal may have been needed only by an output for which the row holds only don't-cares.
  if (spec_.has_dont_cares() && needed_literals(spec_, row) != cube) return kNone;
  set_cover_.add_set(points_.meeting(row));
  known->second = primes_.insert(row);
  return known->second;
}

uint32_t Matrix::add_prime_around(Row implicant) {
  drop_literals(spec_, implicant, random_);
  const uint32_t number = add_prime(implicant.cube);
  assert(number != kNone);
  return number;
}

void Matrix::grow_prime(uint32_t point) {
  constexpr size_t kMaxUncovered = 200;    // more are uncovered only early in the search
  constexpr size_t kCoveredTargets = 100;  // to hold covered points too may free another prime
  SetCover::Ids others = set_cover_.uncovered();
  meter_.tick(others.size());
  random_.shuffle(others);
  others.resize(std::min(others.size(), kMaxUncovered));
  for (size_t k = 0; k < kCoveredTargets; ++k) others.push_back(random_.below(points()));

  std::vector<const Row*> targets;
  for (uint32_t other : others) targets.push_back(&points_[other]);
  Row row = points_[point];
  grow_towards(spec_, row, targets, meter_);
  add_prime_around(row);
}

void Matrix::list_primes(uint32_t point, size_t limit) {
  constexpr uint64_t kStepsPerPrime = 2000;  // ample, unless nearly every branch of the listing is a dead end
  if (listed_[point] > limit / 2 || is_full()) return;
  listed_[point] = limit;
  std::vector<Bits> cubes;
  auto list = [&] { cubes = primes_through(spec_, points_[point], limit, meter_); };
  if (!meter_.attempt(kStepsPerPrime * limit, list)) return;
  for (const Bits& cube : cubes) add_prime(cube);
  listed_[point] = kComplete;
  const SetCover::Ids& holders = set_cover_.sets_with(point);
  assert(!holders.empty());
  if (holders.size() == 1) set_cover_.fix(holders[0]);  // an essential prime
}

}  // namespace kc
