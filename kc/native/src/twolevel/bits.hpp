// A set of small numbers as a value: the literals of a cube, or the outputs of a row. The minimisers make
// millions of these, so a set that is short enough lives inside the object and costs no allocation.
#pragma once

#include <algorithm>
#include <array>
#include <cassert>

#include "logic/cubes.hpp"

namespace kc {

class Bits {
 public:
  Bits() = default;
  explicit Bits(size_t bound) : size_(words_for(bound)) {
    if (size_ > kInline) heap_.resize(size_);
  }
  Bits(const Bits& other) : size_(other.size_), inline_(other.inline_) {
    if (size_ > kInline) heap_ = other.heap_;
  }
  Bits& operator=(const Bits& other) {
    size_ = other.size_;
    inline_ = other.inline_;
    if (size_ > kInline) heap_ = other.heap_;
    return *this;
  }
  Bits(Bits&&) = default;
  Bits& operator=(Bits&&) = default;

  Cube view() const { return {data(), size_}; }
  size_t words() const { return size_; }
  Word operator[](size_t w) const { return data()[w]; }
  Word& operator[](size_t w) { return data()[w]; }

  bool has(uint32_t member) const { return data()[member / 64] >> member % 64 & 1; }
  void insert(uint32_t member) { data()[member / 64] |= Word{1} << member % 64; }
  void erase(uint32_t member) { data()[member / 64] &= ~(Word{1} << member % 64); }

  bool empty() const {
    return std::all_of(data(), data() + size_, [](Word word) { return !word; });
  }
  size_t count() const { return view().literals(); }
  size_t count_outside(const Bits& other) const {
    size_t total = 0;
    for (size_t w = 0; w < size_; ++w) total += popcount(data()[w] & ~other[w]);
    return total;
  }
  bool is_subset_of(const Bits& other) const {
    for (size_t w = 0; w < size_; ++w)
      if (data()[w] & ~other[w]) return false;
    return true;
  }
  bool intersects(const Bits& other) const {
    for (size_t w = 0; w < size_; ++w)
      if (data()[w] & other[w]) return true;
    return false;
  }
  bool operator==(const Bits& other) const { return std::equal(data(), data() + size_, other.data()); }
  bool operator!=(const Bits& other) const { return !(*this == other); }
  // Decided by the smallest member that only one of the two has.
  bool operator<(const Bits& other) const {
    for (size_t w = 0; w < size_; ++w)
      if (const Word differing = data()[w] ^ other[w]) return other[w] >> lowest_bit(differing) & 1;
    return false;
  }

  template <class Visit>
  void each(Visit&& visit) const {
    view().each(visit);
  }
  template <class Test>
  bool all(Test&& test) const {
    for (size_t w = 0; w < size_; ++w)
      for (Word rest = data()[w]; rest; rest &= rest - 1)
        if (!test(uint32_t(64 * w + lowest_bit(rest)))) return false;
    return true;
  }
  uint32_t first() const {
    assert(!empty());
    size_t w = 0;
    while (!data()[w]) ++w;
    return 64 * w + lowest_bit(data()[w]);
  }
  std::vector<uint32_t> members() const {
    std::vector<uint32_t> list;
    list.reserve(count());
    each([&](uint32_t member) { list.push_back(member); });
    return list;
  }

  Bits& operator|=(const Bits& other) {
    return combine(other, [](Word a, Word b) { return a | b; });
  }
  Bits& operator&=(const Bits& other) {
    return combine(other, [](Word a, Word b) { return a & b; });
  }
  Bits& operator-=(const Bits& other) {
    return combine(other, [](Word a, Word b) { return a & ~b; });
  }
  friend Bits operator|(Bits a, const Bits& b) { return std::move(a |= b); }
  friend Bits operator&(Bits a, const Bits& b) { return std::move(a &= b); }
  friend Bits operator-(Bits a, const Bits& b) { return std::move(a -= b); }

  struct Hash {
    size_t operator()(const Bits& bits) const {
      uint64_t hash = 0;
      for (size_t w = 0; w < bits.words(); ++w) hash = scramble(hash + bits[w] + 1);
      return hash;
    }
  };

 private:
  static constexpr size_t kInline = 4;  // words: 128 inputs, or 256 outputs

  const Word* data() const { return size_ <= kInline ? inline_.data() : heap_.data(); }
  Word* data() { return size_ <= kInline ? inline_.data() : heap_.data(); }

  template <class Operation>
  Bits& combine(const Bits& other, Operation&& operation) {
    assert(size_ == other.size_);
    for (size_t w = 0; w < size_; ++w) data()[w] = operation(data()[w], other[w]);
    return *this;
  }

  uint32_t size_ = 0;
  std::array<Word, kInline> inline_{};
  std::vector<Word> heap_;
};

}  // namespace kc
