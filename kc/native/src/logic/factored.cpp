#include "logic/factored.hpp"

#include <algorithm>
#include <cstring>

namespace kc {
namespace {

using Id = Factored::Id;

// Multiplies out, skipping whole parts on the way to the first cube that is wanted.
class Lister {
 public:
  Lister(const Factored& form, uint64_t skip, size_t count, Meter& meter)
      : form_(form), skip_(skip), left_(count), meter_(meter), cubes_(form.width()), cube_(cubes_.stride()) {}

  Cubes run(Id part) && {
    cubes_.reserve(std::clamp<double>(form_.cubes(part) - skip_, 0, left_));
    visit(part, nullptr);
    return std::move(cubes_);
  }

 private:
  struct Pending {  // the factors that are still to be multiplied in
    Id part;
    const Pending* next;
    double cubes;
  };

  // Toggles the literals of a chain of guards, and returns what lies below it.
  Id toggle_guards(Id part) {
    for (; part > Factored::kEverything && form_.nodes()[part][0] == Factored::kGuard;
         part = form_.nodes()[part][2])
      toggle(cube_.data(), form_.nodes()[part][1]);
    return part;
  }

  void visit(Id top, const Pending* pending) {
    const double times = pending ? pending->cubes : 1;
    if (!left_ || top == Factored::kEmpty) return;
    if (skip_ > 0 && skip_ >= form_.cubes(top) * times) {
      skip_ -= form_.cubes(top) * times;
      return;
    }
    const Id part = toggle_guards(top);
    const auto [kind, a, b] = form_.nodes()[part];
    if (part == Factored::kEverything && pending) {
      visit(pending->part, pending->next);
    } else if (part == Factored::kEverything) {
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
  std::vector<Word> cube_;
};

}  // namespace

Id Factored::add(Node node) {
  const auto [kind, a, b] = node;
  const double cubes = kind == kGuard ? cubes_[b]
                       : kind == kSum ? cubes_[a] + cubes_[b]
                                      : cubes_[a] * cubes_[b];
  cubes_.push_back(std::min(cubes, kCountless));
  nodes_.push_back(node);
  return nodes_.size() - 1;
}

Id Factored::product(Id a, Id b) {
  if (a == kEmpty || b == kEmpty) return kEmpty;
  if (cubes_[a] > cubes_[b]) std::swap(a, b);  // the second factor is the inner loop
  return a == kEverything ? b : b == kEverything ? a : add({kProduct, a, b});
}

Factored Factored::rooted_at(Id root) const {
  std::vector<bool> used(nodes_.size());
  used[root] = true;
  for (Id id = root; id > kEverything; --id) {
    if (!used[id]) continue;
    if (nodes_[id][0] != kGuard) used[nodes_[id][1]] = true;
    used[nodes_[id][2]] = true;
  }
  Factored form(width_);
  std::vector<Id> image{kEmpty, kEverything};
  for (Id id = image.size(); id <= root; ++id) {
    const auto [kind, a, b] = nodes_[id];
    image.push_back(used[id] ? form.add({kind, kind == kGuard ? a : image[a], image[b]}) : kEmpty);
  }
  form.root_ = image[root];
  return form;
}

Cubes Factored::list(Id part, uint64_t start, size_t count, Meter& meter) const {
  return Lister(*this, start, count, meter).run(part);
}

std::string Factored::bytes() const {
  std::string bytes(reinterpret_cast<const char*>(&root_), sizeof root_);
  return bytes.append(reinterpret_cast<const char*>(nodes_.data() + 2), (nodes_.size() - 2) * sizeof(Node));
}

Factored Factored::from_bytes(size_t width, std::string_view bytes) {
  require(bytes.size() % sizeof(Node) == sizeof(Id), "the bytes end inside a node");
  Factored form(width);
  for (size_t at = sizeof(Id); at < bytes.size(); at += sizeof(Node)) {
    Node node;
    std::memcpy(&node, &bytes[at], sizeof node);
    auto is_part = [&](Id id) { return id != kEmpty && id < form.nodes_.size(); };
    require(node[0] <= kProduct && is_part(node[2]) &&
                (node[0] == kGuard ? node[1] < 2 * width : is_part(node[1])),
            "a node is malformed");
    form.add(node);
  }
  std::memcpy(&form.root_, bytes.data(), sizeof(Id));
  require(form.root_ < form.nodes_.size(), "the root is missing");
  return form;
}

}  // namespace kc
