// Sums of products that may use each other, as multi-level synthesis sees a circuit. Its methods are
// algebraic: they treat literals as the unknowns of polynomials, so multiplying out gives the cubes back.
#pragma once

#include <algorithm>

#include "base/basics.hpp"

namespace kc {

struct SumNetwork {
  using Sum = std::vector<Lits>;  // the literals of each cube ascend

  size_t inputs = 0;
  bool is_exclusive = false;  // whether each sum is an XOR, and not an OR
  std::vector<Sum> sums;  // sum k is the variable `inputs + k`; one may use a later one, but not in a circle
};

inline bool holds(const Lits& cube, const Lits& part) {
  return std::includes(cube.begin(), cube.end(), part.begin(), part.end());
}

inline void subtract(const Lits& cube, const Lits& part, Lits& rest) {
  rest.clear();
  std::set_difference(cube.begin(), cube.end(), part.begin(), part.end(), std::back_inserter(rest));
}

// If the two share a literal, the result has it twice, and so is no cube of any sum.
inline Lits times(const Lits& a, const Lits& b) {
  Lits product;
  std::merge(a.begin(), a.end(), b.begin(), b.end(), std::back_inserter(product));
  return product;
}

}  // namespace kc
