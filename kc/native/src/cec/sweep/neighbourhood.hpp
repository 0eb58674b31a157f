// The nodes just below a gate, hashed into a few words. Gates whose neighbourhoods overlap have fanin in
// common, so if they are equal, a short proof is likely.
#pragma once

#include <bitset>

#include "logic/graph.hpp"

namespace kc::cec {

class Neighbourhood {
 public:
  Neighbourhood(const Graph& graph, Edge top) {
    Var reached[kNodes + 1] = {var_of(top)};  // breadth first; the last gate may add two
    insert(reached[0]);
    size_t size = 1;
    for (size_t at = 0; at < size && size < kNodes; ++at) {
      if (!graph.is_gate(literal(reached[at]))) continue;
      for (Edge operand : graph.operands(literal(reached[at])))
        if (insert(var_of(operand))) reached[size++] = var_of(operand);
    }
  }

  size_t overlap(const Neighbourhood& other) const { return (bits_ & other.bits_).count(); }

 private:
  static constexpr size_t kNodes = 32;  // about four levels, which reach below most local rewriting
  static constexpr size_t kBits = 512;  // so that two neighbourhoods share about two by chance

  // Says whether the node's bit is new.
  bool insert(Var node) {
    auto bit = bits_[scramble(node) % kBits];
    const bool is_new = !bit;
    bit = true;
    return is_new;
  }

  std::bitset<kBits> bits_;
};

}  // namespace kc::cec
