// Points to simulate. Fair coins never set a wide AND or leave a divisor small, so most are drawn otherwise.
#pragma once

#include "cec/simulate/simulation.hpp"

namespace kc::cec {

Blocks fair_points(size_t inputs, Random& random);
// Neighbouring inputs are often the bits of a number. These points have long runs of them at 0 or at 1.
Blocks points_with_runs(size_t inputs, Random& random);
// Small changes to some of the `parents`: a point that told gates apart has neighbours that tell more.
Blocks points_near(const std::vector<Point>& parents, Random& random);
// Each of the `models` as it stands with its free inputs drawn, and then with one of its own flipped.
Blocks points_around(const std::vector<Edges>& models, size_t inputs, Random& random);

}  // namespace kc::cec
