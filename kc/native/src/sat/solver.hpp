// The CDCL solver of the engines and the counters. It is also the dual method's P and N.
//
// Level k of the trail belongs to assumption k, even if that was true already. A call keeps the levels
// that it shares with the call before, so a run of similar queries propagates only what differs.
#pragma once

#include <functional>

#include "base/budget.hpp"
#include "logic/circuit.hpp"
#include "sat/heap.hpp"

namespace kc {

enum class Answer { kSat, kUnsat, kUndecided };

class Solver {
 public:
  static constexpr uint64_t kNoLimit = ~uint64_t{0};

  // Variables below `relevant` are decided first. No clause may name a variable twice.
  Solver(Cnf cnf, size_t relevant, Meter& meter);

  void use(Meter& meter) { meter_ = &meter; }

  bool is_true(Lit lit) const { return truth_[lit]; }
  bool is_false(Lit lit) const { return truth_[negate(lit)]; }
  bool is_free(Var var) const { return !truth_[literal(var)] && !truth_[literal(var, true)]; }
  const Lits& trail() const { return trail_; }
  size_t depth() const { return starts_.size(); }
  // Where on the trail the decision of a level is.
  size_t start_of(size_t level) const {
    assert(0 < level && level <= depth());
    return starts_[level - 1];
  }

  // Starts the variable of `lit` with this activity, and with the sign of `lit`.
  void favour(Lit lit, double activity);

  // Propagates the assumptions, and nothing more. False if that ends in a conflict.
  bool assume(const Lits& assumptions);
  Answer solve(const Lits& assumptions, uint64_t conflicts = kNoLimit);
  // Searches on from the trail as it stands. It answers kSat early if `suffices` says so before a decision.
  Answer resume(const std::function<bool()>& suffices = {}, uint64_t conflicts = kNoLimit);
  // After a conflict under assumptions: those that the conflict needs, in the order they were given.
  const Lits& core() const { return core_; }

  // For a caller that walks a tree of assumptions, and may take the decisions itself.
  void push_assumption(Lit lit) { assumptions_.push_back(lit); }
  void keep_assumptions(size_t count);  // drops the later ones, and all decisions
  size_t assumptions() const { return assumptions_.size(); }
  // Like `resume`, but it learns from a conflict among the assumptions too, and leaves no core. It answers
  // kSat once `decide` has no literal to give. Without `decide` it only propagates.
  Answer search(const std::function<Lit()>& decide, uint64_t conflicts = kNoLimit);
  // The most active free variable, with the sign that it had last. kNone if none of the scope is free.
  Lit next_decision();
  // Confines the decisions to these variables. At first the scope is all of them.
  void set_scope(const Var* begin, const Var* end) { heap_.set_scope(begin, end); }
  void set_phase(Lit lit) { phase_[var_of(lit)] = is_negated(lit); }
  double activity(Var var) const { return heap_.activity(var); }
  uint64_t conflicts() const { return conflicts_; }

  // Adds a permanent clause. It may be falsified by the trail, and is then analysed as a conflict.
  void add(Lits clause);
  // Flips the last decision that the falsified `clause` rests on. The clause is not added: its resolvent
  // is the reason of the flipped literal, and leaves with it. False if it rests on assumptions alone.
  bool flip(const Lits& clause);

 private:
  // Glue is Audemard and Simon's literal block distance. A clause with no more than this is kept for good.
  static constexpr uint32_t kKeptGlue = 2;
  // Learned clauses before the first reduction, and how many more each reduction allows.
  static constexpr size_t kFirstLearnedLimit = 2000;
  static constexpr size_t kLearnedLimitGrowth = 100;

  using Ref = uint32_t;
  struct Clause {
    Lits lits;            // the first two are watched; a reason implies one of those
    uint32_t glue = 0;    // the levels that it spanned when learned; 0 if it must never be deleted
    uint32_t resume = 2;  // where the last search for a watch ended
    bool used = false;    // in a conflict since the last reduction
  };
  struct Watch {
    Lit blocker;  // another literal of the clause; while that is true, the clause is not visited
    Ref ref : 31;
    bool binary : 1;
  };

  uint32_t level(Lit lit) const { return levels_[var_of(lit)]; }
  void assign(Lit lit, Ref reason);
  void open_level() { starts_.push_back(trail_.size()); }
  void backtrack(size_t level);
  Ref store(Lits lits, uint32_t glue);
  Ref attach(Lits lits, uint32_t glue);
  Ref propagate();
  bool find_watch(Clause& clause, Lit other, Lit falsified);
  void replace_assumptions(const Lits& assumptions);
  bool restore_assumptions();
  void restart();
  template <class Decide>
  Answer run(Decide&& decide, bool finds_core, uint64_t conflicts);

  // analyze.cpp
  void learn(Ref conflict);
  void minimize(Lits& learned);
  void find_core(const Lits& falsified);
  void reduce();

  Meter* meter_;
  std::vector<Clause> clauses_;
  std::vector<Ref> free_refs_;
  std::vector<std::vector<Watch>> watches_;  // by the literal that is watched
  std::vector<uint8_t> truth_, phase_;
  std::vector<uint32_t> levels_, starts_;
  std::vector<Ref> reasons_;
  std::vector<Ref> flips_;  // the reasons of flipped literals, in trail order
  Lits trail_, assumptions_, core_;
  size_t propagated_ = 0;  // literals of the trail
  size_t deletable_ = 0;   // learned clauses
  size_t max_deletable_ = kFirstLearnedLimit;
  uint64_t conflicts_ = 0;
  bool refuted_ = false;  // without any assumption
  DecisionHeap heap_;
  Marks seen_;
};

}  // namespace kc
