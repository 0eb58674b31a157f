// Literals, and the small tools that every other file uses.
//
// There are two kinds of check. `require` guards what Python hands in, and is always on. `assert` states
// what a function relies on from the rest of the core, and is on in the builds that the tests sanitize.
#pragma once

#include <cassert>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <stdexcept>
#include <utility>
#include <vector>

namespace kc {

using Var = uint32_t;
using Lit = uint32_t;  // twice the variable, plus one if negated
using Lits = std::vector<Lit>;
using Word = uint64_t;

constexpr uint32_t kNone = ~0u;

constexpr Lit literal(Var var, bool negated = false) { return 2 * var + negated; }
constexpr Var var_of(Lit lit) { return lit >> 1; }
constexpr bool is_negated(Lit lit) { return lit & 1; }
constexpr Lit negate(Lit lit) { return lit ^ 1; }
constexpr int to_dimacs(Lit lit) { return int(var_of(lit) + 1) * (is_negated(lit) ? -1 : 1); }

// A cube's clause, or a clause's cube.
inline Lits negated(Lits lits) {
  for (Lit& lit : lits) lit = negate(lit);
  return lits;
}

inline int popcount(Word word) { return __builtin_popcountll(word); }
inline int lowest_bit(Word word) {
  assert(word);
  return __builtin_ctzll(word);
}
constexpr size_t words_for(size_t bits) { return (bits + 63) / 64; }

// 0, 1, ... up to `size`.
inline std::vector<uint32_t> indices(size_t size) {
  std::vector<uint32_t> all(size);
  std::iota(all.begin(), all.end(), 0);
  return all;
}

// The find of union-find, with path halving.
inline uint32_t find_root(std::vector<uint32_t>& parents, uint32_t item) {
  while (parents[item] != item) item = parents[item] = parents[parents[item]];
  return item;
}

// As an LEB128 number: seven bits to a byte, and the eighth says that more follow.
template <class Output>
Output write_leb128(uint32_t number, Output out) {
  constexpr uint32_t kMore = 1 << 7;
  for (; number >= kMore; number /= kMore) *out++ = char(number | kMore);
  *out++ = char(number);
  return out;
}

// Odd multipliers that carry every bit of a word into its high bits. They are those of SplitMix64.
constexpr uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
constexpr uint64_t kMixer = 0xbf58476d1ce4e5b9;

// A hash in which every bit depends on every bit of `x`.
constexpr uint64_t scramble(uint64_t x) {
  x = (x ^ (x >> 32)) * kGoldenRatio;
  x = (x ^ (x >> 29)) * kMixer;
  return x ^ (x >> 32);
}
constexpr uint64_t pair_key(uint32_t a, uint32_t b) { return uint64_t{a} << 32 | b; }

// A failure arrives in Python as ValueError.
inline void require(bool holds, const char* message) {
  if (!holds) throw std::invalid_argument(message);
}

// A generator in the manner of SplitMix64. The standard distributions differ between libraries, and covers
// must not.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(scramble(seed + 1)) {}

  uint64_t next() {
    state_ += kGoldenRatio;
    return scramble(state_);
  }
  // Lemire's multiplication in place of a remainder.
  uint32_t below(size_t bound) {
    assert(bound <= uint64_t{1} << 32);
    return (next() >> 32) * bound >> 32;
  }
  // From 0 up to 1, with the 53 bits that a double holds.
  double unit() { return (next() >> 11) * 0x1p-53; }
  // Fisher and Yates's shuffle.
  template <class T>
  void shuffle(std::vector<T>& items) {
    for (size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
  }

 private:
  uint64_t state_;
};

// A set of small numbers that empties in constant time: a member is stamped with the current epoch.
class Marks {
 public:
  explicit Marks(size_t size = 0) : stamps_(size) {}

  void grow(size_t size) {
    if (size > stamps_.size()) stamps_.resize(size);
  }
  void clear() {
    if (++epoch_ != 0) return;
    stamps_.assign(stamps_.size(), 0);  // the epoch has wrapped around, and old stamps could match again
    epoch_ = 1;
  }
  bool has(size_t item) const { return stamps_[item] == epoch_; }
  // Says whether the item is new.
  bool insert(size_t item) {
    const bool is_new = !has(item);
    stamps_[item] = epoch_;
    return is_new;
  }

 private:
  std::vector<uint32_t> stamps_;
  uint32_t epoch_ = 1;
};

}  // namespace kc
