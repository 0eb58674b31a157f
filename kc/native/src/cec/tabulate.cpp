#include "cec/tabulate.hpp"

#include <algorithm>

namespace kc::cec {
namespace {

// A cube is the same pattern in each block that it meets. Its later inputs say which blocks those are.
Blocks table_of(const Cubes& cubes, const std::vector<Var>& inputs, size_t width, Meter& meter) {
  Blocks table(blocks_of(width), Block::all(false));
  for (size_t index = 0; index < cubes.size(); ++index) {
    Block pattern = Block::all(true);
    uint64_t first = 0, free_bits = table.size() - 1;  // of the blocks' numbers
    cubes[index].each([&](Lit lit) {
      const Var input = inputs[var_of(lit)];
      if (input < kInputsPerBlock) {
        pattern = pattern & input_within_block(input).flipped_if(is_negated(lit));
        return;
      }
      const uint64_t bit = uint64_t{1} << (input - kInputsPerBlock);
      free_bits &= ~bit;
      if (!is_negated(lit)) first |= bit;
    });
    meter.tick(width + (uint64_t{1} << popcount(free_bits)));
    // Subtracting 1 and masking steps down through all the subsets of a set of bits.
    for (uint64_t subset = free_bits;; subset = (subset - 1) & free_bits) {
      table[first | subset] = table[first | subset] | pattern;
      if (subset == 0) break;
    }
  }
  return table;
}

// With few inputs, the one block holds each point many times.
uint64_t points_in(const Blocks& table, size_t width) {
  uint64_t ones = 0;
  for (const Block& block : table)
    for (Word word : block.words) ones += popcount(word);
  return ones >> (kInputsPerBlock - std::min(width, kInputsPerBlock));
}

}  // namespace

Tabulation tabulate(const Graph& graph, Edge must, Edge may, const Cubes& cubes,
                    const std::vector<Var>& inputs, Threads& threads) {
  assert(graph.inputs() <= kMaxTabulatedInputs && inputs.size() == cubes.width());
  Meter meter = threads.meter();
  const Blocks table = table_of(cubes, inputs, graph.inputs(), meter);
  auto wrong_points = [&](const Simulation& simulation, uint64_t block) {
    const Block& covered = table[block];
    return (simulation.value(must) & ~covered) | (covered & ~simulation.value(may));
  };
  Tabulation result;
  result.points = points_in(table, graph.inputs());
  if (const std::optional<Point> wrong = simulate_exhaustively(graph, wrong_points, threads)) {
    const bool must_be_one = values_at(graph, *wrong)[var_of(must)] ^ is_negated(must);
    (must_be_one ? result.missing : result.excess) = wrong;
  }
  return result;
}

}  // namespace kc::cec
