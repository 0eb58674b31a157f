#include "twolevel/specification.hpp"

#include <unordered_map>

namespace kc {

void Specification::add_output(const Diagram& diagram, const std::vector<Var>& columns) {
  assert(columns.size() == diagram.width);
  Set on = copy_of(diagram.bdd, diagram.must, columns);
  Set off = copy_of(diagram.bdd, negate(diagram.may), columns);
  outputs_.push_back({std::move(on), std::move(off), diagram.must != diagram.may});
  has_dont_cares_ |= outputs_.back().has_dont_cares;
  ++shape_.outputs;
  visited_.grow(nodes_.size());
}

Specification::Set Specification::copy_of(const Bdd& bdd, Edge function, const std::vector<Var>& columns) {
  constexpr double kNodesPerPath = 3;  // with fewer, a walk is as quick as a search of the paths
  const size_t nodes_before = nodes_.size();
  std::vector<Id> copies(bdd.edge_bound(), kNone);
  std::vector<double> paths(bdd.edge_bound());
  paths[kTrue] = 1;
  auto copy = [&](auto& self, Edge f) -> Id {
    if (Bdd::is_constant(f)) return f;
    if (copies[f] == kNone) {
      const Id high = self(self, bdd.high(f));
      const Id low = self(self, bdd.low(f));
      copies[f] = nodes_.size();
      nodes_.push_back({columns[bdd.top(f)], {high, low}});
      paths[f] = paths[bdd.high(f)] + paths[bdd.low(f)];
    }
    return copies[f];
  };
  const Id root = copy(copy, function);
  const size_t nodes = nodes_.size() - nodes_before;
  const bool is_small = nodes < 2 * shape_.inputs;  // than a list, which has an entry for each literal
  if (is_small || nodes < kNodesPerPath * paths[function]) return {root, std::nullopt};
  std::vector<Bits> cubes;
  Bits path = shape_.blank().cube;
  list_paths(root, path, cubes);
  return {root, Paths(shape_.inputs, std::move(cubes))};
}

void Specification::list_paths(Id id, Bits& path, std::vector<Bits>& paths) const {
  if (id == kTrue) paths.push_back(path);
  if (id <= kTrue) return;
  for (bool negated : {false, true}) {
    const Lit lit = literal(nodes_[id].var, negated);
    path.insert(lit);
    list_paths(nodes_[id].branches[negated], path, paths);
    path.erase(lit);
  }
}

std::optional<Rows> Specification::induced_rows() {
  auto is_listed = [](const Output& output) { return output.on.paths && output.off.paths; };
  if (!std::all_of(outputs_.begin(), outputs_.end(), is_listed)) return std::nullopt;
  Rows rows;
  for (uint32_t k = 0; k < shape_.outputs; ++k)
    for (const Bits& leaf :
         induce_tree(shape_.inputs, *outputs_[k].on.paths, *outputs_[k].off.paths, *meter_))
      rows.push_back(shape_.row(leaf, k));
  return merge_equal_cubes(rows);
}

// Goes down to a constant, or to a variable that the cube leaves free.
Specification::Id Specification::follow(Id id, const Bits& cube) {
  while (id > kTrue) {
    ++walked_;
    const Node& node = nodes_[id];
    const Word signs = cube[node.var / 32] >> 2 * (node.var % 32) & 3;
    if (!signs) break;
    id = node.branches[signs >> 1];
  }
  return id;
}

// On success, the choices that were made go into `path`.
bool Specification::reaches_true(Id id, const Bits& cube, Bits* path) {
  id = follow(id, cube);
  if (id <= kTrue) return id == kTrue;
  if (!visited_.insert(id)) return false;
  const Node& node = nodes_[id];
  for (bool negated : {false, true}) {
    if (!reaches_true(node.branches[negated], cube, path)) continue;
    if (path) path->insert(literal(node.var, negated));
    return true;
  }
  return false;
}

bool Specification::meets(const Set& set, const Bits& cube, Bits* path) {
  if (set.paths) {
    const Bits* found = set.paths->first_meeting(cube, *meter_);
    if (found && path) *path |= *found;
    return found;
  }
  visited_.clear();
  walked_ = 0;
  const bool found = reaches_true(set.root, cube, path);
  meter_->tick(kStepsPerNode * (1 + walked_));
  return found;
}

bool Specification::is_implicant(const Bits& cube, const Bits& outputs) {
  return outputs.all([&](uint32_t output) { return !meets_off(output, cube); });
}

Bits Specification::outputs_allowing(const Bits& cube) {
  Bits allowing(shape_.outputs);
  for (uint32_t output = 0; output < shape_.outputs; ++output)
    if (!meets_off(output, cube)) allowing.insert(output);
  return allowing;
}

bool Specification::drop_dont_care_outputs(Row& row) {
  if (!has_dont_cares_) return !row.outputs.empty();
  const Bits outputs = row.outputs;
  outputs.each([&](uint32_t output) {
    if (has_dont_cares(output) && !meets_on(output, row.cube)) row.outputs.erase(output);
  });
  return !row.outputs.empty();
}

// The sets of a node are those of the branch that the point takes, and those of the other branch with one
// more literal flipped, unless they contain one of the former.
class Specification::BlockingSets {
 public:
  BlockingSets(Specification& spec, const Bits& point, const Bits& fixed, size_t limit)
      : spec_(spec), point_(point), fixed_(fixed), limit_(limit) {
    known_[kFalse] = {};
    known_[kTrue] = {spec.shape_.blank().cube};
  }

  bool overflowed() const { return overflowed_; }

  const std::vector<Bits>& from(Id id) {
    id = overflowed_ ? kFalse : spec_.follow(id, fixed_);
    if (const auto known = known_.find(id); known != known_.end()) return known->second;
    const Node& node = spec_.nodes_[id];
    const bool negated = point_.has(literal(node.var, true));
    const std::vector<Bits>& straight = from(node.branches[negated]);
    std::vector<Bits> sets = straight;
    const bool is_there = straight.size() == 1 && straight[0].empty();
    if (!is_there)
      for (const Bits& set : from(node.branches[!negated])) {
        auto is_shorter = [&](const Bits& other) { return other.is_subset_of(set); };
        if (std::none_of(straight.begin(), straight.end(), is_shorter))
          sets.push_back(with(set, literal(node.var, negated)));
      }
    spec_.meter_->tick(3 * kStepsPerAllocation + sets.size() * (kStepsPerRow + straight.size()));
    overflowed_ |= sets.size() > limit_;
    return known_[id] = std::move(sets);
  }

 private:
  Specification& spec_;
  const Bits &point_, &fixed_;
  size_t limit_;
  bool overflowed_ = false;
  std::unordered_map<Id, std::vector<Bits>> known_;
};

std::optional<std::vector<Bits>> Specification::blocking_sets(uint32_t output, const Bits& point,
                                                              const Bits& fixed, size_t limit) {
  assert(point.count() == shape_.inputs && fixed.is_subset_of(point));
  BlockingSets search(*this, point, fixed, limit);
  const std::vector<Bits>& sets = search.from(outputs_[output].off.root);
  if (search.overflowed()) return std::nullopt;
  return sets;
}

}  // namespace kc
