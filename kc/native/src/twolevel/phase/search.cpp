#include "twolevel/phase/search.hpp"

#include <unordered_set>

#include "twolevel/disjoint/anneal.hpp"
#include "twolevel/disjoint/candidates.hpp"
#include "twolevel/espresso/loop.hpp"

namespace kc {
namespace {

Bits set_of(const std::vector<bool>& is_member) {
  Bits set(is_member.size());
  for (uint32_t k = 0; k < is_member.size(); ++k)
    if (is_member[k]) set.insert(k);
  return set;
}

// A set of outputs that are flipped, and rows for that.
struct Assignment {
  Bits flipped;
  Rows rows;
};

Bits toggled(const Bits& set, const Bits& members) { return (set | members) - (set & members); }
bool has_fewer_rows(const Assignment& a, const Assignment& b) { return a.rows.size() < b.rows.size(); }

class PhaseSearch {
 public:
  PhaseSearch(Specification& spec, const Rows& rows, const Rows& complements, Bits free, bool overlap,
              Meter& meter)
      : spec_(spec),
        shape_(spec.shape()),
        overlap_(overlap),
        meter_(meter),
        free_(std::move(free)),
        flipped_in_spec_(shape_.outputs),
        given_{{Bits(shape_.outputs), rows}, {free_, complements}} {}
  ~PhaseSearch() { set_spec(Bits(shape_.outputs)); }

  void run(const std::vector<std::vector<bool>>& first_flips, uint64_t steps_per_pair, uint64_t steps) {
    constexpr size_t kMaxEnumerated = 5;  // outputs; with more, descents try fewer assignments and do as well
    constexpr size_t kBaseRows = 40;  // added to the count: a move in a small PLA is not that much quicker
    constexpr double kMaxStartRatio = 1.5;  // times the best start's rows; one with more does not catch up
    constexpr int kPatience = 4;            // descents in a row that save nothing; further ones seldom do
    last_step_ = meter_.steps() + steps;
    for (const std::vector<bool>& flips : first_flips)
      starts_.push_back(with_flips(given_[0], set_of(flips) & free_));
    const double most =
        kMaxStartRatio * std::min_element(starts_.begin(), starts_.end(), has_fewer_rows)->rows.size();
    for (Assignment& start : starts_) {
      if (overlap_ && start.rows.size() <= most) try_tree(start);
      remember(start);
    }
    std::stable_sort(starts_.begin(), starts_.end(), has_fewer_rows);
    if (free_.count() <= kMaxEnumerated) return enumerate();

    const size_t fewest = starts_[0].rows.size();
    const double rows = fewest + kBaseRows;
    const uint64_t allowance = std::min<double>(steps, steps_per_pair * rows * rows);
    const uint64_t first_step = meter_.steps();
    const Bits none(shape_.outputs);
    // Single outputs get the first half of the steps. Groups cost more, and a dense table has many useless
    // ones.
    last_step_ = first_step + allowance / 2;
    descend(starts_[0], {}, none);
    last_step_ = first_step + allowance;

    std::vector<Bits> groups;
    for (const Assignment& start : starts_) add_groups(start, groups);
    descend(best_[0], groups, none);
    for (size_t k = 1; k < starts_.size() && starts_[k].rows.size() <= kMaxStartRatio * fewest; ++k)
      descend(starts_[k], groups, none);

    for (int failures = 0; failures < kPatience && steps_left();) {
      const size_t before = best_[0].rows.size();
      const Bits outputs = random_flips(best_[0]);
      descend(with_flips(best_[0], outputs), {}, outputs);
      failures = best_[0].rows.size() < before ? 0 : failures + 1;
    }
  }

  std::vector<Phased> results() const {
    std::vector<Phased> found;
    for (const Assignment& assignment : best_) {
      found.push_back({assignment.rows, std::vector<bool>(shape_.outputs)});
      assignment.flipped.each([&](uint32_t output) { found.back().is_flipped[output] = true; });
    }
    return found;
  }

 private:
  using CubeSet = std::unordered_set<Bits, Bits::Hash>;

  uint64_t steps_left() const { return last_step_ - std::min(meter_.steps(), last_step_); }
  Bits only(uint32_t output) const { return with(Bits(shape_.outputs), output); }

  void set_spec(const Bits& flipped) {
    toggled(flipped_in_spec_, flipped).each([&](uint32_t output) { spec_.complement(output); });
    flipped_in_spec_ = flipped;
  }

