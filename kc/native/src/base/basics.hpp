// Literals, and the small tools that every other file uses.
#pragma once

#include <cstddef>
#include <cstdint>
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

inline int popcount(Word word) { return __builtin_popcountll(word); }
inline int lowest_bit(Word word) { return __builtin_ctzll(word); }
constexpr size_t words_for(size_t bits) { return (bits + 63) / 64; }

constexpr uint64_t scramble(uint64_t x) {
  x = (x ^ (x >> 32)) * 0x9e3779b97f4a7c15;
  x = (x ^ (x >> 29)) * 0xbf58476d1ce4e5b9;
  return x ^ (x >> 32);
}
constexpr uint64_t pair_key(uint32_t a, uint32_t b) { return uint64_t{a} << 32 | b; }

// Guards what Python hands in; it arrives there as ValueError.
inline void require(bool holds, const char* complaint) {
  if (!holds) throw std::invalid_argument(complaint);
}

// The standard distributions differ between libraries, and covers must not.
class Random {
 public:
  explicit Random(uint64_t seed) : state_(scramble(seed + 1)) {}
  uint64_t next() { return scramble(state_ += 0x9e3779b97f4a7c15); }
  uint32_t below(size_t bound) { return (next() >> 32) * bound >> 32; }
  double unit() { return (next() >> 11) * 0x1p-53; }
  template <class T>
  void shuffle(std::vector<T>& items) {
    for (size_t i = items.size(); i > 1; --i) std::swap(items[i - 1], items[below(i)]);
  }

 private:
  uint64_t state_;
};

// A set of small numbers that empties in constant time.
class Marks {
 public:
  explicit Marks(size_t size = 0) : stamps_(size) {}
  void grow(size_t size) {
    if (size > stamps_.size()) stamps_.resize(size);
  }
  void clear() {
    if (++now_ == 0) stamps_.assign(stamps_.size(), now_++);
  }
  bool has(size_t item) const { return stamps_[item] == now_; }
  bool insert(size_t item) { return std::exchange(stamps_[item], now_) != now_; }

 private:
  std::vector<uint32_t> stamps_;
  uint32_t now_ = 1;
};

}  // namespace kc
