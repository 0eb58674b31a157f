// Enumeration without blocking clauses: a chronological search that stops as soon as the path entails the
// function. Its memory does not grow with the cubes, and it needs no diagram to fit.
#pragma once

#include "enumerate/region.hpp"
#include "logic/circuit.hpp"

namespace kc {

Batch enumerate_search(const Circuit& circuit, std::vector<Region> regions, size_t quota, Meter& meter);

// Estimates the search's cubes by walking its tree level by level and keeping a random few nodes of each,
// which then stand for the others (Knuth's estimator, in Chen's stratified form). If the meter runs out
// first, it errs low.
double estimate_search(const Circuit& circuit, Meter& meter);

}  // namespace kc
