#include <unordered_map>

#include "form/builder.hpp"
#include "form/decisions.hpp"
#include "form/nnf/lines.hpp"
#include "form/supports.hpp"

namespace kc {
namespace {

using Id = Factored::Id;

constexpr int64_t kMaxNodes = INT32_MAX;

Lit literal_of(int64_t dimacs) { return literal(std::abs(dimacs) - 1, dimacs < 0); }

// A form as it is read, with the line that each node came from.
class ParsedForm {
 public:
  explicit ParsedForm(size_t width) : builder(width) {}

  // The nodes that were built since the last call came from this line.
  void note_line(size_t line) { lines_.resize(builder.nodes().size(), line); }

  ParseResult finish(Id root, bool states_width, bool trusts_sums, Meter& meter) const {
    return {builder.nodes().rooted_at(root), states_width, warning(trusts_sums, meter)};
  }

  FormBuilder builder;

 private:
  std::optional<Diagnostic> warning(bool trusts_sums, Meter& meter) const {
    const Factored& form = builder.nodes();
    if (const auto overlap = find_overlap(form, meter)) {
      const std::string variable = std::to_string(overlap->variable + 1);
      return Diagnostic{lines_[overlap->node],
                        "this AND is not decomposable: two inputs have variable " + variable};
    }
    if (trusts_sums) return std::nullopt;
    Decisions decisions(form, meter);
    for (Id id = Factored::kFirstNode; id < form.size(); ++id)
      if (form[id].kind == Factored::kSum && decisions.of(id) == kNone)
        return Diagnostic{lines_[id], "this OR may not be deterministic: no literal tells its inputs apart"};
    return std::nullopt;
  }

  std::vector<uint32_t> lines_;
};

// A node of c2d's, whose operands are the earlier lines.
Id read_c2d_node(Lines& lines, FormBuilder& builder, const std::vector<Id>& earlier) {
  const int64_t width = builder.nodes().width();
  const std::string_view kind = lines.word();
  if (kind == "L") {
    const int64_t number = lines.number("a literal of the header's variables", -width, width);
    if (number == 0) lines.fail("0 is no literal");
    return builder.guard(literal_of(number), Factored::kUniverse);
  }
  if (kind != "A" && kind != "O") lines.fail("expected L, A or O, found " + std::string(kind));
  if (kind == "O") lines.number("one of the header's variables, or 0", 0, width);
  Id node = kind == "A" ? Factored::kUniverse : Factored::kEmpty;
  for (int64_t left = lines.number("a number of inputs", 0, kMaxNodes); left > 0; --left) {
    const Id operand = earlier[lines.number("an earlier node", 0, int64_t(earlier.size()) - 1)];
    node = kind == "A" ? builder.product(node, operand) : builder.sum(node, operand);
  }
  return node;
}

ParseResult read_c2d(Lines& lines, size_t max_variables, bool trusts_sums, Meter& meter) {
  lines.word();
  const size_t announced = lines.number("a number of nodes", 1, kMaxNodes);
  lines.number("a number of edges", 0, INT64_MAX);  // compilers differ in what they count
  ParsedForm parsed(lines.number("a number of variables within kc's limit", 0, max_variables));
  lines.expect_end();
  std::vector<Id> nodes;
  while (lines.advance()) {
    if (nodes.size() == announced)
      lines.fail("there are more nodes than the header's " + std::to_string(announced));
    nodes.push_back(read_c2d_node(lines, parsed.builder, nodes));
    lines.expect_end();
    parsed.note_line(lines.line());
  }
  if (nodes.size() < announced)
    lines.fail("the file ends after " + std::to_string(nodes.size()) + " of " + std::to_string(announced) +
               " nodes");
  return parsed.finish(nodes.back(), /*states_width=*/true, trusts_sums, meter);
}

// d4's edges come in any order, so the whole graph is read before anything is built.
class D4Reader {
 public:
  D4Reader(Lines& lines, size_t max_variables, Meter& meter)
      : lines_(lines), max_variables_(max_variables), meter_(meter) {}

  ParseResult run(bool trusts_sums) {
    do {
      const std::string_view first = lines_.peek();
      if (first == "o" || first == "a" || first == "t" || first == "f")
        read_node();
      else
        read_edge();
      lines_.expect_end();
    } while (lines_.advance());
    ParsedForm parsed(width_);
    for (uint32_t place : children_first()) {
      nodes_[place].built = build(nodes_[place], parsed.builder);
      parsed.note_line(nodes_[place].line);
    }
    return parsed.finish(nodes_[0].built, /*states_width=*/false, trusts_sums, meter_);
  }

