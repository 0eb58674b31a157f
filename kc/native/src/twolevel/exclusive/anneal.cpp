#include "twolevel/exclusive/anneal.hpp"

#include <unordered_map>

#include "twolevel/exclusive/exorlink.hpp"
#include "twolevel/index.hpp"

namespace kc {
namespace {

// The chance of a move that adds one literal falls in a straight line. First it is warm, so that a move may
// add a row: one in 50 such moves is taken at the start, and one in 2,500 at the end. Then wires alone are
// saved.
constexpr double kHotChance = 0.92, kWarmChance = 0.85, kColdChance = 0.1;

// Makes one row of all that have the same cube. An output that two of them serve cancels.
Rows cancel_equal_cubes(const Rows& rows) {
  Rows merged;
  std::unordered_map<Bits, size_t, Bits::Hash> places;
  for (const Row& row : rows) {
    const auto [place, is_new] = places.emplace(row.cube, merged.size());
    if (is_new) {
      merged.push_back(row);
    } else {
      Bits& outputs = merged[place->second].outputs;
      outputs = (outputs | row.outputs) - (outputs & row.outputs);
    }
  }
  merged.erase(
      std::remove_if(merged.begin(), merged.end(), [](const Row& row) { return row.outputs.empty(); }),
      merged.end());
  return merged;
}

}  // namespace

Rows anneal_exclusive(const Pla& start, Specification* spec, uint64_t steps, uint64_t seed, Meter& meter) {
  constexpr uint64_t kRoundPerRow = 4000;  // steps, after which new windows gain more
  constexpr uint64_t kMinRounds = 16;      // so that the temperature falls in small steps
  constexpr uint64_t kColdPart = 8;        // the last such part of the steps goes to fewer wires
  Random random(seed);
  Rows best = start.rows;

  auto anneal_windows = [&](Rows& rows, double literal_chance, uint64_t round_steps) {
    std::vector<Rows> windows;
    divide_into_windows(std::exchange(rows, {}), random, meter, windows);
    Rows cheapest;
    for (const Rows& window : windows) {
      Exorlinker annealer(start.shape, window, spec, random, meter);
      annealer.run(literal_chance, round_steps / windows.size());
      for (Row& row : annealer.rows()) rows.push_back(std::move(row));
      for (Row& row : annealer.best_rows()) cheapest.push_back(std::move(row));
    }
    if (cost(cheapest) < cost(best)) best = std::move(cheapest);
  };
  // Goes on from the best rows. It makes at least one round, which merges those that are adjacent.
  auto cool = [&](double first_chance, double last_chance, uint64_t allowance) {
    Rows rows = best;
    const uint64_t first_step = meter.steps();
    do {
      const double progress = double(meter.steps() - first_step) / (1 + allowance);
      const uint64_t round_steps = std::min(kRoundPerRow * rows.size(), allowance / kMinRounds);
      anneal_windows(rows, first_chance + (last_chance - first_chance) * progress, round_steps);
    } while (meter.steps() - first_step < allowance && !rows.empty());
  };

  cool(kHotChance, kWarmChance, steps - steps / kColdPart);
  cool(kWarmChance, kColdChance, steps / kColdPart);
  return cancel_equal_cubes(best);
}

Cubes cancel_pairs(const Cubes& cubes, Meter& meter) {
  auto is_less = [&](uint32_t a, uint32_t b) {
    meter.tick();
    return std::lexicographical_compare(cubes[a].begin(), cubes[a].end(), cubes[b].begin(), cubes[b].end());
  };
  std::vector<uint32_t> order = indices(cubes.size());
  std::stable_sort(order.begin(), order.end(), is_less);
  std::vector<bool> cancels(cubes.size());
  for (size_t k = 1; k < order.size(); ++k)
    if (!cancels[order[k - 1]] && !is_less(order[k - 1], order[k]))
      cancels[order[k - 1]] = cancels[order[k]] = true;
  Cubes kept(cubes.width());
  for (size_t k = 0; k < cubes.size(); ++k)
    if (!cancels[k]) kept.push(cubes[k]);
  return kept;
}

}  // namespace kc
