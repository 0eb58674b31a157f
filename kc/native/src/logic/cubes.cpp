#include "logic/cubes.hpp"

#include <algorithm>
#include <cstring>

namespace kc {

static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);

void Cubes::push_lits(const Lits& lits) {
  words_.resize(words_.size() + stride_);
  Word* cube = edit(size() - 1);
  for (Lit lit : lits) {
    assert(var_of(lit) < width_ && !(*this)[size() - 1].has(negate(lit)));
    cube[lit / 64] |= Word{1} << lit % 64;
  }
}

void Cubes::push_row(std::string_view row) {
  require(row.size() == width_, "a row needs one character for each input");
  require(row.find_first_not_of("01-") == row.npos, "a row may hold only 0, 1 and -");
  push_lits({});
  Word* cube = edit(size() - 1);
  for (Var var = 0; var < width_; ++var)
    if (row[var] != '-') toggle(cube, literal(var, row[var] == '0'));
}

void Cubes::append(const Cubes& more) {
  require(more.width_ == width_, "the cubes differ in width");
  words_.insert(words_.end(), more.words_.begin(), more.words_.end());
}

Cubes Cubes::slice(size_t start, size_t stop) const {
  stop = std::min(stop, size());
  Cubes part(width_);
  if (start < stop) part.words_.assign(words_.begin() + start * stride_, words_.begin() + stop * stride_);
  return part;
}

size_t Cubes::literals() const { return Cube(words_).literals(); }

std::vector<uint64_t> Cubes::sizes() const {
  std::vector<uint64_t> histogram(width_ + 1);
  for (size_t i = 0, n = size(); i < n; ++i) ++histogram[(*this)[i].literals()];
  return histogram;
}

std::vector<uint32_t> Cubes::largest_first() const {
  std::vector<uint32_t> order = indices(size());
  auto is_larger = [&](uint32_t a, uint32_t b) { return (*this)[a].literals() < (*this)[b].literals(); };
  std::stable_sort(order.begin(), order.end(), is_larger);
  return order;
}

// Neighbouring cubes differ in few literals, so each row starts as a copy of the one before.
void Cubes::render(const std::vector<uint32_t>& columns, std::string_view blank, char* out) const {
  require(columns.size() == width_, "each variable needs a column");
  for (uint32_t column : columns) require(column < blank.size(), "a column lies outside the row");
  const std::vector<Word> no_literals(stride_);
  const Word* previous = no_literals.data();
  std::string row(blank);
  for (size_t i = 0, n = size(); i < n; ++i, out += row.size()) {
    const Word* cube = &words_[i * stride_];
    for (size_t w = 0; w < stride_; ++w) {
      const Word changed = cube[w] ^ previous[w];
      for (Word rest = (changed | changed >> 1) & kPositiveBits; rest; rest &= rest - 1) {
        const int bit = lowest_bit(rest);
        row[columns[32 * w + bit / 2]] = "-10"[cube[w] >> bit & 3];
      }
    }
    std::memcpy(out, row.data(), row.size());
    previous = cube;
  }
}

std::string_view Cubes::bytes() const {
  return {reinterpret_cast<const char*>(words_.data()), words_.size() * sizeof(Word)};
}

Cubes Cubes::from_bytes(size_t width, std::string_view bytes) {
  Cubes cubes(width);
  require(bytes.size() % (cubes.stride_ * sizeof(Word)) == 0, "the bytes end inside a cube");
  cubes.words_.resize(bytes.size() / sizeof(Word));
  std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char*>(cubes.words_.data()));
  const size_t last_bits = 2 * width - 64 * (cubes.stride_ - 1);
  for (size_t i = 0; i < cubes.words_.size(); ++i) {
    const Word word = cubes.words_[i];
    require(!(word & opposite(word)), "a cube holds a variable with both signs");
    if ((i + 1) % cubes.stride_ == 0 && last_bits < 64) require(!(word >> last_bits), "a cube is too wide");
  }
  return cubes;
}

}  // namespace kc
