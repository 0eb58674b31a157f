#include <charconv>

#include "form/decisions.hpp"
#include "form/nnf/text.hpp"

namespace kc {
namespace {

using Id = Factored::Id;

// One line: the start, if it is not empty, and then the numbers.
void append_line(std::string& text, std::string_view start, const std::vector<int64_t>& numbers) {
  text += start;
  bool is_first = start.empty();
  for (int64_t number : numbers) {
    if (!std::exchange(is_first, false)) text += ' ';
    char digits[24];
    text.append(digits, std::to_chars(digits, std::end(digits), number).ptr);
  }
  text += '\n';
}

// Both dialects have wide products. So only sums and shared nodes get a line, and the rest joins its user's.
class Terms {
 public:
  struct Term {
    Lits literals;
    std::vector<Id> factors;  // each has a line
  };

  Terms(const Factored& form, Meter& meter) : form_(form), meter_(meter), uses_(form.size()) {
    for (Id id = Factored::kFirstNode; id < form.size(); ++id) {
      if (form[id].kind != Factored::kGuard) ++uses_[form[id].first];
      ++uses_[form[id].second];
    }
  }

  bool has_line(Id id) const {
    const bool is_literal = form_.is(id, Factored::kGuard) && form_[id].second == Factored::kUniverse;
    return id >= Factored::kFirstNode && !is_literal && (form_[id].kind == Factored::kSum || uses_[id] > 1);
  }

  Term of(Id id) const { return has_line(id) ? Term{{}, {id}} : opened(id); }

  // The same for a node that is no sum, even if it has a line.
  Term opened(Id top) const {
    Term term;
    std::vector<Id> pending{top};
    while (!pending.empty()) {
      meter_.tick();
      const Id id = pending.back();
      pending.pop_back();
      if (id == Factored::kUniverse) continue;
      if (id != top && has_line(id)) {
        term.factors.push_back(id);
        continue;
      }
      const auto [kind, a, b] = form_[id];
      pending.push_back(b);
      (kind == Factored::kGuard ? term.literals : pending).push_back(a);
    }
    return term;
  }

 private:
  const Factored& form_;
  Meter& meter_;
  std::vector<uint32_t> uses_;
};

// As d4 itself does, this puts literals only on the edges of ORs, and so a shared product is an OR of one.
class D4Writer {
 public:
  D4Writer(const Factored& form, Meter& meter) : form_(form), terms_(form, meter), numbers_(form.size()) {}

  std::string run() && {
    const int64_t root = declare("o");
    numbers_[Factored::kUniverse] = declare("t");
    for (Id id = Factored::kFirstNode; id < form_.size(); ++id) {
      if (!terms_.has_line(id)) continue;
      numbers_[id] = declare("o");
      if (form_[id].kind != Factored::kSum) {
        join(numbers_[id], terms_.opened(id));
        continue;
      }
      join(numbers_[id], terms_.of(form_[id].first));
      join(numbers_[id], terms_.of(form_[id].second));
    }
    join(root, terms_.of(form_.root()));
    return std::move(text_);
  }

 private:
  int64_t declare(std::string_view kind) {
    append_line(text_, kind, {++declared_, 0});
    return declared_;
  }

  void join(int64_t parent, const Terms::Term& term) {
    int64_t child = numbers_[term.factors.empty() ? Factored::kUniverse : term.factors[0]];
    if (term.factors.size() > 1) {
      child = declare("a");
      for (Id factor : term.factors) append_line(text_, "", {child, numbers_[factor], 0});
    }
    std::vector<int64_t> edge{parent, child};
    for (Lit lit : term.literals) edge.push_back(to_dimacs(lit));
    edge.push_back(0);
    append_line(text_, "", edge);
  }

  const Factored& form_;
  Terms terms_;
  std::vector<uint32_t> numbers_;  // by node
  int64_t declared_ = 0;
  std::string text_;
};

class C2dWriter {
 public:
  C2dWriter(const Factored& form, Meter& meter)
      : form_(form),
        terms_(form, meter),
        decisions_(form, meter),
        node_lines_(form.size()),
        literal_lines_(2 * form.width(), kNone) {}

  std::string run() && {
    for (Id id = Factored::kFirstNode; id < form_.size(); ++id)
      if (terms_.has_line(id))
        node_lines_[id] = form_[id].kind == Factored::kSum ? add_sum(id) : add_product(terms_.opened(id));
    [[maybe_unused]] const int64_t root = add_product(terms_.of(form_.root()));
    assert(root == lines_ - 1);
    std::string header;
    append_line(header, "nnf", {lines_, edges_, int64_t(form_.width())});
    return header + text_;
  }

 private:
  int64_t add(std::string_view kind, const std::vector<int64_t>& numbers) {
    append_line(text_, kind, numbers);
    return lines_++;
  }

  int64_t add_sum(Id id) {
    const int64_t first = add_product(terms_.of(form_[id].first));
    const int64_t second = add_product(terms_.of(form_[id].second));
    const Var decision = decisions_.of(id);
    edges_ += 2;
    return add("O", {decision == kNone ? 0 : to_dimacs(literal(decision)), 2, first, second});
  }

  int64_t add_product(const Terms::Term& term) {
    const int64_t size = term.literals.size() + term.factors.size();
    std::vector<int64_t> numbers{size};
    for (Lit lit : term.literals) {
      if (literal_lines_[lit] == kNone) literal_lines_[lit] = add("L", {to_dimacs(lit)});
      numbers.push_back(literal_lines_[lit]);
    }
    for (Id factor : term.factors) numbers.push_back(node_lines_[factor]);
    if (size == 1) return numbers[1];
    edges_ += size;
    return add("A", numbers);
  }

  const Factored& form_;
  Terms terms_;
  Decisions decisions_;
  std::vector<uint32_t> node_lines_;
  std::vector<uint32_t> literal_lines_;
  int64_t lines_ = 0;
  int64_t edges_ = 0;
  std::string text_;
};

}  // namespace

std::string d4_text(const Factored& form, Meter& meter) {
  if (form.root() == Factored::kEmpty) return "f 1 0\n";
  return D4Writer(form, meter).run();
}

std::string c2d_text(const Factored& form, Meter& meter) {
  if (form.root() == Factored::kEmpty) return "nnf 1 0 " + std::to_string(form.width()) + "\nO 0 0\n";
  return C2dWriter(form, meter).run();
}

}  // namespace kc
