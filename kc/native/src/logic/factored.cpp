#include "logic/factored.hpp"

#include <algorithm>
#include <cstring>

namespace kc {
namespace {

using Id = Factored::Id;

// Multiplies out, skipping whole nodes on the way to the first cube that is wanted.
class Lister {
 public:
  Lister(const Factored& form, uint64_t skip, size_t count, Meter& meter)
      : form_(form), skip_(skip), left_(count), meter_(meter), cubes_(form.width()), cube_(cubes_.stride()) {}

  Cubes run(Id node) && {
    cubes_.reserve(std::clamp<double>(form_.cubes(node) - skip_, 0, left_));
    visit(node, nullptr);
    return std::move(cubes_);
  }

 private:
  // The factors that are still to be multiplied in, as a list on the stack.
  struct Pending {
    Id node;
    const Pending* next;
    double cubes;  // of all of them together
  };

  // Toggles the literals of a chain of guards, and returns what lies below it.
  Id toggle_guards(Id id) {
    while (form_.is(id, Factored::kGuard)) {
      toggle(cube_.data(), form_[id].first);
      id = form_[id].second;
    }
    return id;
  }

  void visit(Id top, const Pending* pending) {
    if (left_ == 0 || top == Factored::kEmpty) return;
    const double times = pending ? pending->cubes : 1;
    if (skip_ > 0 && skip_ >= form_.cubes(top) * times) {
      skip_ -= form_.cubes(top) * times;
      return;
    }
    const Id id = toggle_guards(top);
    const auto [kind, a, b] = form_[id];
    if (id == Factored::kUniverse && pending) {
      visit(pending->node, pending->next);
    } else if (id == Factored::kUniverse) {
      meter_.tick();
      cubes_.push(cube_);
      --left_;
    } else if (kind == Factored::kSum) {
      visit(a, pending);
      visit(b, pending);
    } else {
      const Pending more{b, pending, form_.cubes(b) * times};
      visit(a, &more);
    }
    toggle_guards(top);
  }

  const Factored& form_;
  double skip_;
  size_t left_;
  Meter& meter_;
  Cubes cubes_;
  std::vector<Word> cube_;  // the literals on the way to the node at hand
};

}  // namespace

bool Factored::is_well_formed(Node node) const {
  auto is_operand = [&](Id id) { return id != kEmpty && id < nodes_.size(); };
  if (node.kind > kProduct || !is_operand(node.second)) return false;
  return node.kind == kGuard ? var_of(node.first) < width_ : is_operand(node.first);
}

Id Factored::add(Node node) {
  assert(is_well_formed(node));
  double cubes = cubes_[node.second];
  if (node.kind == kSum) cubes += cubes_[node.first];
  if (node.kind == kProduct) cubes *= cubes_[node.first];
  cubes_.push_back(std::min(cubes, kSaturated));
  nodes_.push_back(node);
  return nodes_.size() - 1;
}

Id Factored::guard(Lit lit, Id node) { return node == kEmpty ? kEmpty : add({kGuard, lit, node}); }

Id Factored::sum(Id a, Id b) {
  if (a == kEmpty) return b;
  if (b == kEmpty) return a;
  return add({kSum, a, b});
}

Id Factored::product(Id a, Id b) {
  if (a == kEmpty || b == kEmpty) return kEmpty;
  if (a == kUniverse) return b;
  if (b == kUniverse) return a;
  if (cubes_[a] > cubes_[b]) std::swap(a, b);  // the second factor is the inner loop
  return add({kProduct, a, b});
}

Factored Factored::rooted_at(Id root) const {
  assert(root < nodes_.size());
  std::vector<bool> used(nodes_.size());
  used[root] = true;
  for (Id id = root; id >= kFirstNode; --id) {
    if (!used[id]) continue;
    if (nodes_[id].kind != kGuard) used[nodes_[id].first] = true;
    used[nodes_[id].second] = true;
  }
  Factored form(width_);
  std::vector<Id> image{kEmpty, kUniverse};
  for (Id id = kFirstNode; id <= root; ++id) {
    const auto [kind, a, b] = nodes_[id];
    const uint32_t first = kind == kGuard ? a : image[a];
    image.push_back(used[id] ? form.add({kind, first, image[b]}) : kEmpty);
  }
  form.root_ = image[root];
  return form;
}

std::vector<Var> Factored::variables() const {
  std::vector<Var> mentioned;
  Marks seen(width_);
  for (Id id = kFirstNode; id < size(); ++id)
    if (is(id, kGuard) && seen.insert(var_of(nodes_[id].first)))
      mentioned.push_back(var_of(nodes_[id].first));
  return mentioned;
}

std::vector<Id> Factored::last_uses() const {
  std::vector<Id> last(size(), kNone);
  for (Id id = kFirstNode; id < size(); ++id) {
    if (nodes_[id].kind != kGuard) last[nodes_[id].first] = id;
    last[nodes_[id].second] = id;
  }
  last[root_] = kNone;
  return last;
}

Cubes Factored::list(Id node, uint64_t start, size_t count, Meter& meter) const {
  return Lister(*this, start, count, meter).run(node);
}

static_assert(sizeof(Factored::Node) == 3 * sizeof(uint32_t));

std::string Factored::bytes() const {
  std::string bytes(reinterpret_cast<const char*>(&root_), sizeof root_);
  const size_t stored = nodes_.size() - kFirstNode;
  return bytes.append(reinterpret_cast<const char*>(nodes_.data() + kFirstNode), stored * sizeof(Node));
}

Factored Factored::from_bytes(size_t width, std::string_view bytes) {
  require(bytes.size() % sizeof(Node) == sizeof(Id), "the bytes end inside a node");
  Factored form(width);
  for (size_t at = sizeof(Id); at < bytes.size(); at += sizeof(Node)) {
    Node node;
    std::memcpy(&node, &bytes[at], sizeof node);
    require(form.is_well_formed(node), "a node is malformed");
    form.add(node);
  }
  std::memcpy(&form.root_, bytes.data(), sizeof(Id));
  require(form.root_ < form.nodes_.size(), "the root is missing");
  return form;
}

}  // namespace kc
