// The fewest rows that may overlap, as a set cover whose matrix is never listed in full.
//
// A local search covers a sample of the points with primes from a pool. Whenever it does so with fewer primes
// than the best cover has, they are checked against the specification: either they are the new best cover,
// or some points that they leave uncovered join the sample. The pool grows around the points that the search
// finds hard to cover. When the search stalls, branch and bound tries to prove that no fewer primes will do.
#pragma once

#include "twolevel/specification.hpp"

namespace kc {

struct SearchResult {
  Rows rows;
  size_t bound = 0;  // no cover has fewer rows
};

// `start` must be a cover. The search ends after `steps`, or `patience` after it last made progress.
SearchResult search_rows(Specification& spec, const Rows& start, uint64_t steps, uint64_t patience,
                         Meter& meter);

}  // namespace kc
