// Proof by trying every point. Where inputs are few and XORs are many, that is far faster than search.
#pragma once

#include <optional>

#include "prove/crew.hpp"
#include "prove/simulation.hpp"

namespace kc::prove {

// The steps that it takes to simulate a graph of this size at all its points.
double steps_to_exhaust(size_t inputs, size_t gates);

// The first point at which `root` is 1, if there is one. Only blocks from `begin` up to `end` are tried.
std::optional<Point> exhaust(const Graph& graph, Edge root, uint64_t begin, uint64_t end, Meter& meter);
// The same for all blocks, on all threads.
std::optional<Point> exhaust(const Graph& graph, Edge root, Crew& crew);
uint64_t blocks_of(size_t inputs);

}  // namespace kc::prove
