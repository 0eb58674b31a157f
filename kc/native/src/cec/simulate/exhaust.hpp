// Exhaustive simulation. Where inputs are few and XORs are many, that is far faster than search.
//
// Points are numbered by their inputs, of which the first is the lowest bit, and go into blocks in that
// order.
#pragma once

#include <optional>

#include "cec/simulate/simulation.hpp"
#include "cec/threads.hpp"

namespace kc::cec {

constexpr size_t kInputsPerBlock = 9;  // these take all their values within one block
static_assert(Block::kPoints == 1 << kInputsPerBlock);

// Marks the points to be found in the block of this number, once that has been simulated.
using Target = std::function<Block(const Simulation& simulation, uint64_t block)>;
Target ones_of(Edge root);

uint64_t blocks_of(size_t inputs);
// The values of one of the first inputs, which are the same in every block.
Block input_within_block(size_t index);
// The steps that it takes to simulate a graph of this size at all its points.
double exhaustive_steps(size_t inputs, size_t gates);

// The first point that `target` marks, if there is one. Only blocks from `begin` up to `end` are tried.
std::optional<Point> simulate_exhaustively(const Graph& graph, const Target& target, uint64_t begin,
                                           uint64_t end, Meter& meter);
// The same for all blocks, on all threads.
std::optional<Point> simulate_exhaustively(const Graph& graph, const Target& target, Threads& threads);

}  // namespace kc::cec
