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
  Mask bit{};
  bit[slot % kBlockSlots / 64] = Word{1} << slot % 64;
  Mask* block = blocks_.data() + slot / kBlockSlots * block_masks();
  rows_[slot].cube.each([&](Lit lit) { block[lit] ^= bit; });
  rows_[slot].outputs.each([&](uint32_t output) { block[2 * shape_.inputs + output] ^= bit; });
  held_[slot / kBlockSlots] ^= bit;
}

Slot RowIndex::insert(const Row& row) {
  if (free_slots_.empty()) {
    free_slots_.push_back(rows_.size());
    rows_.emplace_back();
    held_.resize(1 + free_slots_.back() / kBlockSlots);
    blocks_.resize(held_.size() * block_masks());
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
    const Mask* block = blocks_.data() + b * block_masks();
    Mask sharing{};
    for (uint32_t output : outputs_) sharing |= block[output];
    const Mask selected = select(block, held_[b], sharing);
    for (size_t w = 0; w < kBlockWords; ++w)
      for (Word rest = selected[w]; rest; rest &= rest - 1)
        found_.push_back(kBlockSlots * b + 64 * w + lowest_bit(rest));
  }
  meter_.tick(lits_.size() + (1 + words_for(slots())) * (1 + outputs_.size()) + found_.size());
  return found_;
}

const std::vector<Slot>& RowIndex::meeting(const Row& row) {
  uint64_t looks = 0;
  search(row, [&](const Mask* block, Mask, Mask sharing) {
    for (size_t w = 0; w < kBlockWords; ++w) {
      Word left = sharing[w];
      for (auto lit = lits_.begin(); left && lit != lits_.end(); ++lit) {
        left &= ~block[negate(*lit)][w];
        ++looks;
      }
      sharing[w] = left;
    }
    return sharing;
  });
  meter_.tick(looks);
  return found_;
}

const std::vector<Slot>& RowIndex::adjacent(const Row& row) {
  meter_.tick(words_for(slots()) * row.cube.count());
  return search(row, [&](const Mask* block, Mask held, Mask sharing) {
    // Counters in unary, one for each slot: whether there are at least so many conflicts, and free inputs.
    Mask one_conflict = ~sharing, two_conflicts{};
    Mask one_free{}, two_free{}, three_free{};
    for (Lit lit : lits_) {
      const Mask conflict = block[negate(lit)];
      two_conflicts |= one_conflict & conflict;
      one_conflict |= conflict;
      const Mask free = ~(conflict | block[lit]);
      three_free |= two_free & free;
      two_free |= one_free & free;
      one_free |= free;
    }
    return held & one_conflict & ~two_conflicts & ~three_free;
  });
}

void divide_into_windows(Rows rows, Random& random, Meter& meter, std::vector<Rows>& windows) {
  constexpr size_t kWindow = 1024;  // rows; with more, the search for neighbours is most of a move
  if (rows.size() <= kWindow) return windows.push_back(std::move(rows));
  meter.tick(kStepsPerAllocation * rows.size());
  auto distance = [](const Row& a, const Row& b) -> int {
    return a.cube.count_outside(b.cube) + b.cube.count_outside(a.cube);
  };
  const Row& left = rows[random.below(rows.size())];
  const Row& right = rows[random.below(rows.size())];
  std::vector<std::pair<int, uint32_t>> ranks;
  for (uint32_t i = 0; i < rows.size(); ++i)
    ranks.emplace_back(distance(rows[i], left) - distance(rows[i], right), i);
  std::sort(ranks.begin(), ranks.end());

  std::array<Rows, 2> halves;
  for (size_t k = 0; k < ranks.size(); ++k)
    halves[2 * k >= ranks.size()].push_back(std::move(rows[ranks[k].second]));
  rows = Rows();
  for (Rows& half : halves) divide_into_windows(std::move(half), random, meter, windows);
}

}  // namespace kc
