#include "twolevel/espresso/loop.hpp"

#include "twolevel/espresso/cover.hpp"
#include "twolevel/espresso/primes.hpp"

namespace kc {
namespace {

// A prime around the row, grown towards the nearest rows first. Those that it swallows leave the draft.
Row expanded(Row row, Specification& spec, Draft& draft, Random& random, Meter& meter) {
  const Row reach{needed_literals(spec, row), spec.outputs_allowing(row.cube)};
  std::vector<std::pair<size_t, Slot>> near;
  for (Slot slot : draft.meeting(reach))
    if (reach.contains(draft[slot])) near.emplace_back(row.cube.count_outside(draft[slot].cube), slot);
  meter.tick(kStepsPerAllocation * near.size());
  std::sort(near.begin(), near.end());

  std::vector<const Row*> targets;
  for (auto [distance, slot] : near) targets.push_back(&draft[slot]);
  grow_towards(spec, row, targets, meter);
  drop_literals(spec, row, random);
  row = serving_all(spec, row.cube);
  for (auto [distance, slot] : near)
    if (row.contains(draft[slot])) draft.put(slot, spec.shape().blank());
  return row;
}

}  // namespace

Rows expand_rows(Specification& spec, const Rows& cover, uint64_t steps, Meter& meter) {
  // Times the rows that a round began with. The search is quicker to find smaller gains.
  constexpr double kWorthAnotherRound = 0.99;
  Draft draft(spec, cover, meter);
  Random random(0);
  auto expand_and_prune = [&] {
    draft.revise_all(random, [&](const Row& row) { return expanded(row, spec, draft, random, meter); });
    draft.revise_all(random,
                     [&](const Row& row) { return draft.is_redundant(row) ? spec.shape().blank() : row; });
  };
  meter.attempt(steps, [&] {
    expand_and_prune();
    size_t before = 0;
    do {
      before = draft.rows().size();
      draft.revise_all(random, [&](const Row& row) { return draft.reduced(row); });
      expand_and_prune();
    } while (draft.rows().size() < kWorthAnotherRound * before);
  });
  return draft.rows();
}

}  // namespace kc
