// Simulation patterns. Uniform random ones never set a wide AND or leave a divisor small, so most are biased.
#pragma once

#include "cec/simulate/simulation.hpp"

namespace kc::cec {

Blocks uniform_points(size_t inputs, Random& random);
// Neighbouring inputs are often the bits of a number. These points have long runs of them at 0 or at 1.
Blocks points_with_runs(size_t inputs, Random& random);
// Small changes to some of the `parents`: the neighbours of a point that split a class often split more.
Blocks mutated_points(const std::vector<Point>& parents, Random& random);
// Each of the `models` with random values for its free inputs, and its neighbours at distance 1.
Blocks points_from_models(const std::vector<Edges>& models, size_t inputs, Random& random);

}  // namespace kc::cec
