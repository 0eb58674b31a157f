// Output phase assignment: which outputs of a PLA to complement, so that it has the fewest rows.
//
// A move flips one output, or a group that has many rows in common. They leave their rows, known covers of
// their other polarity join the rest, and a quick pass of the minimiser says how many rows that takes.
#pragma once

#include "twolevel/specification.hpp"

namespace kc {

struct Phased {
  Rows rows;
  std::vector<bool> is_flipped;  // for each output, whether the rows are those of its complement
};

// The best assignments that were met, the best first.
//
// `rows` meet the specification, and `complements` cover the complement of each output that `is_free`.
// Unless rows may `overlap`, both are disjoint, and so are the results.
// Each of the `starts` says which outputs to flip before a descent.
// The starts take about `steps`. So do the descents, but at most `steps_per_pair` for each pair of rows.
std::vector<Phased> search_phases(Specification& spec, const Rows& rows, const Rows& complements,
                                  const std::vector<bool>& is_free,
                                  const std::vector<std::vector<bool>>& starts, bool overlap,
                                  uint64_t steps_per_pair, uint64_t steps, Meter& meter);

}  // namespace kc
