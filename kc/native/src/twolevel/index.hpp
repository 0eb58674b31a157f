// A changing set of rows that is searched bit-parallel. The rows are also kept transposed: for each block of
// slots, a bit mask for every literal and every output says which of the slots have it.
#pragma once

#include "twolevel/rows.hpp"

namespace kc {

using Slot = uint32_t;

// The rows in an order in which a search can pass over most blocks after a look at a few literals.
Rows sorted_by_cube(Rows rows);

// Halves the rows until each part is a window, in which neighbours are quick to find. The halves are those
// nearer to one random row and to another, so rows that are alike mostly stay together.
void divide_into_windows(Rows rows, Random& random, Meter& meter, std::vector<Rows>& windows);

class RowIndex {
 public:
  RowIndex(Shape shape, Meter& meter) : shape_(shape), meter_(meter) {}
  // Row k gets slot k.
  RowIndex(Shape shape, const Rows& rows, Meter& meter) : RowIndex(shape, meter) {
    for (const Row& row : rows) insert(row);
  }

  size_t size() const { return rows_.size() - free_slots_.size(); }
  size_t slots() const { return rows_.size(); }
  bool holds(Slot slot) const { return held_[slot / kBlockSlots][slot % kBlockSlots / 64] >> slot % 64 & 1; }
  const Row& operator[](Slot slot) const { return rows_[slot]; }
  Rows rows() const;

  Slot insert(const Row& row);  // into the slot that was freed last, if there is one
  void erase(Slot slot);
  void replace(Slot slot, const Row& row);

  // Each of these answers is valid until the next query.
  const std::vector<Slot>& meeting(const Row& row);
  // The rows that conflict with `row` in just one variable, and leave free at most two inputs that it fixes.
  const std::vector<Slot>& adjacent(const Row& row);

 private:
  static constexpr size_t kBlockWords = 2;  // one SIMD register on any 64-bit processor
  static constexpr size_t kBlockSlots = 64 * kBlockWords;
  using Mask = Word __attribute__((vector_size(kBlockSlots / 8)));

  size_t block_masks() const { return 2 * shape_.inputs + shape_.outputs; }
  void toggle(Slot slot);
  template <class Select>
  const std::vector<Slot>& search(const Row& row, Select&& select);

  Shape shape_;
  Meter& meter_;
  Rows rows_;
  std::vector<Mask> blocks_, held_;
  std::vector<Slot> free_slots_, found_;
  Lits lits_;  // of the row that is asked about, like the outputs
  std::vector<uint32_t> outputs_;
};

}  // namespace kc
