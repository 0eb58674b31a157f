#include "cec/simulate/simulation.hpp"

#include <algorithm>

namespace kc::cec {
namespace {

// Inlined into each caller, so that it is compiled for that one's instructions.
__attribute__((always_inline)) inline void run_gates(const Graph& graph, Block* values) {
  Block* gate = values + 1 + graph.inputs();
  for (const auto& [a, b] : graph.gates()) {
    const Word* __restrict left = values[var_of(a)].words;
    const Word* __restrict right = values[var_of(b)].words;
    Word* __restrict out = gate++->words;
    const Word left_sign = -Word{is_negated(a)};
    const Word right_sign = -Word{is_negated(b)};
    using Vector = Word __attribute__((vector_size(32), may_alias));
    for (size_t k = 0; k < Block::kWords; k += sizeof(Vector) / sizeof(Word))
      *(Vector*)(out + k) =
          (*(const Vector*)(left + k) ^ left_sign) & (*(const Vector*)(right + k) ^ right_sign);
  }
}

#ifdef __x86_64__
__attribute__((target("avx2"))) void run_gates_with_avx2(const Graph& graph, Block* values) {
  run_gates(graph, values);
}
#endif

}  // namespace

void Simulation::run() {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return run_gates_with_avx2(graph_, values_.data());
#endif
  run_gates(graph_, values_.data());
}

void Simulation::run(const Blocks& inputs) {
  assert(inputs.size() == graph_.inputs());
  std::copy(inputs.begin(), inputs.end(), values_.begin() + 1);
  run();
}

Point Simulation::point(size_t index) const {
  Point point(graph_.inputs());
  for (size_t k = 0; k < point.size(); ++k) point[k] = values_[1 + k].at(index);
  return point;
}

bool agree_at(const Blocks& inputs, const Graph& a, const Edges& in_a, const Graph& b, const Edges& in_b) {
  Simulation first(a), second(b);
  first.run(inputs);
  second.run(inputs);
  auto agree = [&](Edge x, Edge y) { return first.value(x).first_difference(second.value(y)) == kNone; };
  return std::equal(in_a.begin(), in_a.end(), in_b.begin(), in_b.end(), agree);
}

std::vector<uint8_t> values_at(const Graph& graph, const Point& point) {
  assert(point.size() == graph.inputs());
  std::vector<uint8_t> values(1 + point.size());
  std::copy(point.begin(), point.end(), values.begin() + 1);
  auto value = [&](Edge edge) { return values[var_of(edge)] ^ is_negated(edge); };
  for (const auto& [a, b] : graph.gates()) values.push_back(value(a) & value(b));
  return values;
}

}  // namespace kc::cec
