// A DSOP in factored form: sums of disjoint nodes, and products of nodes that share no variable, which is
// a d-DNNF. Equal nodes are shared, so it can be exponentially smaller than its list of cubes.
#pragma once

#include "base/budget.hpp"
#include "logic/cubes.hpp"

namespace kc {

class Factored {
 public:
  using Id = uint32_t;
  enum Kind : uint32_t { kGuard, kSum, kProduct };  // a guard is a literal times a node
  struct Node {
    Kind kind;
    uint32_t first;  // a guard's literal, or else a node
    Id second;

    bool operator==(const Node& other) const {
      return kind == other.kind && first == other.first && second == other.second;
    }
  };

  static constexpr Id kEmpty = 0, kUniverse = 1;
  static constexpr Id kFirstNode = 2;          // from here on, each follows its operands
  static constexpr double kSaturated = 1e300;  // where counts of cubes saturate

  explicit Factored(size_t width) : width_(width), nodes_(kFirstNode), cubes_{0, 1} {}

  Id guard(Lit lit, Id node);
  Id sum(Id a, Id b);
  Id product(Id a, Id b);
  Id add(Node node);  // as it is; no operand may be kEmpty
  double cubes(Id node) const { return cubes_[node]; }
  // Only what `root` uses, with that as the root.
  Factored rooted_at(Id root) const;

  size_t width() const { return width_; }
  Id root() const { return root_; }
  size_t size() const { return nodes_.size(); }  // with the two constants
  const Node& operator[](Id id) const { return nodes_[id]; }
  bool is(Id id, Kind kind) const { return id >= kFirstNode && nodes_[id].kind == kind; }
  // Those that it mentions, in the order of their first guards.
  std::vector<Var> variables() const;
  // For each node, the last one that has it as an operand. The root has kNone.
  std::vector<Id> last_uses() const;
  // The node's cubes from number `start` on, `count` of them at most. Needs start + count < 2^53.
  Cubes list(Id node, uint64_t start, size_t count, Meter& meter) const;

  // The root and the nodes as little-endian words. Checkpoints hold these bytes, so the layout is fixed.
  std::string bytes() const;
  static Factored from_bytes(size_t width, std::string_view bytes);

 private:
  bool is_well_formed(Node node) const;

  size_t width_;
  Id root_ = kEmpty;
  std::vector<Node> nodes_;
  std::vector<double> cubes_;
};

}  // namespace kc
