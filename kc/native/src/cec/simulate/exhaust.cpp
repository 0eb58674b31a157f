#include "cec/simulate/exhaust.hpp"

#include <cmath>

#include "cec/table.hpp"

namespace kc::cec {
namespace {

constexpr size_t kGatesPerStep = 3;  // a block of them takes as long as one step of the solver

}  // namespace

Target ones_of(Edge root) {
  return [root](const Simulation& simulation, uint64_t) { return simulation.value(root); };
}

Block input_within_block(size_t index) {
  assert(index < kInputsPerBlock);
  Block block;
  for (size_t k = 0; k < Block::kWords; ++k)
    block.words[k] =
        index < kTableVariables ? kVariableTable[index] : -Word{k >> (index - kTableVariables) & 1};
  return block;
}

double exhaustive_steps(size_t inputs, size_t gates) {
  return std::ldexp(double(gates) / kGatesPerStep, std::max(inputs, kInputsPerBlock) - kInputsPerBlock);
}

uint64_t blocks_of(size_t inputs) {
  assert(inputs < 64);
  return uint64_t{1} << (std::max(inputs, kInputsPerBlock) - kInputsPerBlock);
}

std::optional<Point> simulate_exhaustively(const Graph& graph, const Target& target, uint64_t begin,
                                           uint64_t end, Meter& meter) {
  assert(begin < end && end <= blocks_of(graph.inputs()));
  Simulation simulation(graph);
  for (size_t k = 0; k < std::min(graph.inputs(), kInputsPerBlock); ++k)
    simulation.input(k) = input_within_block(k);
  for (uint64_t block = begin; block < end; ++block) {
    for (size_t k = kInputsPerBlock; k < graph.inputs(); ++k)
      simulation.input(k) = Block::all(block >> (k - kInputsPerBlock) & 1);
    simulation.run();
    meter.tick(graph.nodes() / kGatesPerStep);
    if (const uint32_t point = target(simulation, block).first_one(); point != kNone)
      return simulation.point(point);
  }
  return {};
}

std::optional<Point> simulate_exhaustively(const Graph& graph, const Target& target, Threads& threads) {
  constexpr uint64_t kMaxParts = 256;  // enough to keep any number of threads evenly busy
  constexpr uint64_t kMinBlocks = 64;  // of a part, which must pay for its set-up
  const uint64_t blocks = blocks_of(graph.inputs());
  const uint64_t each = std::min(blocks, std::max(kMinBlocks, blocks / kMaxParts));
  assert(blocks % each == 0);
  std::vector<std::optional<Point>> found(blocks / each);
  std::atomic<size_t> last_needed{found.size()};  // no part before the first with a point is ever skipped
  threads.run(found.size(), [&](size_t part) {
    if (part > last_needed) return;
    Meter meter = threads.meter();
    found[part] = simulate_exhaustively(graph, target, part * each, (part + 1) * each, meter);
    if (found[part]) last_needed = part;
  });
  for (auto& point : found)
    if (point) return point;
  return {};
}

}  // namespace kc::cec
