#include "twolevel/disjoint/anneal.hpp"

#include "twolevel/disjoint/annealer.hpp"

namespace kc {
namespace {

// Anneals one window after another, at one temperature. Adds the moves that it makes to `moves`.
Rows anneal_round(Pla pla, Specification* spec, uint64_t steps, double uphill_chance, uint64_t& moves,
                  Random& random, Meter& meter) {
  std::vector<Rows> windows;
  divide_into_windows(std::move(pla.rows), random, meter, windows);
  // A row that grows must not meet those of the other windows.
  std::optional<RowIndex> others;
  if (spec && windows.size() > 1) {
    others.emplace(pla.shape, meter);
    for (const Rows& window : windows)
      for (const Row& row : window) others->insert(row);
  }
  Rows annealed;
  Slot next = 0;
  for (const Rows& window : windows) {
    for (size_t k = 0; others && k < window.size(); ++k) others->erase(next++);
    Annealer annealer(pla.shape, spec, others ? &*others : nullptr, uphill_chance, random, meter);
    for (Row& row : annealer.run(window, steps / windows.size())) {
      if (others) others->insert(row);
      annealed.push_back(std::move(row));
    }
    moves += annealer.moves();
  }
  return annealed;
}

// The chance of an uphill move. It falls in a straight line, and ends all but cold.
double uphill_chance_at(double progress, double rounds) {
  constexpr double kMaxUphillChance = 0.04;   // any hotter, and the rows grow faster than they can recover
  constexpr double kRoundsForMaxChance = 15;  // a shorter run gets less hot, for it could not recover
  constexpr double kWarmShare = 0.95;         // of the run
  constexpr double kMinUphillChance = 1e-9;   // lets level moves add wires, without which they would stall
  return std::max(kMinUphillChance, kMaxUphillChance * std::min(1.0, rounds / kRoundsForMaxChance) *
                                        (1 - progress / kWarmShare));
}

}  // namespace

Rows anneal_rows(const Pla& start, Specification* spec, uint64_t steps, uint64_t seed, Meter& meter) {
  constexpr uint64_t kRoundPerRow = 2000;  // steps: some ten moves, after which new windows gain more
  constexpr uint64_t kMinRounds = 4;
  constexpr uint64_t kColdPart = 16;                    // the last such part of the steps goes to fewer wires
  if (spec && !spec->has_dont_cares()) spec = nullptr;  // it could tell nothing that the rows do not
  Random random(seed);
  Rows rows = start.rows;
  Rows best = rows;
  const uint64_t first_step = meter.steps();
  const uint64_t warm_steps = steps - steps / kColdPart;
  const uint64_t round_steps = 1 + std::min(kRoundPerRow * rows.size(), steps / kMinRounds);
  uint64_t moves = 0;
  while (meter.steps() - first_step < warm_steps && !rows.empty()) {
    const double progress = double(meter.steps() - first_step) / warm_steps;
    const double uphill_chance = uphill_chance_at(progress, double(steps) / round_steps);
    rows =
        anneal_round({start.shape, std::move(rows)}, spec, round_steps, uphill_chance, moves, random, meter);
    if (cost(rows) < cost(best)) best = rows;
    if (!spec && std::exchange(moves, 0) == 0) break;  // no two rows can move, as in a parity function
  }
  return anneal_round({start.shape, std::move(best)}, spec, steps / kColdPart, 0, moves, random, meter);
}

Cubes anneal_cover(const Cubes& cover, uint64_t moves, uint64_t seed, Meter& meter) {
  constexpr uint64_t kStepsPerMove = 200;
  return as_one_output(cover, meter, [&](const Pla& pla) {
    require(pla.rows.size() == cover.size(), "the cubes overlap");
    return anneal_rows(pla, nullptr, kStepsPerMove * moves, seed, meter);
  });
}

}  // namespace kc
