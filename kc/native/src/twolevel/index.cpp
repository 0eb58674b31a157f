#include "twolevel/index.hpp"

namespace kc {

Rows sorted_by_cube(Rows rows) {
  std::stable_sort(rows.begin(), rows.end(), [](const Row& a, const Row& b) { return a.cube < b.cube; });
  return rows;
}

Rows RowIndex::rows() const {
  Rows all;
  all.reserve(size());
  for (Slot slot = 0; slot < slots(); ++slot)
    if (holds(slot)) all.push_back(rows_[slot]);
  return all;
}

void RowIndex::toggle(Slot slot) {
  const Word bit = Word{1} << slot % 64;
  Word* block = blocks_.data() + slot / 64 * block_words();
  rows_[slot].cube.each([&](Lit lit) { block[lit] ^= bit; });
  rows_[slot].outputs.each([&](uint32_t output) { block[2 * shape_.inputs + output] ^= bit; });
  held_[slot / 64] ^= bit;
}

Slot RowIndex::insert(const Row& row) {
  if (free_slots_.empty()) {
    free_slots_.push_back(rows_.size());
    rows_.emplace_back();
    held_.resize(words_for(rows_.size()));
    blocks_.resize(held_.size() * block_words());
  }
  const Slot slot = free_slots_.back();
  free_slots_.pop_back();
  rows_[slot] = row;
  toggle(slot);
  meter_.tick(kStepsPerAllocation + 2 * row.wires());
  return slot;
}

void RowIndex::erase(Slot slot) {
  assert(holds(slot));
  toggle(slot);
  free_slots_.push_back(slot);
}

void RowIndex::replace(Slot slot, const Row& row) {
  assert(holds(slot));
  toggle(slot);
  rows_[slot] = row;
  toggle(slot);
}

// `select` takes a block, the slots in it that hold a row, and those that share an output with `row`.
template <class Select>
const std::vector<Slot>& RowIndex::search(const Row& row, Select&& select) {
  lits_.clear();
  outputs_.clear();
  found_.clear();
  row.cube.each([&](Lit lit) { lits_.push_back(lit); });
  row.outputs.each([&](uint32_t output) { outputs_.push_back(2 * shape_.inputs + output); });
  for (size_t b = 0; b < held_.size(); ++b) {
    const Word* block = blocks_.data() + b * block_words();
    Word sharing = 0;
    for (uint32_t output : outputs_) sharing |= block[output];
    for (Word rest = select(block, held_[b], sharing); rest; rest &= rest - 1)
      found_.push_back(64 * b + lowest_bit(rest));
  }
  meter_.tick(lits_.size() + (1 + held_.size()) * (1 + outputs_.size()) + found_.size());
  return found_;
}

const std::vector<Slot>& RowIndex::meeting(const Row& row) {
  uint64_t looks = 0;
  search(row, [&](const Word* block, Word, Word left) {
    for (auto lit = lits_.begin(); left && lit != lits_.end(); ++lit) {
      left &= ~block[negate(*lit)];
      ++looks;
    }
    return left;
  });
  meter_.tick(looks);
  return found_;
}

const std::vector<Slot>& RowIndex::adjacent(const Row& row) {
  meter_.tick(held_.size() * row.cube.count());
  return search(row, [&](const Word* block, Word held, Word sharing) {
    // Counters in unary, one for each slot: whether there are at least so many conflicts, and free inputs.
    Word one_conflict = ~sharing, two_conflicts = 0;
    Word one_free = 0, two_free = 0, three_free = 0;
    for (Lit lit : lits_) {
      const Word conflict = block[negate(lit)];
      two_conflicts |= one_conflict & conflict;
      one_conflict |= conflict;
      const Word free = ~(conflict | block[lit]);
      three_free |= two_free & free;
      two_free |= one_free & free;
      one_free |= free;
    }
    return held & one_conflict & ~two_conflicts & ~three_free;
  });
}

}  // namespace kc