 private:
  struct Node {
    char kind;
    uint32_t line;
    uint32_t first_edge = kNone;
    uint32_t last_edge = kNone;
    Id built = kNone;
  };
  struct Arc {
    uint32_t child;
    uint32_t literals_begin;
    uint32_t literals_end;
    uint32_t next = kNone;  // of the same parent
  };

  void read_node() {
    const char kind = lines_.word()[0];
    const int64_t number = lines_.number("the number of a node", 1, kMaxNodes);
    lines_.number("0", 0, 0);
    if (!places_.emplace(number, nodes_.size()).second)
      lines_.fail("node " + std::to_string(number) + " is declared twice");
    nodes_.push_back({kind, uint32_t(lines_.line())});
  }

  uint32_t read_place(const char* what) {
    const int64_t number = lines_.number(what, 1, kMaxNodes);
    const auto found = places_.find(number);
    if (found == places_.end()) lines_.fail("node " + std::to_string(number) + " is not declared");
    return found->second;
  }

  void read_edge() {
    Node& parent = nodes_[read_place("o, a, t, f or the number of a node")];
    if (parent.kind == 't' || parent.kind == 'f') lines_.fail("an edge starts at a constant");
    const uint32_t child = read_place("the number of a node");
    const uint32_t begin = literals_.size();
    while (const int64_t number = lines_.number("a literal or 0", -max_variables_, max_variables_)) {
      literals_.push_back(literal_of(number));
      width_ = std::max<size_t>(width_, std::abs(number));
    }
    (parent.last_edge == kNone ? parent.first_edge : edges_[parent.last_edge].next) = edges_.size();
    parent.last_edge = edges_.size();
    edges_.push_back({child, begin, uint32_t(literals_.size())});
  }

  // A depth-first search from the root. The format has no end mark, but a file that was cut short mostly has
  // a node without edges, or one that no edge reaches.
  std::vector<uint32_t> children_first() const {
    enum State : uint8_t { kNew, kOpen, kDone };
    std::vector<State> states(nodes_.size(), kNew);
    std::vector<uint32_t> order;
    std::vector<std::pair<uint32_t, uint32_t>> path;  // each node, with its next edge
    auto enter = [&](uint32_t place) {
      const Node& node = nodes_[place];
      if (states[place] == kOpen) throw Diagnostic{node.line, "this node depends on itself"};
      if (states[place] == kDone) return;
      if (node.first_edge == kNone && (node.kind == 'o' || node.kind == 'a'))
        throw Diagnostic{node.line, "this node has no edge; is the file cut short?"};
      states[place] = kOpen;
      path.emplace_back(place, node.first_edge);
    };
    enter(0);
    while (!path.empty()) {
      meter_.tick();
      const auto [place, edge] = path.back();
      if (edge == kNone) {
        states[place] = kDone;
        order.push_back(place);
        path.pop_back();
      } else {
        path.back().second = edges_[edge].next;
        enter(edges_[edge].child);
      }
    }
    for (uint32_t place = 0; place < nodes_.size(); ++place)
      if (states[place] == kNew && nodes_[place].kind != 't' && nodes_[place].kind != 'f')
        throw Diagnostic{nodes_[place].line,
                         "the first node does not reach this one; is the file cut short?"};
    return order;
  }

  Id build(const Node& node, FormBuilder& builder) const {
    const bool is_product = node.kind == 'a' || node.kind == 't';
    Id built = is_product ? Factored::kUniverse : Factored::kEmpty;
    for (uint32_t at = node.first_edge; at != kNone; at = edges_[at].next) {
      const Arc& edge = edges_[at];
      meter_.tick(1 + edge.literals_end - edge.literals_begin);
      Id term = nodes_[edge.child].built;
      for (uint32_t end = edge.literals_end; end > edge.literals_begin; --end)
        term = builder.guard(literals_[end - 1], term);
      built = is_product ? builder.product(built, term) : builder.sum(built, term);
    }
    return built;
  }

  Lines& lines_;
  int64_t max_variables_;
  Meter& meter_;
  size_t width_ = 0;
  std::unordered_map<uint32_t, uint32_t> places_;  // in `nodes_`, by the file's number
  std::vector<Node> nodes_;                        // the root first
  std::vector<Arc> edges_;
  Lits literals_;
};

}  // namespace

ParseResult read_text(std::string_view text, size_t max_variables, bool trusts_sums, Meter& meter) {
  require(max_variables <= kMaxInputs && text.size() <= UINT32_MAX, "over the core's limits");
  Lines lines(text, meter);
  if (!lines.advance()) lines.fail("there is no node");
  if (lines.peek() == "nnf") return read_c2d(lines, max_variables, trusts_sums, meter);
  return D4Reader(lines, max_variables, meter).run(trusts_sums);
}

}  // namespace kc
