// Functions of at most six variables, as truth tables in one word.
#pragma once

#include "logic/graph.hpp"

namespace kc::cec {

constexpr size_t kTableVariables = 6;
constexpr Word kVariableTable[kTableVariables] = {0xaaaaaaaaaaaaaaaa, 0xcccccccccccccccc, 0xf0f0f0f0f0f0f0f0,
                                                  0xff00ff00ff00ff00, 0xffff0000ffff0000, 0xffffffff00000000};

using Variables = std::array<Edge, kTableVariables>;  // the edge that each stands for

// Adds few gates that compute `table` to the graph.
Edge build_table(Graph& graph, Word table, const Variables& variables);

}  // namespace kc::cec