  // Of the known rows that cover these outputs in one polarity, those of which fewest serve them, and how
  // many do.
  std::pair<const Rows*, size_t> donor(const Bits& outputs, bool is_flipped) {
    auto serving = [&](const Rows& rows) -> size_t {
      meter_.tick(rows.size());
      return std::count_if(rows.begin(), rows.end(),
                           [&](const Row& row) { return row.outputs.intersects(outputs); });
    };
    std::pair<const Rows*, size_t> best{&given_[is_flipped].rows, serving(given_[is_flipped].rows)};
    for (const Assignment& other : starts_) {
      if (is_flipped ? !outputs.is_subset_of(other.flipped) : outputs.intersects(other.flipped)) continue;
      if (const size_t count = serving(other.rows); count < best.second) best = {&other.rows, count};
    }
    return best;
  }

  // The ratio of the rows that a flip adds to those that it frees, before any are minimised.
  double growth(const Assignment& from, const Bits& outputs) {
    auto is_freed = [&](const Row& row) { return row.outputs.is_subset_of(outputs); };
    const size_t added =
        donor(outputs - from.flipped, true).second + donor(outputs & from.flipped, false).second;
    return (added + 1.0) / (std::count_if(from.rows.begin(), from.rows.end(), is_freed) + 1);
  }

  // Flips these outputs, and minimises the rows quickly. With a `goal`, that ends early if they are far more.
  Assignment with_flips(const Assignment& from, const Bits& outputs, std::optional<size_t> goal = {}) {
    Assignment to{toggled(from.flipped, outputs), {}};
    set_spec(to.flipped);
    CubeSet changed;
    for (Row row : from.rows) {
      if (row.outputs.intersects(outputs)) changed.insert(row.cube);
      row.outputs -= outputs;
      if (row.outputs.empty()) continue;
      if (overlap_)
        outputs.each([&](uint32_t output) {
          if (!spec_.meets_off(output, row.cube)) row.outputs.insert(output);
        });
      to.rows.push_back(std::move(row));
    }
    for (bool is_flipped : {false, true}) {
      const Bits wanted = is_flipped ? outputs & to.flipped : outputs - to.flipped;
      for (const Row& row : *donor(wanted, is_flipped).first) {
        if (!row.outputs.intersects(wanted)) continue;
        to.rows.push_back({row.cube, row.outputs & wanted});
        changed.insert(row.cube);
      }
    }
    meter_.tick(kStepsPerAllocation * (1 + to.rows.size()));
    to.rows = merge_equal_cubes(to.rows);
    to.rows = merge_equal_cubes(overlap_ ? expanded(to.rows, changed, goal) : annealed(to.rows, goal));
    return to;
  }

  // Rows that began in one output tend to stay in few. A tree's leaves begin with all that they can serve.
  void try_tree(Assignment& assignment) {
    constexpr size_t kLeavesPerRow =
        2;  // with more, the table is sparse, and the steps are better spent on flips
    set_spec(assignment.flipped);
    Rows leaves;
    const size_t limit = kLeavesPerRow * assignment.rows.size();
    auto grow = [&] { leaves = tree_rows({shape_, assignment.rows}, spec_, limit, meter_); };
    if (!meter_.attempt(steps_left(), grow)) return;
    Rows rows = merge_equal_cubes(espresso_loop(spec_, leaves, steps_left(), meter_));
    if (rows.size() < assignment.rows.size()) assignment.rows = std::move(rows);
  }

  Rows expanded(Rows rows, const CubeSet& changed, std::optional<size_t> goal) {
    if (!goal) return espresso_loop(spec_, rows, steps_left(), meter_);
    auto is_changed = [&](const Row& row) { return changed.count(row.cube) > 0; };
    meter_.attempt(steps_left(), [&] { rows = local_espresso(spec_, rows, is_changed, *goal, meter_); });
    return rows;
  }

  Rows annealed(Rows rows, std::optional<size_t> goal) {
    // Steps a row: for the obvious merges, and then for enough moves to tell near rivals apart.
    constexpr uint64_t kFirstPerRow = 1000, kSecondPerRow = 6000;
    constexpr double kMaxSecondGain = 0.1;  // as a share of the rows
    auto anneal = [&](uint64_t steps_per_row) {
      const uint64_t steps = std::min(steps_per_row * rows.size(), steps_left());
      rows = anneal_rows({shape_, rows}, &spec_, steps, random_.next(), meter_);
    };
    anneal(kFirstPerRow);
    if (!goal || (1 - kMaxSecondGain) * rows.size() <= *goal + 1) anneal(kSecondPerRow);
    return rows;
  }

