// Weighted counts and their derivatives in floating point, for many vectors of weights at once.
#pragma once

#include "logic/factored.hpp"

namespace kc {

struct FloatAnswers {
  std::vector<double> weights;  // by vector
  // By vector and then by variable, if they are wanted. A marginal is not a number where the weight is 0.
  std::vector<double> marginals;
  std::vector<double> sensitivities;
};

// Each vector has a finite weight for each literal, and no variable's two may cancel.
FloatAnswers weigh_in_floats(const Factored& form, const double* weights, size_t vectors, bool differentiates,
                             Meter& meter);

}  // namespace kc
