// The part of a covering matrix that is known so far: a sample of the points of the on-sets, a pool of
// primes, and which prime holds which point. In `set_cover`, the points are elements and the primes are sets.
//
// A point is complete once the pool has every prime that holds it. Some smallest cover is made of primes,
// so what it takes to cover the complete points is a lower bound.
#pragma once

#include <unordered_map>

#include "twolevel/covering/local_search.hpp"
#include "twolevel/covering/transversals.hpp"
#include "twolevel/index.hpp"
#include "twolevel/specification.hpp"

namespace kc {

class Matrix {
 public:
  Matrix(Specification& spec, SetCover& set_cover, Random& random, Meter& meter);

  size_t points() const { return points_.size(); }
  bool is_complete(uint32_t point) const { return listed_[point] == kComplete; }
  Family complete_points() const;  // each as the primes that hold it
  const Row& prime(uint32_t number) const { return primes_[number]; }
  uint32_t number_of(const Bits& cube) const;  // kNone if the pool has no prime with this cube
  bool is_full() const;                        // a larger pool would take too much memory

  // Samples a point for each output in which `others` leave some of an implicant uncovered. Says whether
  // there was any.
  bool sample_uncovered(const Row& implicant, RowIndex& others);

  // Adds a prime that contains the implicant, which must meet the on-set of each of its outputs, and gives
  // its number.
  uint32_t add_prime_around(Row implicant);
  // Adds a prime that holds the point, and as many of the uncovered points as it can.
  void grow_prime(uint32_t point);
  // Makes the point complete, unless it has more than about `limit` primes.
  void list_primes(uint32_t point, size_t limit);

 private:
  static constexpr size_t kComplete = ~size_t{0};

  uint32_t add_prime(const Bits& cube);

  Specification& spec_;
  SetCover& set_cover_;
  Random& random_;
  Meter& meter_;
  RowIndex points_, primes_;    // nothing is erased, so a slot is also the number in `set_cover_`
  std::vector<size_t> listed_;  // by point: the most primes that were tried for, or kComplete
  std::unordered_map<Bits, uint32_t, Bits::Hash> numbers_;  // kNone for a cube that was found to be no prime
};

}  // namespace kc
