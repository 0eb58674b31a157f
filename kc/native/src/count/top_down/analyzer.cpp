#include "count/top_down/analyzer.hpp"

namespace kc {

ComponentAnalyzer::ComponentAnalyzer(const ClauseStore& store, Path& path)
    : store_(store),
      path_(path),
      stack_(indices(store.variables())),
      open_(1 + store.size()),
      free_lits_(store.formula().literals() + 1),
      place_(store.size()),
      uses_(2 * store.variables()),
      owned_(store.variables()),
      parents_(store.variables()),
      group_of_(store.variables()) {
  for (uint32_t index = 0; index < store.size(); ++index) stack_.push_back(2 * index);
  stack_size_ = stack_.size();
}

ComponentAnalyzer::Component ComponentAnalyzer::whole() const {
  return {0, uint32_t(store_.variables()), uint32_t(store_.size())};
}

Span ComponentAnalyzer::variables_of(const Component& component) const {
  const uint32_t* start = stack_.data() + component.start;
  return {start, start + component.variables};
}

Span ComponentAnalyzer::clauses_of(const Component& component) const {
  const uint32_t* start = variables_of(component).end();
  return {start, start + component.clauses};
}

Span ComponentAnalyzer::free_lits_of(size_t open) const {
  return {&free_lits_[open_[open - 1].end], &free_lits_[open_[open].end]};
}

// The variables, and the clauses that have lost a literal. Any other clause is in the component exactly if
// all its variables are. Runs of consecutive variables are common, so each is written as a gap and a length.
void ComponentAnalyzer::append_key(const Component& component, std::string& key) const {
  constexpr size_t kMaxBytesPerNumber = 5;
  const size_t before = key.size();
  key.resize(before + kMaxBytesPerNumber * (1 + 2 * component.variables + component.clauses));
  char* out = write_leb128(component.variables, &key[before]);
  const Span variables = variables_of(component);
  uint32_t previous = 0;
  for (const Var* run = variables.begin(); run != variables.end();) {
    const Var* end = run + 1;
    while (end != variables.end() && *end == end[-1] + 1) ++end;
    const bool is_long = end - run > 1;
    out = write_leb128(2 * (*run - previous) + is_long, out);
    if (is_long) out = write_leb128(end - run, out);
    previous = end[-1];
    run = end;
  }
  previous = 0;
  for (uint32_t entry : clauses_of(component)) {
    if (!(entry & kShortened)) continue;
    out = write_leb128(entry / 2 - previous, out);
    previous = entry / 2;
  }
  key.resize(out - key.data());
}

void ComponentAnalyzer::split(const Component& parent, std::vector<Component>& components, Meter& meter) {
  const size_t most_needed = stack_size_ + parent.variables + parent.clauses;
  if (stack_.size() < most_needed) stack_.resize(2 * most_needed);
  for (Var var : variables_of(parent)) {
    uses_[literal(var)] = uses_[literal(var, true)] = owned_[var] = 0;
    parents_[var] = var;
    group_of_[var] = kNone;
  }
  find_open_clauses(parent);
  drop_unneeded(parent, meter);
  join_variables();
  distribute(parent, components);
  meter.tick(parent.variables + parent.clauses + open_[open_size_ - 1].end / 2);
}

void ComponentAnalyzer::find_open_clauses(const Component& parent) {
  const Solver& solver = path_.solver();
  Lit* const first = free_lits_.data();
  Lit* next = first;
  size_t size = 1;
  for (uint32_t entry : clauses_of(parent)) {
    const uint32_t index = entry / 2;
    const Span clause = store_.clause(index);
    Lit* end = next;
    bool is_satisfied = false;
    for (Lit lit : clause) {  // without branches, which could not be predicted
      is_satisfied |= solver.is_true(lit);
      *end = lit;
      end += !solver.is_false(lit);
    }
    if (is_satisfied) continue;
    assert(end - next >= 2);
    const bool is_shortened = size_t(end - next) < clause.size();
    for (; next != end; ++next) ++uses_[*next];
    if (const Var owner = store_.owner(index); owner != kNone) ++owned_[owner];
    place_[index] = size;
    open_[size++] = {2 * index + is_shortened, uint32_t(end - first)};
  }
  open_size_ = size;
}

bool ComponentAnalyzer::is_unneeded(Var var) const {
  if (store_.role(var) == Role::kCounted) return false;
  const uint32_t positive = uses_[literal(var)];
  const uint32_t negative = uses_[literal(var, true)];
  const bool is_needless = positive == 0 || negative == 0 || positive + negative == owned_[var];
  return is_needless && path_.solver().is_free(var) && !path_.is_dropped(var);
}

void ComponentAnalyzer::drop_unneeded(const Component& parent, Meter& meter) {
  auto consider = [&](Var var) {
    if (!is_unneeded(var)) return;
    path_.drop(var);
    unneeded_.push_back(var);
  };
  for (Var var : variables_of(parent)) consider(var);
  while (!unneeded_.empty()) {
    const Var var = unneeded_.back();
    unneeded_.pop_back();
    for (Lit own : {literal(var), literal(var, true)}) {
      if (uses_[own] == 0) continue;
      meter.tick(store_.occurrences(own).size());
      for (uint32_t index : store_.occurrences(own)) {
        const uint32_t place = place_[index];
        const bool is_open = 0 < place && place < open_size_ && open_[place].entry / 2 == index;
        if (!is_open) continue;
        open_[place].entry = kNone;
        if (const Var owner = store_.owner(index); owner != kNone) --owned_[owner];
        for (Lit lit : free_lits_of(place)) --uses_[lit];
        for (Lit lit : free_lits_of(place)) consider(var_of(lit));
      }
    }
  }
}

// The least variable of a set represents it, which keeps the trees flat.
void ComponentAnalyzer::join_variables() {
  for (size_t place = 1; place < open_size_; ++place) {
    if (open_[place].entry == kNone) continue;
    const Span lits = free_lits_of(place);
    Var joined = find_root(parents_, var_of(*lits.begin()));
    for (const Lit* lit = lits.begin() + 1; lit != lits.end(); ++lit) {
      if (parents_[var_of(*lit)] == joined) continue;
      const Var other = find_root(parents_, var_of(*lit));
      parents_[std::max(joined, other)] = std::min(joined, other);
      joined = std::min(joined, other);
    }
  }
}

// A counting sort of the variables and the clauses into their groups. It also chooses each one's decision, by
// Sang, Beame and Kautz's VSADS plus the decomposition's priority, as in Korhonen and Järvisalo's
// sharpSAT-TD.
void ComponentAnalyzer::distribute(const Component& parent, std::vector<Component>& components) {
  constexpr float kActivityWeight = 10;  // clauses that a recent conflict is worth, as in sharpSAT
  const Solver& solver = path_.solver();
  groups_.clear();
  settled_.fixed.clear();
  settled_.free.clear();
  for (Var var : variables_of(parent)) {
    const Role role = store_.role(var);
    const uint32_t uses = uses_[literal(var)] + uses_[literal(var, true)];
    if (uses == 0) {
      if (role != Role::kCounted) continue;
      if (solver.is_free(var))
        settled_.free.push_back(var);
      else
        settled_.fixed.push_back(literal(var, solver.is_false(literal(var))));
      continue;
    }
    if (parents_[var] == var) {
      group_of_[var] = groups_.size();
      groups_.emplace_back();
    } else {
      assert(parents_[var] < var);
      group_of_[var] = group_of_[parents_[var]];
    }
    Group& group = groups_[group_of_[var]];
    ++group.component.variables;
    group.is_counted |= role == Role::kCounted;
    if (role == Role::kHidden) continue;
    const float score = uses + kActivityWeight * solver.activity(var) + store_.priority(var);
    if (group.component.decision != kNone && score <= group.best_score) continue;
    group.component.decision = var;
    group.best_score = score;
  }

  auto group_of_clause = [&](size_t place) -> Group& {
    return groups_[group_of_[var_of(*free_lits_of(place).begin())]];
  };
  for (size_t place = 1; place < open_size_; ++place)
    if (open_[place].entry != kNone) ++group_of_clause(place).component.clauses;
  for (Group& group : groups_) {
    group.component.start = group.next_variable = stack_size_;
    group.next_clause = stack_size_ + group.component.variables;
    stack_size_ = group.next_clause + group.component.clauses;
    if (group.is_counted) components.push_back(group.component);
  }
  for (Var var : variables_of(parent))
    if (group_of_[var] != kNone) stack_[groups_[group_of_[var]].next_variable++] = var;
  for (size_t place = 1; place < open_size_; ++place)
    if (open_[place].entry != kNone) stack_[group_of_clause(place).next_clause++] = open_[place].entry;
}

}  // namespace kc
