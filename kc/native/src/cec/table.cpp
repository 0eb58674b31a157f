// A disjoint-support decomposition (Bertacco and Damiani) takes gates off the top and the bottom of a
// function for as long as it can. What is left is split by Shannon's expansion.
#include "cec/table.hpp"

#include <algorithm>
#include <optional>

namespace kc::cec {
namespace {

constexpr Word kOnes = ~Word{0};

Word cofactor(Word table, size_t variable, bool value) {
  const size_t shift = size_t{1} << variable;
  const Word half = (value ? table >> shift : table) & ~kVariableTable[variable];
  return half | half << shift;
}

bool depends(Word table, size_t variable) {
  return cofactor(table, variable, false) != cofactor(table, variable, true);
}

size_t support_size(Word table) {
  size_t size = 0;
  for (size_t variable = 0; variable < kTableVariables; ++variable) size += depends(table, variable);
  return size;
}

// Operands in one order and without signs, so that equal XORs are the same gates.
Edge differ(Graph& graph, Edge a, Edge b) {
  const auto [low, high] = std::minmax({literal(var_of(a)), literal(var_of(b))});
  return graph.choose(low, negate(high), high) ^ is_negated(a) ^ is_negated(b);
}

// If the function is an AND, OR or XOR of one variable and the rest.
std::optional<Edge> with_top_gate(Graph& graph, Word table, const Variables& variables) {
  for (size_t k = kTableVariables; k-- > 0;) {
    const Word halves[] = {cofactor(table, k, false), cofactor(table, k, true)};
    if (halves[0] == ~halves[1]) return differ(graph, variables[k], build_table(graph, halves[0], variables));
    for (bool value : {false, true}) {
      if (halves[value] != 0 && halves[value] != kOnes) continue;
      const Edge rest = build_table(graph, halves[!value], variables);
      const Edge has_value = variables[k] ^ !value;
      return halves[value] ? graph.disjoin(has_value, rest) : graph.conjoin(negate(has_value), rest);
    }
  }
  return {};
}

// If the variables i and j matter only through one gate. That gate then takes the place of i.
std::optional<Edge> with_bottom_gate(Graph& graph, Word table, Variables variables, size_t i, size_t j) {
  Word quarters[4];  // bit 0 of the index is the value of i, and bit 1 that of j
  for (int at = 0; at < 4; ++at) quarters[at] = cofactor(cofactor(table, i, at & 1), j, at >> 1);
  auto through = [&](Edge gate, Word if_one, Word if_zero) {
    variables[i] = gate;
    return build_table(graph, (if_one & kVariableTable[i]) | (if_zero & ~kVariableTable[i]), variables);
  };
  if (quarters[0] == quarters[3] && quarters[1] == quarters[2])
    return through(differ(graph, variables[i], variables[j]), quarters[1], quarters[0]);
  for (int odd = 0; odd < 4; ++odd) {
    if (quarters[odd ^ 1] != quarters[odd ^ 2] || quarters[odd ^ 1] != quarters[odd ^ 3]) continue;
    const Edge gate = graph.conjoin(variables[i] ^ !(odd & 1), variables[j] ^ !(odd >> 1));
    return through(gate, quarters[odd], quarters[odd ^ 1]);
  }
  return {};
}

// The variable whose cofactors depend on the fewest others.
size_t best_split(Word table) {
  size_t best = 0;
  size_t least = 2 * kTableVariables;
  for (size_t k = 0; k < kTableVariables; ++k) {
    const size_t left = support_size(cofactor(table, k, false)) + support_size(cofactor(table, k, true));
    if (!depends(table, k) || left >= least) continue;
    best = k;
    least = left;
  }
  return best;
}

}  // namespace

Edge build_table(Graph& graph, Word table, const Variables& variables) {
  if (table & 1) return negate(build_table(graph, ~table, variables));  // so that opposites share their gates
  if (table == 0) return kFalse;
  if (const auto edge = with_top_gate(graph, table, variables)) return *edge;
  for (size_t j = 1; j < kTableVariables; ++j)
    for (size_t i = 0; i < j; ++i)
      if (depends(table, i) && depends(table, j))
        if (const auto edge = with_bottom_gate(graph, table, variables, i, j)) return *edge;
  const size_t k = best_split(table);
  const Edge otherwise = build_table(graph, cofactor(table, k, false), variables);
  const Edge then = build_table(graph, cofactor(table, k, true), variables);
  return graph.choose(variables[k], then, otherwise);
}

}  // namespace kc::cec
