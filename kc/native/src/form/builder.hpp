// Makes factored forms out of others. It hash-conses: a node that is asked for twice exists once.
#pragma once

#include "logic/factored.hpp"
#include "logic/graph.hpp"

namespace kc {

class FormBuilder {
 public:
  using Id = Factored::Id;

  explicit FormBuilder(size_t width) : form_(width), table_(16, kNone) {}

  // These do not check that the operands are disjoint, or independent.
  Id guard(Lit lit, Id node);
  Id sum(Id a, Id b);
  Id product(Id a, Id b);
  Id either(Var var);              // the sum of its two literals, which `sum` would reduce to 1
  Id intern(Factored::Node node);  // just this node, with no reduction at all

  // Copies the root of `other` in. Each of its variables has an image, which is written as an edge of a
  // Graph: a constant, or a literal of a variable that is no other's image.
  Id graft(const Factored& other, const Edges& images, Meter& meter);

  const Factored& nodes() const { return form_; }  // all of them, with no root

 private:
  bool is_guard(Id id) const { return form_.is(id, Factored::kGuard); }
  uint32_t& slot(Factored::Node node);

  Factored form_;
  std::vector<Id> table_;  // open addressing
};

// The function of `form` in `graph`, with an edge standing for each variable.
Edge add_form(Graph& graph, const Factored& form, const Edges& variables, Meter& meter);

}  // namespace kc
