// What a PLA must do. Each output has an on-set, which its rows must cover, and an off-set, which they must
// not touch. Both are read-only copies of the output's BDDs, so each output keeps the variable order that
// suits it, and every query is a walk that builds nothing. A sparse set is also kept as a list of paths.
#pragma once

#include <optional>

#include "bdd/diagram.hpp"
#include "twolevel/paths.hpp"

namespace kc {

class Specification {
 public:
  explicit Specification(size_t inputs) : shape_{inputs, 0}, nodes_(2) {}

  // The diagram's variable v is the input columns[v].
  void add_output(const Diagram& diagram, const std::vector<Var>& columns);
  // From now on the output is its complement, with the same don't-cares.
  void complement(uint32_t output) { std::swap(outputs_[output].on, outputs_[output].off); }
  void use(Meter& meter) { meter_ = &meter; }

  Shape shape() const { return shape_; }
  bool has_dont_cares() const { return has_dont_cares_; }
  bool has_dont_cares(uint32_t output) const { return outputs_[output].has_dont_cares; }

  bool meets_on(uint32_t output, const Bits& cube) { return meets(outputs_[output].on, cube); }
  bool meets_off(uint32_t output, const Bits& cube) { return meets(outputs_[output].off, cube); }
  // If the cube meets the set, these add literals until it lies inside, and return true.
  bool narrow_to_on(uint32_t output, Bits& cube) { return narrow(outputs_[output].on, cube); }
  bool narrow_to_off(uint32_t output, Bits& cube) { return narrow(outputs_[output].off, cube); }

  bool is_implicant(const Bits& cube, const Bits& outputs);
  Bits outputs_allowing(const Bits& cube);
  // Takes from an implicant the outputs for which it holds only don't-cares. Says whether any is left.
  bool drop_dont_care_outputs(Row& row);

  // Disjoint rows from a greedy decision tree for each output. Nothing, unless all list just a few points.
  std::optional<Rows> induced_rows();

  // The minimal sets of literals that must be flipped to get from `point` into the output's off-set, of
  // those that avoid `fixed`. They are the rows of Espresso's blocking matrix. Nothing, if there are more
  // than `limit`.
  std::optional<std::vector<Bits>> blocking_sets(uint32_t output, const Bits& point, const Bits& fixed,
                                                 size_t limit);

 private:
  using Id = uint32_t;  // of a node; kFalse and kTrue stand for themselves
  struct Node {
    Var var;
    std::array<Id, 2> branches;  // where the variable is true, and where it is false
  };
  struct Set {
    Id root;
    std::optional<Paths> paths;  // where they are far fewer than the nodes
  };
  struct Output {
    Set on, off;
    bool has_dont_cares;
  };
  class BlockingSets;

  Set copy_of(const Bdd& bdd, Edge f, const std::vector<Var>& columns);
  void list_paths(Id id, Bits& path, std::vector<Bits>& paths) const;
  Id follow(Id id, const Bits& cube);
  bool reaches_true(Id id, const Bits& cube, Bits* path);
  bool meets(const Set& set, const Bits& cube, Bits* path = nullptr);
  bool narrow(const Set& set, Bits& cube) { return meets(set, cube, &cube); }

  Shape shape_;
  std::vector<Node> nodes_;
  std::vector<Output> outputs_;
  bool has_dont_cares_ = false;
  Marks visited_;
  uint64_t walked_ = 0;  // nodes, in the walk that is under way
  Meter* meter_ = nullptr;
};

}  // namespace kc
