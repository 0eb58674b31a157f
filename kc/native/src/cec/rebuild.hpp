// Smaller graphs with the same inputs. The roots keep their functions, and their edges are changed to fit.
#pragma once

#include "base/budget.hpp"
#include "logic/graph.hpp"

namespace kc::cec {

// Without the gates that no root depends on.
Graph pruned(const Graph& graph, Edges& roots);

// A mapped netlist comes as lookup tables, each a sum of up to 32 products. That hides their XORs and
// multiplexers from the solver, and their inner gates from the sweep. This builds such sums anew.
Graph with_luts_decomposed(const Graph& graph, Edges& roots, Meter& meter);

}  // namespace kc::cec
