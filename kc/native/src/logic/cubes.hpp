// A packed list of cubes. A cube is a bit set of literals: two bits a variable, at most one of them set.
#pragma once

#include <string>
#include <string_view>

#include "base/basics.hpp"

namespace kc {

constexpr Word kPositiveBits = 0x5555555555555555;

// The same variables with every literal complemented.
constexpr Word opposite(Word word) { return (word & kPositiveBits) << 1 | (word >> 1 & kPositiveBits); }

// A view of one cube's words.
class Cube {
 public:
  Cube(const Word* words, size_t size) : words_(words), size_(size) {}
  Cube(const std::vector<Word>& words) : Cube(words.data(), words.size()) {}

  const Word* begin() const { return words_; }
  const Word* end() const { return words_ + size_; }
  Word operator[](size_t i) const { return words_[i]; }
  bool has(Lit lit) const { return words_[lit / 64] >> lit % 64 & 1; }

  template <class Visit>
  void each(Visit&& visit) const {
    for (size_t i = 0; i < size_; ++i)
      for (Word rest = words_[i]; rest; rest &= rest - 1) visit(Lit(64 * i + lowest_bit(rest)));
  }
  Lits lits() const {
    Lits all;
    each([&](Lit lit) { all.push_back(lit); });
    return all;
  }
  size_t literals() const {
    size_t total = 0;
    for (Word word : *this) total += popcount(word);
    return total;
  }
  bool meets(Cube other) const {
    assert(size_ == other.size_);
    for (size_t i = 0; i < size_; ++i)
      if (words_[i] & opposite(other[i])) return false;
    return true;
  }

 private:
  const Word* words_;
  size_t size_;
};

inline void toggle(Word* cube, Lit lit) { cube[lit / 64] ^= Word{1} << lit % 64; }

class Cubes {
 public:
  explicit Cubes(size_t width = 0) : width_(width), stride_(width ? words_for(2 * width) : 1) {}

  size_t width() const { return width_; }
  size_t stride() const { return stride_; }  // the words of one cube
  size_t size() const { return words_.size() / stride_; }
  bool empty() const { return words_.empty(); }
  Cube operator[](size_t i) const {
    assert(i < size());
    return {&words_[i * stride_], stride_};
  }
  Word* edit(size_t i) {
    assert(i < size());
    return &words_[i * stride_];
  }

  void reserve(size_t cubes) { words_.reserve(cubes * stride_); }
  void push(Cube cube) {
    assert(size_t(cube.end() - cube.begin()) == stride_);
    for (Word word : cube) words_.push_back(word);
  }
  void push_lits(const Lits& lits);
  void push_row(std::string_view row);  // one of 0, 1 and - for each variable
  void append(const Cubes& more);
  Cubes slice(size_t start, size_t stop) const;

  size_t literals() const;
  std::vector<uint64_t> sizes() const;          // how many cubes have 0, 1, 2, ... literals
  std::vector<uint32_t> largest_first() const;  // the indices of the cubes

  // Writes a copy of `blank` for each cube, with variable v's 0 or 1 at offset columns[v].
  void render(const std::vector<uint32_t>& columns, std::string_view blank, char* out) const;

  // The words, little-endian. Checkpoints hold these bytes, so the layout is fixed.
  std::string_view bytes() const;
  static Cubes from_bytes(size_t width, std::string_view bytes);

 private:
  size_t width_, stride_;
  std::vector<Word> words_;
};

}  // namespace kc
