// The rows of an exclusive sum, kept so that those near a given one are quick to find.
//
// A term is a row as plain words: those of its cube, and then those of its outputs. An input has one of the
// three values x, !x and free, and the XOR of any two is the third. The outputs are one more variable, whose
// values are sets. The distance of two terms is the number of variables in which they differ. At distance 0
// they cancel, and at distance 1 their XOR is one term.
#pragma once

#include "twolevel/rows.hpp"

namespace kc {

using Term = Word*;
using ConstTerm = const Word*;

// Where a term has its variables, and what can be done with terms one or two at a time.
class TermLayout {
 public:
  explicit TermLayout(Shape shape)
      : shape_(shape),
        cube_words_(words_for(2 * shape.inputs)),
        words_(cube_words_ + words_for(shape.outputs)) {}

  Shape shape() const { return shape_; }
  size_t words() const { return words_; }
  size_t cube_words() const { return cube_words_; }
  Var outputs_variable() const { return shape_.inputs; }

  void pack(const Row& row, Term term) const {
    for (size_t w = 0; w < words_; ++w)
      term[w] = w < cube_words_ ? row.cube[w] : row.outputs[w - cube_words_];
  }
  void unpack(ConstTerm term, Row& row) const {
    for (size_t w = 0; w < words_; ++w)
      (w < cube_words_ ? row.cube[w] : row.outputs[w - cube_words_]) = term[w];
  }
  void copy(ConstTerm from, Term to) const {
    for (size_t w = 0; w < words_; ++w) to[w] = from[w];
  }

  // 0 if the input is free, 1 for x, and 2 for !x.
  static uint32_t value(ConstTerm term, Var input) { return term[input / 32] >> 2 * (input % 32) & 3; }
  static void set_value(Term term, Var input, uint32_t to) {
    term[input / 32] ^= Word{value(term, input) ^ to} << 2 * (input % 32);
  }
  static uint32_t third_value(uint32_t a, uint32_t b) { return 3 - a - b; }
  // The lower bit of each input in which two words of cubes differ.
  static Word differing(Word a, Word b) { return ((a ^ b) | (a ^ b) >> 1) & kPositiveBits; }

  bool have_same_outputs(ConstTerm a, ConstTerm b) const {
    Word different = 0;
    for (size_t w = cube_words_; w < words_; ++w) different |= a[w] ^ b[w];
    return !different;
  }
  int distance(ConstTerm a, ConstTerm b) const {
    int total = !have_same_outputs(a, b);
    for (size_t w = 0; w < cube_words_; ++w) total += popcount(differing(a[w], b[w]));
    return total;
  }
  // Visits the variables in which they differ.
  template <class Visit>
  void each_difference(ConstTerm a, ConstTerm b, Visit&& visit) const {
    for (size_t w = 0; w < cube_words_; ++w)
      for (Word rest = differing(a[w], b[w]); rest; rest &= rest - 1)
        visit(Var(32 * w + lowest_bit(rest) / 2));
    if (!have_same_outputs(a, b)) visit(outputs_variable());
  }

  // Gives `term` the other's value in this variable.
  void take_value(Term term, ConstTerm other, Var var) const {
    if (var != outputs_variable()) return set_value(term, var, value(other, var));
    for (size_t w = cube_words_; w < words_; ++w) term[w] = other[w];
  }
  // Gives `term` the XOR of its own value and the other's, which must differ.
  void add_value(Term term, ConstTerm other, Var var) const {
    if (var != outputs_variable()) {
      assert(value(term, var) != value(other, var));
      return set_value(term, var, third_value(value(term, var), value(other, var)));
    }
    for (size_t w = cube_words_; w < words_; ++w) term[w] ^= other[w];
  }
  // Makes `term` its XOR with one at distance 1.
  void merge(Term term, ConstTerm other) const {
    assert(distance(term, other) == 1);
    for (size_t w = 0; w < cube_words_; ++w)
      if (const Word input = differing(term[w], other[w])) {
        term[w] ^= ~other[w] & 3 * input;
        return;
      }
    add_value(term, other, outputs_variable());
  }

