// Enumeration without blocking clauses: a chronological search that stops as soon as the path entails the
// function. Its memory does not grow with the cubes, and it needs no diagram to fit.
#pragma once

#include "circuit.hpp"
#include "region.hpp"

namespace kc {

Batch enumerate_search(const Circuit& circuit, std::vector<Region> regions, size_t quota, Meter& meter);

// Knuth's estimate of the search's cubes: a random descent that meets k real forks stands for 2^k of them.
// Returns k for each descent that the meter allows, up to `descents`.
std::vector<size_t> probe_search(const Circuit& circuit, size_t descents, Meter& meter);

}  // namespace kc