  void remember(const Assignment& assignment) {
    constexpr size_t kResults = 8;
    auto is_same = [&](const Assignment& other) { return other.flipped == assignment.flipped; };
    if (const auto same = std::find_if(best_.begin(), best_.end(), is_same); same != best_.end()) {
      if (!has_fewer_rows(assignment, *same)) return;
      best_.erase(same);
    }
    best_.insert(std::upper_bound(best_.begin(), best_.end(), assignment, has_fewer_rows), assignment);
    if (best_.size() > kResults) best_.pop_back();
  }

  // In Gray's order, so that each step flips one output.
  void enumerate() {
    const std::vector<uint32_t> outputs = free_.members();
    Assignment current = best_[0];
    for (Word step = 1; step < Word{1} << outputs.size() && steps_left(); ++step) {
      current = with_flips(current, only(outputs[lowest_bit(step)]));
      remember(current);
    }
  }

  // Outputs that share rows gain only if they flip together. An output's group is those that have a good part
  // of their rows in common with it.
  void add_groups(const Assignment& assignment, std::vector<Bits>& groups) {
    constexpr double kMinCommonShare = 1.0 / 3;  // above a half, the groups are too small to free their rows
    const size_t outputs = shape_.outputs;
    std::vector<uint32_t> common(outputs * outputs);
    for (const Row& row : assignment.rows) {
      const std::vector<uint32_t> served = row.outputs.members();
      for (uint32_t a : served)
        for (uint32_t b : served) ++common[a * outputs + b];
      meter_.tick(kStepsPerAllocation + served.size() * served.size());
    }
    free_.each([&](uint32_t a) {
      Bits group(outputs);
      free_.each([&](uint32_t b) {
        if (common[a * outputs + b] > kMinCommonShare * common[b * outputs + b]) group.insert(b);
      });
      meter_.tick(outputs + groups.size());
      const bool is_new = std::find(groups.begin(), groups.end(), group) == groups.end();
      if (group.count() > 1 && is_new) groups.push_back(group);
    });
  }

  // These moves and the flip of each single output, the most promising first.
  std::vector<Bits> moves_from(const Assignment& current, std::vector<Bits> moves, const Bits& postponed) {
    free_.each([&](uint32_t output) { moves.push_back(only(output)); });
    random_.shuffle(moves);
    std::vector<std::tuple<bool, double, size_t>> ranks;
    for (size_t k = 0; k < moves.size(); ++k)
      ranks.emplace_back(moves[k].intersects(postponed), growth(current, moves[k]), k);
    std::sort(ranks.begin(), ranks.end());
    std::vector<Bits> sorted;
    for (const auto& rank : ranks) sorted.push_back(moves[std::get<2>(rank)]);
    return sorted;
  }

  // Tries one move after another, and keeps each that adds no row, until a whole round saves none.
  // Outputs that were `just_flipped` come last, so that the others can follow them first.
  void descend(Assignment current, const std::vector<Bits>& groups, const Bits& just_flipped) {
    constexpr size_t kSlack = 2;  // rows by which a flip may seem worse, and still be minimised further
    for (size_t before = current.rows.size() + 1; current.rows.size() < before && steps_left();) {
      before = current.rows.size();
      for (const Bits& move : moves_from(current, groups, just_flipped)) {
        if (!steps_left()) break;
        Assignment next = with_flips(current, move, current.rows.size() + kSlack);
        if (!has_fewer_rows(current, next)) current = std::move(next);
      }
    }
    remember(current);
  }

  // A way out of a local minimum: the outputs of a random row, and one more.
  Bits random_flips(const Assignment& assignment) {
    const std::vector<uint32_t> outputs = free_.members();
    Bits chosen = only(outputs[random_.below(outputs.size())]);
    if (!assignment.rows.empty())
      chosen |= assignment.rows[random_.below(assignment.rows.size())].outputs & free_;
    return chosen;
  }

  Specification& spec_;
  Shape shape_;
  bool overlap_;
  Meter& meter_;
  Random random_{0};
  uint64_t last_step_ = 0;
  Bits free_, flipped_in_spec_;
  Assignment given_[2];             // each output's own cover as it is, and flipped
  std::vector<Assignment> starts_;  // in these, outputs already share rows
  std::vector<Assignment> best_;    // of the starts and of where descents ended, the fewest rows first
};

}  // namespace

std::vector<Phased> search_phases(Specification& spec, const Rows& rows, const Rows& complements,
                                  const std::vector<bool>& is_free,
                                  const std::vector<std::vector<bool>>& starts, bool overlap,
                                  uint64_t steps_per_pair, uint64_t steps, Meter& meter) {
  assert(!starts.empty());
  PhaseSearch search(spec, rows, complements, set_of(is_free), overlap, meter);
  search.run(starts, steps_per_pair, steps);
  return search.results();
}

}  // namespace kc
