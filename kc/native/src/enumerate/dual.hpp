// Dual enumeration (Möhle, Sebastiani and Biere): P finds a model, N shrinks it, and what is left of its
// relevant literals is a cube. docs/method.md explains the method, and where this departs from it.
#pragma once

#include "enumerate/region.hpp"
#include "enumerate/shrink.hpp"

namespace kc {

// How a partial assignment is recognised as a model.
enum class Entailment { kNone, kSyntactic, kPropagation, kSat };

struct DualOptions {
  bool overlap;
  Shrink shrink;
  Entailment entailment;
  Encoding encoding;
};

Batch enumerate_dual(const Bounds& bounds, DualOptions options, std::vector<Region> regions, size_t quota,
                     Meter& meter);

// Prime cubes that together cover the function. Each is blocked in P alone, so they may overlap, but
// none is found twice. With hidden inputs, a cube is prime for one value of those.
Cubes list_primes(const Bounds& bounds, Meter& meter);

}  // namespace kc
