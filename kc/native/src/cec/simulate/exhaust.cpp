#include "cec/simulate/exhaust.hpp"

#include <cmath>

#include "cec/table.hpp"

namespace kc::cec {
namespace {

constexpr size_t kGatesInAStep = 3;  // a block of them takes as long as one step of the solver

}  // namespace

Sought ones_of(Edge root) {
  return [root](const Simulation& simulation, uint64_t) { return simulation.value(root); };
}

Block input_within_block(size_t index) {
  assert(index < kInputsOfABlock);
  Block block;
  for (size_t k = 0; k < Block::kWords; ++k)
    block.words[k] = index < kTableVariables ? kTableOf[index] : -Word{k >> (index - kTableVariables) & 1};
  return block;
}

double steps_to_exhaust(size_t inputs, size_t gates) {
  return std::ldexp(double(gates) / kGatesInAStep, std::max(inputs, kInputsOfABlock) - kInputsOfABlock);
}

uint64_t blocks_of(size_t inputs) {
  assert(inputs < 64);
  return uint64_t{1} << (std::max(inputs, kInputsOfABlock) - kInputsOfABlock);
}

std::optional<Point> exhaust(const Graph& graph, const Sought& sought, uint64_t begin, uint64_t end,
                             Meter& meter) {
  Simulation simulation(graph);
  for (size_t k = 0; k < std::min(graph.inputs(), kInputsOfABlock); ++k)
    simulation.input(k) = input_within_block(k);
  for (uint64_t block = begin; block < end; ++block) {
    for (size_t k = kInputsOfABlock; k < graph.inputs(); ++k)
      simulation.input(k) = Block::all(block >> (k - kInputsOfABlock) & 1);
    simulation.run();
    meter.tick(graph.nodes() / kGatesInAStep);
    if (const uint32_t point = sought(simulation, block).first_one(); point != kNone)
      return simulation.point(point);
  }
  return {};
}

std::optional<Point> exhaust(const Graph& graph, const Sought& sought, Crew& crew) {
  constexpr uint64_t kMostParts = 256;   // enough to keep any number of threads evenly busy
  constexpr uint64_t kLeastBlocks = 64;  // of a part, which must pay for its set-up
  const uint64_t blocks = blocks_of(graph.inputs());
  const uint64_t each = std::min(blocks, std::max(kLeastBlocks, blocks / kMostParts));
  std::vector<std::optional<Point>> found(blocks / each);
  std::atomic<size_t> last_needed{found.size()};  // no part before the first with a point is ever skipped
  crew.run(found.size(), [&](size_t part) {
    if (part > last_needed) return;
    Meter meter = crew.meter();
    found[part] = exhaust(graph, sought, part * each, (part + 1) * each, meter);
    if (found[part]) last_needed = part;
  });
  for (auto& point : found)
    if (point) return point;
  return {};
}

}  // namespace kc::cec
