#include "twolevel/espresso/loop.hpp"

#include "twolevel/espresso/cover.hpp"
#include "twolevel/espresso/primes.hpp"

namespace kc {
namespace {

// A prime around the row, grown towards the nearest rows first. Those that it contains leave the cover.
Row expanded(Row row, Specification& spec, Cover& cover, Random& random, Meter& meter) {
  const Row reach{needed_literals(spec, row), spec.outputs_allowing(row.cube)};
  std::vector<std::pair<size_t, Slot>> near;
  for (Slot slot : cover.meeting(reach))
    if (reach.contains(cover[slot])) near.emplace_back(row.cube.count_outside(cover[slot].cube), slot);
  meter.tick(kStepsPerAllocation * near.size());
  std::sort(near.begin(), near.end());

  std::vector<const Row*> targets;
  for (auto [distance, slot] : near) targets.push_back(&cover[slot]);
  if (!targets.empty()) grow_towards(spec, row, targets, meter);
  if (row.cube != reach.cube) drop_literals(spec, row, random);
  row = with_all_outputs(spec, row.cube);
  for (auto [distance, slot] : near)
    if (row.contains(cover[slot])) cover.put(slot, spec.shape().blank());
  return row;
}

void expand_and_irredundant(Specification& spec, Cover& cover, Random& random, Meter& meter) {
  cover.revise_all(random, [&](const Row& row) { return expanded(row, spec, cover, random, meter); });
  cover.revise_all(random,
                   [&](const Row& row) { return cover.is_redundant(row) ? spec.shape().blank() : row; });
}

}  // namespace

Rows make_prime(Specification& spec, const Rows& rows, Meter& meter) {
  Cover cover(spec, rows, meter);
  Random random(0);
  expand_and_irredundant(spec, cover, random, meter);
  return cover.rows();
}

Rows espresso_loop(Specification& spec, const Rows& rows, uint64_t steps, Meter& meter) {
  // Times the rows that a round began with. The search is quicker to find smaller gains.
  constexpr double kMaxRowRatio = 0.99;
  Cover cover(spec, rows, meter);
  Random random(0);
  meter.attempt(steps, [&] {
    expand_and_irredundant(spec, cover, random, meter);
    size_t before = 0;
    do {
      before = cover.rows().size();
      cover.revise_all(random, [&](const Row& row) { return cover.reduced(row); });
      expand_and_irredundant(spec, cover, random, meter);
    } while (cover.rows().size() < kMaxRowRatio * before);
  });
  return cover.rows();
}

Rows local_espresso(Specification& spec, const Rows& rows, const std::function<bool(const Row&)>& is_changed,
                    size_t goal, Meter& meter) {
  // The most rows that a pass is expected to save, for each changed row. A pass that would not reach the goal
  // is skipped.
  constexpr double kIrredundantGain = 0.2, kRoundGain = 0.05;
  Cover cover(spec, rows, meter);
  Random random(goal);
  std::vector<Slot> active;
  Marks is_active(cover.slots());
  auto revise_active = [&](auto&& change) {
    random.shuffle(active);
    for (Slot slot : active) cover.revise(slot, change);
  };
  auto expand = [&](const Row& row) { return expanded(row, spec, cover, random, meter); };
  auto unless_redundant = [&](const Row& row) {
    return cover.is_redundant(row) ? spec.shape().blank() : row;
  };
  auto is_deleted = [&](Slot slot) { return cover[slot].outputs.empty(); };
  auto size = [&] {
    size_t kept = 0;
    for (Slot slot = 0; slot < cover.slots(); ++slot) kept += !is_deleted(slot);
    return kept;
  };

  for (Slot slot = 0; slot < cover.slots(); ++slot)
    if (is_changed(cover[slot]) && is_active.insert(slot)) active.push_back(slot);
  revise_active(unless_redundant);
  revise_active(expand);
  active.erase(std::remove_if(active.begin(), active.end(), is_deleted), active.end());
  const size_t changed = active.size();
  if (size() > goal + kIrredundantGain * changed) return cover.rows();

  for (size_t k = 0; k < changed; ++k)
    for (Slot slot : cover.meeting(cover[active[k]]))
      if (is_active.insert(slot)) active.push_back(slot);
  revise_active(unless_redundant);
  for (size_t before = size() + 1; size() < before && size() <= goal + kRoundGain * changed;) {
    before = size();
    revise_active([&](const Row& row) { return cover.reduced(row); });
    revise_active(expand);
    revise_active(unless_redundant);
  }
  return cover.rows();
}

}  // namespace kc
