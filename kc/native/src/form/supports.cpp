#include "form/supports.hpp"

#include <algorithm>

#include "form/builder.hpp"

namespace kc {
namespace {

using Id = Factored::Id;

// A set of numbers that lie close together: a bit vector without its empty ends.
class BitRange {
 public:
  bool has(uint32_t number) const { return word(number / 64) >> number % 64 & 1; }

  void insert(uint32_t number) {
    cover(number / 64, number / 64 + 1);
    words_[number / 64 - begin_] |= Word{1} << number % 64;
  }
  void insert(const BitRange& other) {
    if (other.words_.empty()) return;
    cover(other.begin_, other.end());
    for (size_t at = other.begin_; at < other.end(); ++at) words_[at - begin_] |= other.word(at);
  }

  // A member of both, or kNone.
  uint32_t common(const BitRange& other) const {
    for (size_t at = std::max(begin_, other.begin_); at < std::min(end(), other.end()); ++at)
      if (const Word both = word(at) & other.word(at)) return 64 * at + lowest_bit(both);
    return kNone;
  }
  // The members that `other` lacks, ascending.
  std::vector<uint32_t> minus(const BitRange& other) const {
    std::vector<uint32_t> members;
    for (size_t at = begin_; at < end(); ++at)
      for (Word rest = word(at) & ~other.word(at); rest; rest &= rest - 1)
        members.push_back(64 * at + lowest_bit(rest));
    return members;
  }

  size_t words() const { return words_.size(); }

 private:
  size_t end() const { return begin_ + words_.size(); }
  Word word(size_t at) const { return begin_ <= at && at < end() ? words_[at - begin_] : 0; }

  void cover(size_t from, size_t to) {
    if (words_.empty()) begin_ = from;
    if (from < begin_) words_.insert(words_.begin(), begin_ - from, 0);
    begin_ = std::min(begin_, from);
    if (to > end()) words_.resize(to - begin_);
  }

  size_t begin_ = 0;  // in words
  std::vector<Word> words_;
};

// A walk through the nodes that holds the support of those which are still to be used.
//
// A support holds ranks, which number the variables by their first guard. A search finishes one component
// before the next, so the variables of a node get ranks that lie together.
class Supports {
 public:
  Supports(const Factored& form, Meter& meter)
      : form_(form),
        meter_(meter),
        variables_(form.variables()),
        ranks_(form.width()),
        last_uses_(form.last_uses()),
        supports_(form.size()) {
    for (uint32_t rank = 0; rank < variables_.size(); ++rank) ranks_[variables_[rank]] = rank;
  }

  const BitRange& of(Id id) const { return supports_[id]; }
  uint32_t rank(Var var) const { return ranks_[var]; }
  Var variable(uint32_t rank) const { return variables_[rank]; }

  // Makes the node's own, and may drop those of its operands. Each node must be passed, in order.
  void pass(Id id) {
    const auto [kind, a, b] = form_[id];
    const bool is_guard = kind == Factored::kGuard;
    const Id wider = is_guard || of(b).words() >= of(a).words() ? b : a;
    BitRange& support = supports_[id];
    if (last_uses_[wider] == id) {
      std::swap(support, supports_[wider]);  // so a long chain is never copied
    } else {
      support = of(wider);
      meter_.tick(support.words());
    }
    meter_.tick();
    if (is_guard) return support.insert(rank(var_of(a)));
    const Id narrower = wider == a ? b : a;
    meter_.tick(of(narrower).words());
    support.insert(of(narrower));
    if (last_uses_[narrower] == id) supports_[narrower] = BitRange();
  }

 private:
  const Factored& form_;
  Meter& meter_;
  std::vector<Var> variables_;  // by rank
  std::vector<uint32_t> ranks_;
  std::vector<Id> last_uses_;
  std::vector<BitRange> supports_;
};

}  // namespace

std::optional<Overlap> find_overlap(const Factored& form, Meter& meter) {
  Supports supports(form, meter);
  for (Id id = Factored::kFirstNode; id < form.size(); ++id) {
    const auto [kind, a, b] = form[id];
    if (kind == Factored::kGuard && supports.of(b).has(supports.rank(var_of(a))))
      return Overlap{id, var_of(a)};
    if (kind == Factored::kProduct) {
      const uint32_t rank = supports.of(a).common(supports.of(b));
      if (rank != kNone) return Overlap{id, supports.variable(rank)};
    }
    supports.pass(id);
  }
  return std::nullopt;
}

Factored with_every_variable(const Factored& form, Meter& meter) {
  std::vector<bool> is_used(form.width());
  for (Var var : form.variables()) is_used[var] = true;
  Factored whole = form;
  Id root = form.root();
  for (Var var = 0; var < form.width(); ++var) {
    meter.tick();
    if (is_used[var]) continue;
    const Id if_true = whole.guard(literal(var), Factored::kUniverse);
    const Id if_false = whole.guard(literal(var, true), Factored::kUniverse);
    root = whole.product(whole.sum(if_true, if_false), root);
  }
  return whole.rooted_at(root);
}

Factored smoothed(const Factored& form, Meter& meter) {
  Supports supports(form, meter);
  FormBuilder builder(form.width());
  std::vector<Id> copies{Factored::kEmpty, Factored::kUniverse};
  // In the order of the ranks, so that the sums above one node share most of its padding.
  auto padded = [&](Id side, Id other) {
    Id copy = copies[side];
    for (uint32_t rank : supports.of(other).minus(supports.of(side))) {
      meter.tick();
      copy = builder.product(builder.either(supports.variable(rank)), copy);
    }
    return copy;
  };
  for (Id id = Factored::kFirstNode; id < form.size(); ++id) {
    const auto [kind, a, b] = form[id];
    if (kind == Factored::kGuard) copies.push_back(builder.guard(a, copies[b]));
    if (kind == Factored::kProduct) copies.push_back(builder.product(copies[a], copies[b]));
    if (kind == Factored::kSum) {
      const Id first = padded(a, b);
      const Id second = padded(b, a);
      copies.push_back(builder.intern({kind, first, second}));
    }
    supports.pass(id);
  }
  return with_every_variable(builder.nodes().rooted_at(copies[form.root()]), meter);
}

}  // namespace kc
