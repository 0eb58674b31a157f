// Finds the gates of a miter that belong to only one of its two sides.
#pragma once

#include "base/budget.hpp"
#include "logic/graph.hpp"

namespace kc::cec {

// A miter's root is a sum of two products, each with one operand from either side. This marks, by node, what
// lies below just one operand of some such product. The rest is shared by the sides already.
// Where there are very many products, it marks every node.
std::vector<uint8_t> one_sided_nodes(const Graph& graph, const Edges& roots, Meter& meter);

}  // namespace kc::cec
