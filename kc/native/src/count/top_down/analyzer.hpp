// Finds what the path leaves of a component, and splits that into components that share no variable.
//
// On the way it drops each gate that no open clause needs any more, and each pure literal that is not
// counted. This is a cheap form of the dynamic blocked clause elimination of Lagniez, Marquis and Biere. In a
// circuit it cuts away all the logic that a decision has made irrelevant, and so exposes its independent
// modules.
#pragma once

#include <string>

#include "count/top_down/path.hpp"

namespace kc {

class ComponentAnalyzer {
 public:
  // Places in the analyzer's stack, where the variables and then the clauses lie, each in ascending order.
  struct Component {
    size_t start = 0;
    uint32_t variables = 0;
    uint32_t clauses = 0;
    Var decision = kNone;  // kNone if it has no counted variable
  };

  // The last split's outcome beside its components. Both are of counted variables only.
  struct Settled {
    Lits fixed;
    std::vector<Var> free;
  };

  ComponentAnalyzer(const ClauseStore& store, Path& path);

  Component whole() const;
  // Appends the components that have a counted variable. The others count 1, since the path has a model.
  void split(const Component& parent, std::vector<Component>& components, Meter& meter);
  const Settled& settled() const { return settled_; }

  Span variables_of(const Component& component) const;
  // Appends bytes that determine the component's clauses.
  void append_key(const Component& component, std::string& key) const;

  size_t stack_size() const { return stack_size_; }
  void release_to(size_t size) { stack_size_ = size; }

 private:
  // On the stack, a clause is twice its index, plus one if it has lost a literal.
  static constexpr uint32_t kShortened = 1;

  struct Open {
    uint32_t entry;
    uint32_t end;  // of its free literals in `free_lits_`
  };

  Span clauses_of(const Component& component) const;
  void find_open_clauses(const Component& parent);
  void drop_unneeded(const Component& parent, Meter& meter);
  bool is_unneeded(Var var) const;
  void join_variables();
  void distribute(const Component& parent, std::vector<Component>& components);
  Span free_lits_of(size_t open) const;

  const ClauseStore& store_;
  Path& path_;
  std::vector<uint32_t> stack_;
  size_t stack_size_ = 0;
  Settled settled_;

  std::vector<Open> open_;  // the clauses that are not yet satisfied, after one that marks the start
  size_t open_size_ = 0;
  Lits free_lits_;
  std::vector<uint32_t> place_;  // by clause: where it is in `open_`, if it is
  std::vector<uint32_t> uses_;   // by literal: in open clauses
  std::vector<uint32_t> owned_;  // by variable: the open clauses that it owns
  std::vector<Var> unneeded_;
  std::vector<Var> parents_;  // a union-find forest over the variables

  struct Group {
    Component component;
    bool is_counted = false;
    float best_score = 0;
    size_t next_variable = 0;
    size_t next_clause = 0;
  };
  std::vector<Group> groups_;
  std::vector<uint32_t> group_of_;  // by variable
};

}  // namespace kc