  int literals(ConstTerm term) const { return ones(term, 0, cube_words_); }
  int connections(ConstTerm term) const { return ones(term, cube_words_, words_); }

 private:
  static int ones(ConstTerm term, size_t first, size_t last) {
    int total = 0;
    for (size_t w = first; w < last; ++w) total += popcount(term[w]);
    return total;
  }

  Shape shape_;
  size_t cube_words_, words_;
};

// A changing set of terms. They are also kept transposed, so that one pass over the inputs counts for a whole
// block of terms in how many inputs each differs from a given one.
class TermIndex {
 public:
  using Slot = uint32_t;

  TermIndex(TermLayout layout, Meter& meter);

  size_t size() const { return slots_ - free_slots_.size(); }
  size_t slots() const { return slots_; }
  size_t wires() const { return wires_; }
  bool holds(Slot slot) const { return held_[slot / kBlockSlots][slot % kBlockSlots / 64] >> slot % 64 & 1; }
  ConstTerm operator[](Slot slot) const { return &terms_[slot * layout_.words()]; }

  void insert(ConstTerm term);  // which must lie outside the index
  void erase(Slot slot);

  // Measures the distance of all terms from `centre`. The two queries below hold until the next change.
  void measure_from(ConstTerm centre);
  // Visits the terms that differ from the centre in at most 3 inputs, or at most 4 if `is_wide`.
  template <class Visit>
  void each_near(bool is_wide, Visit&& visit) const {
    for (size_t block = 0; block < counts_.size(); ++block) {
      const Count& count = counts_[block];
      const Mask far = count.eights | (is_wide ? count.fours & (count.twos | count.ones) : count.fours);
      each_slot(block, ~far, visit);
    }
  }
  // Visits the terms that differ from the centre in at most one input, besides these few.
  template <class Visit>
  void each_adjacent(ConstTerm centre, const Var* ignored, size_t count, Visit&& visit) const {
    assert(count < 7);  // the counts stop at 8
    for (size_t block = 0; block < counts_.size(); ++block) {
      Count rest = counts_[block];
      for (size_t k = 0; k < count; ++k)
        rest.decrement(differs(block, ignored[k], layout_.value(centre, ignored[k])));
      each_slot(block, ~(rest.eights | rest.fours | rest.twos), visit);
    }
    meter_.tick(counts_.size() * (1 + count));
  }

 private:
  static constexpr size_t kBlockWords = 2;  // one SIMD register on any 64-bit processor
  static constexpr size_t kBlockSlots = 64 * kBlockWords;
  static constexpr size_t kValues = 3;        // of an input
  static constexpr size_t kInputsAtOnce = 4;  // what one round of carry-save adders takes
  using Mask = Word __attribute__((vector_size(kBlockSlots / 8)));

  // A binary number for each slot of a block. `eights` stays set once it is reached.
  struct Count {
    Mask ones, twos, fours, eights;

    void decrement(Mask where) {
      ones ^= where;
      twos ^= where & ones;
      fours ^= where & ones & twos;
    }
  };

  // The slots whose input does not have this value.
  const Mask& differs(size_t block, Var input, uint32_t value) const {
    return differs_[(block * padded_inputs_ + input) * kValues + value];
  }
  void toggle(Slot slot, Var input, uint32_t value);
  Slot new_slot();

  template <class Visit>
  void each_slot(size_t block, Mask slots, Visit&& visit) const {
    slots &= held_[block];
    for (size_t w = 0; w < kBlockWords; ++w)
      for (Word rest = slots[w]; rest; rest &= rest - 1)
        visit(Slot(block * kBlockSlots + 64 * w + lowest_bit(rest)));
  }

  TermLayout layout_;
  Meter& meter_;
  size_t padded_inputs_;
  size_t slots_ = 0, wires_ = 0;
  std::vector<Word> terms_;  // a free slot keeps its last term, and so do the masks
  std::vector<Mask> differs_, held_;
  std::vector<Count> counts_;
  std::vector<Slot> free_slots_;
};

}  // namespace kc
