// Turns each sum of a network into nested gates, by dividing it again and again. The divisor is what
// multiplies its most frequent literal.
#pragma once

#include "base/budget.hpp"
#include "multilevel/network.hpp"

namespace kc {

struct NestedGates {
  struct Gate {
    bool is_sum;    // or else a product
    Lits operands;  // without any, it is a constant
  };

  std::vector<Gate> gates;  // gate k is the variable `inputs + k`, and follows its operands
  Lits roots;

  size_t two_input_gates() const {
    size_t total = 0;
    for (const Gate& gate : gates) total += gate.operands.empty() ? 0 : gate.operands.size() - 1;
    return total;
  }
};

// The roots are the first `outputs` sums. It recurses once for each literal of a cube.
NestedGates factor(const SumNetwork& network, size_t outputs, Meter& meter);

}  // namespace kc
