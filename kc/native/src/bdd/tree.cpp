#include "bdd/tree.hpp"

#include <algorithm>

namespace kc {

using Id = Factored::Id;

// The reference lasts only until the next call.
Planner::Plan& Planner::plan(Edge f) {
  if (f >= plans_.size()) plans_.resize(bdd_.edge_bound() + 1024);
  return plans_[f];
}

// The factors of f are those that its two branches share, and one more that holds everything else.
std::pair<Edge, Edge> Planner::split(Edge f) {
  const Var var = bdd_.top(f);
  Edge low = bdd_.low(f), high = bdd_.high(f);
  if (low == kFalse || high == kFalse) return {bdd_.of(literal(var, high == kFalse)), low | high};
  if (const Plan& known = plan(f); known.head != kNone) return {known.head, known.rest};
  Edges shared, only_low, only_high;
  while (low != high && low != kTrue && high != kTrue) {
    meter_.tick(2);
    const auto [low_head, low_rest] = split(low);
    const auto [high_head, high_rest] = split(high);
    if (low_head == high_head)
      shared.push_back(low_head), low = low_rest, high = high_rest;
    else if (bdd_.level(low) <= bdd_.level(high))
      only_low.push_back(low_head), low = low_rest;
    else
      only_high.push_back(high_head), high = high_rest;
  }
  Edge head = f, rest = kTrue;
  if (low == high) rest = std::exchange(low, kTrue), high = kTrue;
  if (rest != kTrue || !shared.empty()) {
    auto multiply = [&](const Edges& parts, Edge product) {
      for (auto part = parts.rbegin(); part != parts.rend(); ++part) product = bdd_.conjoin(*part, product);
      return product;
    };
    rest = multiply(shared, rest);
    low = multiply(only_low, low);
    head = bdd_.node(var, low, multiply(only_high, high));
  }
  plan(f).head = head;
  plan(f).rest = rest;
  return {head, rest};
}

Edges Planner::factors(Edge f) {
  Edges parts;
  while (f != kTrue) {
    const auto [head, rest] = split(f);
    parts.push_back(head);
    f = rest;
  }
  meter_.tick(parts.size());
  return parts;
}

// The parts of a sum in their best order. Exchanging neighbours shows that g belongs before h when
// (cubes of not g, less one) / (cubes of g) is the smaller.
template <class Cost>
Edges Planner::summands(Edge f, Cost&& cost) {
  std::vector<std::pair<double, Edge>> keyed;
  for (Edge absent : factors(negate(f))) {
    const double penalty = cost(absent) - 1;
    keyed.emplace_back(penalty / cost(negate(absent)), negate(absent));
  }
  std::sort(keyed.begin(), keyed.end());
  Edges parts;
  for (auto [key, part] : keyed) parts.push_back(part);
  return parts;
}

// The cubes of a product or a sum, given those of its parts; 0 for any other function.
template <class Cost>
double Planner::combine(Edge f, Cost&& cost) {
  double cubes = 0;
  if (const auto [head, rest] = split(f); rest != kTrue) {
    cubes = cost(head);
    cubes *= cost(rest);
  } else if (is_product(negate(f))) {
    const Edges parts = summands(f, cost);
    for (auto part = parts.rbegin(); part != parts.rend(); ++part)
      cubes = cost(*part) + cost(negate(*part)) * cubes;
  }
  return std::min(cubes, Factored::kCountless);
}

double Planner::estimate(Edge f) {
  if (is_constant(f)) return f == kTrue;
  if (const double known = plan(f).estimate; known >= 0) return known;
  meter_.tick(8);
  double cubes = combine(f, [this](Edge g) { return estimate(g); });
  const Var decision = cubes ? kNone : bdd_.top(f);
  if (!cubes) {
    cubes = estimate(bdd_.low(f));
    cubes = std::min(cubes + estimate(bdd_.high(f)), Factored::kCountless);
  }
  Plan& fresh = plan(f);
  fresh.decision = decision;
  return fresh.estimate = fresh.cubes = cubes;
}

// The most promising decisions, best first, padded with kNone.
Planner::Ranking Planner::rank(Edge f) {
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
double Planner::improve(Edge f) {
  if (estimate(f) <= std::max(floor_, 2.0) || plan(f).round == round_) return best_known(f);
  meter_.tick(8);
  if (plan(f).decision == kNone) {
    const double cubes = combine(f, [this](Edge g) { return improve(g); });
    plan(f).cubes = cubes;
  } else {
    const Ranking ranking = rank(f);
    for (size_t i = 0; i < tried_ && ranking[i] != kNone; ++i) {
      double cubes = 0;
      for (bool sign : {true, false}) cubes += improve(bdd_.cofactor(f, literal(ranking[i], sign)));
      if (Plan& best = plan(f); cubes < best.cubes) best.cubes = cubes, best.decision = ranking[i];
    }
  }
  plan(f).round = round_;
  return plan(f).cubes;
}

// First the decisions with the most cubes below them, then all decisions, then alternatives to them.
void Planner::refine(Edge f, uint64_t steps) {
  const double whole = estimate(f);
  meter_.attempt(steps, [&] {
    for (floor_ = whole / 8, tried_ = 1; tried_ <= kRanked; floor_ > 2 ? floor_ /= 8 : ++tried_) {
      ++round_;
      improve(f);
    }
  });
}

Id Planner::emit(Edge f) {
  if (is_constant(f)) return f == kTrue ? Factored::kEverything : Factored::kEmpty;
  estimate(f);
  if (const Id known = plan(f).part; known != kNone) return known;
  Id part = Factored::kEmpty;
  auto times = [&](Edge g, Id other) {
    const bool is_literal = is_constant(bdd_.low(g)) && is_constant(bdd_.high(g));
    return is_literal ? form_.guard(literal(bdd_.top(g), bdd_.low(g) == kTrue), other)
                      : form_.product(emit(g), other);
  };
  if (const Var var = plan(f).decision; var != kNone) {
    for (Lit lit : {literal(var), literal(var, true)})
      part = form_.sum(part, form_.guard(lit, emit(bdd_.cofactor(f, lit))));
  } else if (const auto [head, rest] = split(f); rest != kTrue) {
    part = times(head, emit(rest));
  } else {
    const Edges parts = summands(f, [this](Edge g) { return best_known(g); });
    for (auto g = parts.rbegin(); g != parts.rend(); ++g) {
      const Id later = times(negate(*g), part);
      part = form_.sum(emit(*g), later);
    }
  }
  return plan(f).part = part;
}

Factored Planner::factor(Edge f) { return form_.rooted_at(emit(f)); }

Cubes Planner::list(Edge f) {
  const Id part = emit(f);
  meter_.tick(std::min(1e18, 16 * form_.cubes(part)));  // paid in advance: the list may be far too long
  return form_.list(part, 0, form_.cubes(part), meter_);
}

Factored factor_paths(const Bdd& bdd, Edge root, size_t width) {
  Factored form(width);
  std::vector<Id> parts(bdd.edge_bound(), kNone);
  parts[kFalse] = Factored::kEmpty;
  parts[kTrue] = Factored::kEverything;
  auto visit = [&](auto& self, Edge f) -> Id {
    if (parts[f] != kNone) return parts[f];
    const Id low = form.guard(literal(bdd.top(f), true), self(self, bdd.low(f)));
    return parts[f] = form.sum(low, form.guard(literal(bdd.top(f)), self(self, bdd.high(f))));
  };
  return form.rooted_at(visit(visit, root));
}

}  // namespace kc
