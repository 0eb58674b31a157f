#include "cec/sweep/window.hpp"

#include <algorithm>
#include <queue>

#include "cec/mux.hpp"
#include "cec/simulate/exhaust.hpp"
#include "cec/simulate/patterns.hpp"
#include "cec/sweep/bdd.hpp"

namespace kc::cec {
namespace {

constexpr size_t kMaxUnsharedGates = 2000;   // more are seldom equal for a local reason
constexpr size_t kMaxLeaves = 400;           // it also bounds the recursion of a BDD
constexpr size_t kMaxDeepenings = 12;        // by then a window is mostly too wide for a BDD
constexpr size_t kMaxExhaustiveLeaves = 16;  // beyond that, a BDD is usually cheaper
constexpr uint64_t kStepsPerVisit = 4;       // to a gate, in the solver's looks at a clause

}  // namespace

void Window::add(Var node) {
  if (members_.insert(node)) leaves_.push_back(node);
}

void Window::open(Var gate) {
  meter_.tick(kStepsPerVisit);
  opened_.insert(gate);
  for (Edge operand : operands_as_mux(graph_, gate)) add(var_of(operand));
}

// Opens all that only one of the two depends on. Gates are met from the highest number down, so by then it is
// known whether both do. False if there are too many.
bool Window::open_unshared_gates(Edge a, Edge b) {
  std::priority_queue<Var> pending;
  size_t unshared_pending = 0;
  auto reach = [&](Edge edge, bool side) {
    if (!graph_.is_gate(edge) || !below_[side].insert(var_of(edge))) return;
    if (below_[!side].has(var_of(edge))) {
      --unshared_pending;
    } else {
      ++unshared_pending;
      pending.push(var_of(edge));
    }
  };
  reach(a, false);
  reach(b, true);
  for (size_t opened = 0; unshared_pending > 0;) {
    const Var gate = pending.top();
    pending.pop();
    meter_.tick(kStepsPerVisit);
    if (below_[0].has(gate) != below_[1].has(gate)) {
      if (++opened > kMaxUnsharedGates) return false;
      --unshared_pending;
      open(gate);
    }
    for (Edge operand : operands_as_mux(graph_, gate))
      for (bool side : {false, true})
        if (below_[side].has(gate)) reach(operand, side);
  }
  return true;
}

// Opens each leaf that is a gate and passes the test. Says whether there was any.
template <class Test>
bool Window::open_leaves(Test&& test) {
  bool has_grown = false;
  for (Var leaf : std::exchange(leaves_, {})) {
    if (opened_.has(leaf)) continue;
    if (graph_.is_gate(literal(leaf)) && test(leaf)) {
      open(leaf);
      has_grown = true;
    } else {
      leaves_.push_back(leaf);
    }
  }
  return has_grown;
}

// Opens each leaf that brings in at most one new one. That shows more of the logic, and costs no width.
void Window::open_reconverging_leaves() {
  auto is_new = [&](Edge edge) { return !members_.has(var_of(edge)); };
  auto reconverges = [&](Var leaf) {
    const auto [a, b, c] = operands_as_mux(graph_, leaf);
    return is_new(a) + is_new(b) + (var_of(c) != var_of(b) && is_new(c)) <= 1;
  };
  do {
    meter_.tick(leaves_.size());
  } while (open_leaves(reconverges));
}

// The window as a graph of its own, in which `root` is 1 where the two differ. The leaves are its inputs in
// the order of a depth-first walk, which keeps related ones close together in a BDD.
Graph Window::miter(Edge a, Edge b, Edge& root) {
  Graph copy(leaves_.size());
  size_t inputs = 0;
  auto image = [&](Edge edge) {
    assert(copied_.has(var_of(edge)));  // or else it is left from another window
    return images_[var_of(edge)] ^ is_negated(edge);
  };
  copied_.clear();
  copied_.insert(var_of(kFalse));
  std::vector<Var> pending{var_of(a), var_of(b)};
  while (!pending.empty()) {
    const Var node = pending.back();
    if (copied_.has(node)) {
      pending.pop_back();
    } else if (!opened_.has(node)) {
      images_[node] = copy.input(inputs++);
      copied_.insert(node);
    } else {
      const std::array<Edge, 3> operands = operands_as_mux(graph_, node);
      Var oldest = kNone;  // of the operands that are still missing
      for (Edge operand : operands)
        if (!copied_.has(var_of(operand))) oldest = std::min(oldest, var_of(operand));
      if (oldest != kNone) {
        pending.push_back(oldest);
        continue;
      }
      meter_.tick(kStepsPerVisit);
      images_[node] = copy.choose(image(operands[0]), image(operands[1]), image(operands[2]));
      copied_.insert(node);
    }
  }
  root = copy.choose(image(a), negate(image(b)), image(b));
  return copy;
}

bool Window::is_never_one(const Graph& graph, Edge root) {
  Simulation simulation(graph);
  simulation.run(uniform_points(graph.inputs(), random_));
  if (simulation.value(root).first_one() != kNone) return false;
  if (graph.inputs() <= kMaxExhaustiveLeaves)
    return !simulate_exhaustively(graph, ones_of(root), 0, blocks_of(graph.inputs()), meter_);
  return WindowBdd(meter_).of(graph, root) == kFalse;
}

bool Window::search(Edge a, Edge b) {
  members_.insert(var_of(kFalse));  // the constant is never a leaf
  add(var_of(a));
  add(var_of(b));
  if (!open_unshared_gates(a, b)) return false;
  for (size_t deepenings = 0; deepenings < kMaxDeepenings; ++deepenings) {
    open_reconverging_leaves();
    if (leaves_.size() > kMaxLeaves) break;
    Edge root;
    const Graph graph = miter(a, b, root);
    if (is_never_one(graph, root)) return true;
    if (!open_leaves([](Var) { return true; })) break;
  }
  return false;
}

bool Window::proves_equal(Edge a, Edge b, uint64_t steps) {
  for (Marks* marks : {&members_, &opened_, &below_[0], &below_[1], &copied_}) {
    marks->grow(graph_.nodes());
    marks->clear();
  }
  images_.resize(graph_.nodes(), kFalse);
  leaves_.clear();
  bool is_proved = false;
  meter_.attempt(steps, [&] { is_proved = search(a, b); });
  return is_proved;
}

}  // namespace kc::cec
