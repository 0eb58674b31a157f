// The values of a graph's nodes at many points at once, a bit for each.
#pragma once

#include "logic/graph.hpp"

namespace kc::cec {

using Point = std::vector<uint8_t>;  // a value for each input

// What is simulated at a time. It fills a line of the cache.
struct alignas(64) Block {
  static constexpr size_t kWords = 8;
  static constexpr size_t kPoints = 64 * kWords;

  Word words[kWords];

  static Block all(bool value) {
    Block block;
    for (Word& word : block.words) word = -Word{value};
    return block;
  }
  static Block uniform(Random& random) {
    Block block;
    for (Word& word : block.words) word = random.next();
    return block;
  }
  bool at(size_t point) const { return words[point / 64] >> point % 64 & 1; }
  void flip(size_t point) { words[point / 64] ^= Word{1} << point % 64; }
  void set(size_t point, bool value) {
    if (at(point) != value) flip(point);
  }
  Block flipped_if(bool flip) const {
    Block block = *this;
    for (Word& word : block.words) word ^= -Word{flip};
    return block;
  }
  Block operator~() const { return flipped_if(true); }
  Block operator&(const Block& other) const {
    Block block = *this;
    for (size_t k = 0; k < kWords; ++k) block.words[k] &= other.words[k];
    return block;
  }
  Block operator|(const Block& other) const { return ~(~*this & ~other); }
  // The first point at which this differs from `other`, or kNone.
  uint32_t first_difference(const Block& other) const {
    for (size_t k = 0; k < kWords; ++k)
      if (const Word differs = words[k] ^ other.words[k]) return 64 * k + lowest_bit(differs);
    return kNone;
  }
  uint32_t first_one() const { return first_difference(all(false)); }
};
using Blocks = std::vector<Block>;

class Simulation {
 public:
  explicit Simulation(const Graph& graph) : graph_(graph), values_(graph.nodes(), Block::all(false)) {}

  Block& input(size_t index) { return values_[1 + index]; }
  void run();
  void run(const Blocks& inputs);

  Block value(Edge edge) const { return values_[var_of(edge)].flipped_if(is_negated(edge)); }
  Point point(size_t index) const;

 private:
  const Graph& graph_;
  Blocks values_;
};

// Whether the edges of two graphs are equal at these points. For asserts on a graph that replaces another.
bool agree_at(const Blocks& inputs, const Graph& a, const Edges& in_a, const Graph& b, const Edges& in_b);

// Each node's value at one point.
std::vector<uint8_t> values_at(const Graph& graph, const Point& point);

}  // namespace kc::cec
