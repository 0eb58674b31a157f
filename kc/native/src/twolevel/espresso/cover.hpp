// A cover whose rows may overlap, and are changed one at a time. It is a cover after every change, so a pass
// over it may be cut short. A row that serves no output counts as deleted.
#pragma once

#include "twolevel/index.hpp"
#include "twolevel/specification.hpp"

namespace kc {

class Cover {
 public:
  Cover(Specification& spec, const Rows& cover, Meter& meter);

  Rows rows() const;
  size_t slots() const { return rows_.size(); }
  const Row& operator[](Slot slot) const { return rows_[slot]; }
  const std::vector<Slot>& meeting(const Row& row) { return index_.meeting(row); }

  void put(Slot slot, const Row& row);
  // Replaces a row with what `change` makes of it. Meanwhile, the searches here see only the other rows.
  template <class Change>
  void revise(Slot slot, Change&& change) {
    if (rows_[slot].outputs.empty()) return;
    index_.replace(slot, spec_.shape().blank());
    put(slot, change(rows_[slot]));
  }
  template <class Change>
  void revise_all(Random& random, Change&& change) {
    std::vector<Slot> order = indices(slots());
    random.shuffle(order);
    for (Slot slot : order) revise(slot, change);
  }

  // For a row that is being revised: whether the others cover all that it must,
  bool is_redundant(const Row& row);
  // and the smallest row that holds what they do not.
  Row reduced(Row row);

 private:
  Specification& spec_;
  Meter& meter_;
  Rows rows_;
  RowIndex index_;  // the same rows in the same slots
};

}  // namespace kc
