#include "twolevel/exclusive/terms.hpp"

namespace kc {
namespace {

// A full adder for each bit: leaves the sum in `sum`, and returns the carry.
template <class Mask>
Mask add_two(Mask& sum, Mask a, Mask b) {
  const Mask either = a ^ b;
  const Mask carry = (a & b) | (either & sum);
  sum ^= either;
  return carry;
}

}  // namespace

TermIndex::TermIndex(TermLayout layout, Meter& meter)
    : layout_(layout),
      meter_(meter),
      padded_inputs_((layout.shape().inputs + kInputsAtOnce - 1) / kInputsAtOnce * kInputsAtOnce) {}

void TermIndex::toggle(Slot slot, Var input, uint32_t value) {
  Mask& mask = differs_[(slot / kBlockSlots * padded_inputs_ + input) * kValues + value];
  mask[slot % kBlockSlots / 64] ^= Word{1} << slot % 64;
}

// It holds the term without literals.
TermIndex::Slot TermIndex::new_slot() {
  if (slots_ % kBlockSlots == 0) {
    for (size_t input = 0; input < padded_inputs_; ++input)
      differs_.insert(differs_.end(), {Mask{}, ~Mask{}, ~Mask{}});
    held_.emplace_back();
    counts_.emplace_back();
  }
  terms_.resize(terms_.size() + layout_.words());
  return slots_++;
}

void TermIndex::insert(ConstTerm term) {
  assert(layout_.connections(term) > 0);
  if (free_slots_.empty()) free_slots_.push_back(new_slot());
  // The slot that was freed last has mostly held a similar term, so few masks change.
  const Slot slot = free_slots_.back();
  free_slots_.pop_back();
  const Term stored = &terms_[slot * layout_.words()];
  layout_.each_difference(stored, term, [&](Var var) {
    if (var == layout_.outputs_variable()) return;
    toggle(slot, var, layout_.value(stored, var));
    toggle(slot, var, layout_.value(term, var));
  });
  layout_.copy(term, stored);
  held_[slot / kBlockSlots][slot % kBlockSlots / 64] |= Word{1} << slot % 64;
  wires_ += layout_.literals(term) + layout_.connections(term);
  meter_.tick(2 * kStepsPerRow + layout_.words());
}

void TermIndex::erase(Slot slot) {
  assert(holds(slot));
  held_[slot / kBlockSlots][slot % kBlockSlots / 64] ^= Word{1} << slot % 64;
  wires_ -= layout_.literals((*this)[slot]) + layout_.connections((*this)[slot]);
  free_slots_.push_back(slot);
}

void TermIndex::measure_from(ConstTerm centre) {
  for (size_t block = 0; block < counts_.size(); ++block) {
    Count count{};
    for (Var input = 0; input < padded_inputs_; input += kInputsAtOnce) {
      const Word values = centre[input / 32] >> 2 * (input % 32);
      auto differing = [&](Var k) { return differs(block, input + k, values >> 2 * k & 3); };
      const Mask first = add_two(count.ones, differing(0), differing(1));
      const Mask second = add_two(count.ones, differing(2), differing(3));
      const Mask carry = add_two(count.twos, first, second);
      count.eights |= count.fours & carry;
      count.fours ^= carry;
    }
    counts_[block] = count;
  }
  meter_.tick(kStepsPerRow + counts_.size() * padded_inputs_ / 2);
}

}  // namespace kc
