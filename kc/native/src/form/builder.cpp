#include "form/builder.hpp"

#include <algorithm>

namespace kc {
namespace {

using Id = Factored::Id;
constexpr Id kEmpty = Factored::kEmpty, kUniverse = Factored::kUniverse;

Edge image_of(Lit lit, const Edges& images) { return images[var_of(lit)] ^ is_negated(lit); }

// The nodes that the root reaches through no false literal, in order. One output of a file with many is a
// small part of it.
std::vector<Id> reached(const Factored& form, const Edges& images, Meter& meter) {
  std::vector<Id> found;
  std::vector<bool> is_found(form.size());
  auto reach = [&](Id id) {
    if (id > kUniverse && !is_found[id]) found.push_back(id);
    is_found[id] = true;
  };
  reach(form.root());
  for (size_t at = 0; at < found.size(); ++at) {
    meter.tick();
    const auto [kind, a, b] = form[found[at]];
    if (kind != Factored::kGuard) reach(a);
    if (kind != Factored::kGuard || image_of(a, images) != kFalse) reach(b);
  }
  std::sort(found.begin(), found.end());
  return found;
}

}  // namespace

// The node's place in the table, or the free one where it belongs, by linear probing.
uint32_t& FormBuilder::slot(Factored::Node node) {
  for (size_t at = scramble(pair_key(node.first, node.second)) + node.kind;; ++at) {
    Id& held = table_[at & (table_.size() - 1)];
    if (held == kNone || form_[held] == node) return held;
  }
}

Id FormBuilder::intern(Factored::Node node) {
  if (2 * form_.size() >= table_.size()) {
    table_.assign(2 * table_.size(), kNone);
    for (Id id = Factored::kFirstNode; id < form_.size(); ++id) slot(form_[id]) = id;
  }
  Id& held = slot(node);
  if (held == kNone) held = form_.add(node);
  return held;
}

Id FormBuilder::guard(Lit lit, Id node) {
  return node == kEmpty ? kEmpty : intern({Factored::kGuard, lit, node});
}

Id FormBuilder::sum(Id a, Id b) {
  if (a == kEmpty) return b;
  if (b == kEmpty) return a;
  const bool decides_nothing = is_guard(a) && is_guard(b) && form_[a].first == negate(form_[b].first) &&
                               form_[a].second == form_[b].second;
  return decides_nothing ? form_[a].second : intern({Factored::kSum, a, b});
}

Id FormBuilder::product(Id a, Id b) {
  if (std::pair(form_.cubes(a), a) > std::pair(form_.cubes(b), b)) std::swap(a, b);  // as Factored has them
  if (a == kEmpty) return kEmpty;
  if (a == kUniverse) return b;
  auto is_literal = [&](Id id) { return is_guard(id) && form_[id].second == kUniverse; };
  if (is_literal(a)) return guard(form_[a].first, b);
  if (is_literal(b)) return guard(form_[b].first, a);
  return intern({Factored::kProduct, a, b});
}

Id FormBuilder::either(Var var) {
  const Id if_true = guard(literal(var), kUniverse);
  const Id if_false = guard(literal(var, true), kUniverse);
  return intern({Factored::kSum, if_true, if_false});
}

Id FormBuilder::graft(const Factored& other, const Edges& images, Meter& meter) {
  require(images.size() == other.width(), "each variable needs an image");
  for (Edge image : images) require(var_of(image) <= form_.width(), "no such variable");
  std::vector<Id> copies(other.size(), kEmpty);
  copies[kUniverse] = kUniverse;
  for (Id id : reached(other, images, meter)) {
    meter.tick();
    const auto [kind, a, b] = other[id];
    if (kind == Factored::kSum) copies[id] = sum(copies[a], copies[b]);
    if (kind == Factored::kProduct) copies[id] = product(copies[a], copies[b]);
    if (kind != Factored::kGuard) continue;
    const Edge image = image_of(a, images);
    if (image == kTrue) copies[id] = copies[b];
    if (image > kTrue) copies[id] = guard(literal(var_of(image) - 1, is_negated(image)), copies[b]);
  }
  return copies[other.root()];
}

Edge add_form(Graph& graph, const Factored& form, const Edges& variables, Meter& meter) {
  require(variables.size() == form.width(), "each variable needs an edge");
  Edges edges{kFalse, kTrue};
  for (Id id = Factored::kFirstNode; id < form.size(); ++id) {
    meter.tick();
    const auto [kind, a, b] = form[id];
    const Edge first = kind == Factored::kGuard ? image_of(a, variables) : edges[a];
    edges.push_back(kind == Factored::kSum ? graph.disjoin(first, edges[b]) : graph.conjoin(first, edges[b]));
  }
  return edges[form.root()];
}

}  // namespace kc
