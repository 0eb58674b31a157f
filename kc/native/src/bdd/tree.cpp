#include "bdd/tree.hpp"

#include <algorithm>

namespace kc {

using Id = Factored::Id;

namespace {

constexpr double kMinCubesToImprove = 2;  // cubes; no tree has fewer than a plain one of that many
constexpr uint64_t kStepsPerPlan = 8;

}  // namespace

// The reference lasts only until the next call.
TreePlanner::Plan& TreePlanner::plan(Edge f) {
  constexpr size_t kSpare = 1024;  // cofactors keep adding nodes
  assert(f < bdd_.edge_bound());
  if (f >= plans_.size()) plans_.resize(bdd_.edge_bound() + kSpare);
  return plans_[f];
}

// From the bottom up, so that each factor goes on top of the product so far.
Edge TreePlanner::product_of(const Edges& factors, Edge last) {
  Edge product = last;
  for (auto factor = factors.rbegin(); factor != factors.rend(); ++factor)
    product = bdd_.conjoin(*factor, product);
  return product;
}

// The head and the rest of f. The factors of f are those that its two branches share, and one more that holds
// everything else.
std::pair<Edge, Edge> TreePlanner::split(Edge f) {
  assert(!is_constant(f));
  const Var var = bdd_.top(f);
  Edge low = bdd_.low(f);
  Edge high = bdd_.high(f);
  if (low == kFalse) return {bdd_.of(literal(var)), high};
  if (high == kFalse) return {bdd_.of(literal(var, true)), low};
  if (const Plan& known = plan(f); known.head != kNone) return {known.head, known.rest};
  Edges shared, only_low, only_high;
  while (low != high && low != kTrue && high != kTrue) {
    meter_.tick(2);
    const auto [low_head, low_rest] = split(low);
    const auto [high_head, high_rest] = split(high);
    if (low_head == high_head) {
      shared.push_back(low_head);
      low = low_rest;
      high = high_rest;
    } else if (bdd_.level(low) <= bdd_.level(high)) {
      only_low.push_back(low_head);
      low = low_rest;
    } else {
      only_high.push_back(high_head);
      high = high_rest;
    }
  }
  Edge head = f;
  Edge rest = kTrue;
  if (low == high) {  // all that is left of the two is shared
    rest = low;
    low = high = kTrue;
  }
  if (rest != kTrue || !shared.empty()) {
    rest = product_of(shared, rest);
    low = product_of(only_low, low);
    high = product_of(only_high, high);
    head = bdd_.node(var, low, high);
  }
  plan(f).head = head;
  plan(f).rest = rest;
  return {head, rest};
}

Edges TreePlanner::factors(Edge f) {
  Edges heads;
  while (f != kTrue) {
    const auto [head, rest] = split(f);
    heads.push_back(head);
    f = rest;
  }
  meter_.tick(heads.size());
  return heads;
}

// The terms of a sum in their best order. Exchanging neighbours shows that g belongs before h when
// (cubes of not g, less one) / (cubes of g) is the smaller.
template <class Cost>
Edges TreePlanner::summands(Edge f, Cost&& cost) {
  std::vector<std::pair<double, Edge>> keyed;
  for (Edge absent : factors(negate(f))) {
    const double penalty = cost(absent) - 1;
    keyed.emplace_back(penalty / cost(negate(absent)), negate(absent));
  }
  std::sort(keyed.begin(), keyed.end());
  Edges terms;
  for (auto [key, term] : keyed) terms.push_back(term);
  return terms;
}

// The cubes of a product or a sum, given those of its operands; 0 for any other function.
template <class Cost>
double TreePlanner::combine(Edge f, Cost&& cost) {
  double cubes = 0;
  if (const auto [head, rest] = split(f); rest != kTrue) {
    cubes = cost(head);
    cubes *= cost(rest);
  } else if (is_product(negate(f))) {
    const Edges terms = summands(f, cost);
    for (auto term = terms.rbegin(); term != terms.rend(); ++term) {
      const double own = cost(*term);
      cubes = own + cost(negate(*term)) * cubes;
    }
  }
  return std::min(cubes, Factored::kSaturated);
}

double TreePlanner::estimate(Edge f) {
  if (is_constant(f)) return f == kTrue;
  if (const double known = plan(f).estimate; known >= 0) return known;
  meter_.tick(kStepsPerPlan);
  double cubes = combine(f, [this](Edge g) { return estimate(g); });
  const Var decision = cubes ? kNone : bdd_.top(f);
  if (!cubes) {
    cubes = estimate(bdd_.low(f));
    cubes = std::min(cubes + estimate(bdd_.high(f)), Factored::kSaturated);
  }
  Plan& fresh = plan(f);
  fresh.decision = decision;
  fresh.estimate = cubes;
  fresh.cubes = cubes;
  return cubes;
}

double TreePlanner::best_known(Edge f) {
  const double plain = estimate(f);
  return is_constant(f) ? plain : plan(f).cubes;
}

// The most promising decisions, best first, padded with kNone.
TreePlanner::Ranking TreePlanner::rank(Edge f) {
  if (const uint32_t known = plan(f).ranking; known != kNone) return rankings_[known];
  std::vector<std::tuple<double, uint32_t, Var>> scored;
  for (Var var : bdd_.support(f)) {
    double cubes = 0;
    for (bool sign : {true, false}) cubes += estimate(bdd_.cofactor(f, literal(var, sign)));
    scored.emplace_back(cubes, bdd_.level_of(var), var);
  }
  std::sort(scored.begin(), scored.end());
  Ranking ranking;
  for (size_t i = 0; i < kRanked; ++i) ranking[i] = i < scored.size() ? std::get<2>(scored[i]) : kNone;
  plan(f).ranking = rankings_.size();
  return rankings_.emplace_back(ranking);
}

// A plan only ever changes for a better one, so a round may be cut off anywhere.
double TreePlanner::improve(Edge f) {
  if (estimate(f) <= std::max(floor_, kMinCubesToImprove) || plan(f).round == round_) return best_known(f);
  meter_.tick(kStepsPerPlan);
  if (plan(f).decision == kNone) {
    const double cubes = combine(f, [this](Edge g) { return improve(g); });
    plan(f).cubes = cubes;
  } else {
    const Ranking ranking = rank(f);
    for (size_t i = 0; i < tried_ && ranking[i] != kNone; ++i) {
      double cubes = 0;
      for (bool sign : {true, false}) cubes += improve(bdd_.cofactor(f, literal(ranking[i], sign)));
      Plan& best = plan(f);
      if (cubes >= best.cubes) continue;
      best.cubes = cubes;
      best.decision = ranking[i];
    }
  }
  plan(f).round = round_;
  return plan(f).cubes;
}

// First the decisions with the most cubes below them, then all decisions, then alternatives to them.
void TreePlanner::refine(Edge f, uint64_t steps) {
  constexpr double kFloorDivisor = 8;  // each round then reaches about three levels deeper
  floor_ = estimate(f) / kFloorDivisor;
  auto run_round = [&] {
    ++round_;
    improve(f);
  };
  meter_.attempt(steps, [&] {
    tried_ = 1;
    while (floor_ > kMinCubesToImprove) {
      run_round();
      floor_ /= kFloorDivisor;
    }
    for (; tried_ <= kRanked; ++tried_) run_round();
  });
}

Id TreePlanner::emit_times(Edge f, Id other) {
  const bool is_literal = is_constant(bdd_.low(f)) && is_constant(bdd_.high(f));
  if (is_literal) return form_.guard(literal(bdd_.top(f), bdd_.low(f) == kTrue), other);
  return form_.product(emit(f), other);
}

// The plan for f as a node of the factored form.
Id TreePlanner::emit(Edge f) {
  if (is_constant(f)) return f == kTrue ? Factored::kUniverse : Factored::kEmpty;
  estimate(f);  // makes sure that there is a plan
  if (const Id known = plan(f).emitted; known != kNone) return known;
  Id node = Factored::kEmpty;
  if (const Var var = plan(f).decision; var != kNone) {
    for (Lit lit : {literal(var), literal(var, true)}) {
      const Id branch = emit(bdd_.cofactor(f, lit));
      node = form_.sum(node, form_.guard(lit, branch));
    }
  } else if (const auto [head, rest] = split(f); rest != kTrue) {
    node = emit_times(head, emit(rest));
  } else {
    assert(is_product(negate(f)));
    const Edges terms = summands(f, [this](Edge g) { return best_known(g); });
    for (auto term = terms.rbegin(); term != terms.rend(); ++term) {
      const Id later_terms = emit_times(negate(*term), node);
      node = form_.sum(emit(*term), later_terms);
    }
  }
  plan(f).emitted = node;
  return node;
}

Factored TreePlanner::factor(Edge f) { return form_.rooted_at(emit(f)); }

Cubes TreePlanner::list(Edge f) {
  constexpr double kStepsPerCube = 16;  // for all that is done with it later
  constexpr double kMaxSteps = 1e18;    // more than any allowance, and within 64 bits
  const Id node = emit(f);
  // Paid in advance, since the list may be far too long to make.
  meter_.tick(std::min(kMaxSteps, kStepsPerCube * form_.cubes(node)));
  return form_.list(node, 0, form_.cubes(node), meter_);
}

Factored factor_paths(const Bdd& bdd, Edge root, size_t width, Meter& meter) {
  Factored form(width);
  std::vector<Id> nodes(bdd.edge_bound(), kNone);
  nodes[kFalse] = Factored::kEmpty;
  nodes[kTrue] = Factored::kUniverse;
  auto visit = [&](auto& self, Edge f) -> Id {
    if (nodes[f] != kNone) return nodes[f];
    meter.tick();
    const Id low = form.guard(literal(bdd.top(f), true), self(self, bdd.low(f)));
    const Id high = form.guard(literal(bdd.top(f)), self(self, bdd.high(f)));
    nodes[f] = form.sum(low, high);
    return nodes[f];
  };
  return form.rooted_at(visit(visit, root));
}

}  // namespace kc
