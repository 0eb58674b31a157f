#include "twolevel/exclusive/exorlink.hpp"

namespace kc {
namespace {

// What the annealing minimises. Rows with few connections merge most easily. A larger cost for literals would
// keep the cubes from the shapes in which outputs can share them.
constexpr int kRowCost = 48;
constexpr int kConnectionCost = 3;
constexpr int kLiteralCost = 1;

}  // namespace

Exorlinker::Exorlinker(Shape shape, const Rows& rows, Specification* spec, Random& random, Meter& meter)
    : layout_(shape),
      terms_(layout_, meter),
      spec_(spec),
      random_(random),
      meter_(meter),
      added_(kMaxDistance * layout_.words()),
      unpacked_(shape.blank()) {
  for (uint32_t output = 0; spec && output < shape.outputs; ++output)
    if (spec->has_dont_cares(output)) free_outputs_.push_back(output);
  for (const Row& row : rows) {
    layout_.pack(row, added(0));
    if (!is_dont_care(added(0))) add(added(0));
  }
}

Rows Exorlinker::rows() const {
  Rows rows;
  for (Slot slot = 0; slot < terms_.slots(); ++slot)
    if (terms_.holds(slot)) layout_.unpack(terms_[slot], rows.emplace_back(layout_.shape().blank()));
  meter_.tick(kStepsPerAllocation * rows.size());
  return rows;
}

Rows Exorlinker::best_rows() {
  keep_if_best();
  Rows rows(best_cost_.first, layout_.shape().blank());
  for (size_t k = 0; k < rows.size(); ++k) layout_.unpack(&best_[k * layout_.words()], rows[k]);
  return rows;
}

void Exorlinker::keep_if_best() {
  if (cost() >= best_cost_) return;
  best_cost_ = cost();
  best_.clear();
  for (Slot slot = 0; slot < terms_.slots(); ++slot)
    if (terms_.holds(slot)) best_.insert(best_.end(), terms_[slot], terms_[slot] + layout_.words());
  meter_.tick(best_.size());
}

int Exorlinker::cost_of(ConstTerm term) const {
  return kRowCost + kLiteralCost * layout_.literals(term) + kConnectionCost * layout_.connections(term);
}

// XORs a term in, and merges it for as long as that is possible. So no two terms are ever adjacent.
void Exorlinker::add(Term term) {
  while (true) {
    Slot partner = kNone;
    terms_.measure_from(term);
    terms_.each_adjacent(term, nullptr, 0, [&](Slot slot) {
      if (layout_.distance(term, terms_[slot]) <= 1) partner = slot;
    });
    if (partner == kNone) return terms_.insert(term);
    terms_.erase(partner);
    if (layout_.distance(term, terms_[partner]) == 0) return;
    layout_.merge(term, terms_[partner]);
  }
}

bool Exorlinker::is_dont_care(ConstTerm term) {
  if (free_outputs_.empty()) return false;
  layout_.unpack(term, unpacked_);
  return unpacked_.outputs.all([&](uint32_t output) {
    return spec_->has_dont_cares(output) && !spec_->meets_on(output, unpacked_.cube) &&
           !spec_->meets_off(output, unpacked_.cube);
  });
}

void Exorlinker::run(double literal_chance, uint64_t steps) {
  constexpr double kNegligibleChance = 1e-7;
  chances_.clear();
  for (double chance = 1; chance > kNegligibleChance; chance *= literal_chance) chances_.push_back(chance);
  const uint64_t last_step = meter_.steps() + steps;
  while (meter_.steps() < last_step && terms_.size() > 0) {
    const Slot slot = random_.below(terms_.slots());
    meter_.tick();
    if (terms_.holds(slot)) move_around(slot);
  }
  keep_if_best();
}

// Finds the neighbours of a term, and tries moves with them until one is taken.
void Exorlinker::move_around(Slot slot) {
  // Most moves are at distance 2. They add no row and are mostly taken, so they go last. Wider ones cost more
  // and are seldom taken, but leave what those cannot. The result depends little on these numbers.
  constexpr double kDontCareShare = 0.5, kDistance4Share = 0.15, kDistance3Share = 0.3;
  constexpr int kWideTries = 2;
  const ConstTerm term = terms_[slot];
  terms_.measure_from(term);
  if (!free_outputs_.empty() && random_.unit() < kDontCareShare && try_dont_care(slot)) return;
  const bool is_wide = random_.unit() < kDistance4Share;
  for (std::vector<Slot>& slots : neighbours_) slots.clear();
  size_t looks = 0;
  terms_.each_near(is_wide, [&](Slot other) {
    const int distance = layout_.distance(term, terms_[other]);
    if (distance <= kMaxDistance) neighbours_[distance].push_back(other);
    ++looks;
  });
  meter_.tick(kStepsPerRow + looks * layout_.words());
  assert(neighbours_[0].size() == 1 && neighbours_[1].empty());
  auto try_at = [&](int distance, int tries) {
    std::vector<Slot>& slots = neighbours_[distance];
    for (; tries > 0 && !slots.empty(); --tries) {
      std::swap(slots[random_.below(slots.size())], slots.back());
      const Slot other = slots.back();
      slots.pop_back();
      if (try_exorlink(slot, other)) return true;
    }
    return false;
  };
  if (is_wide && try_at(4, kWideTries)) return;
  if (random_.unit() < kDistance3Share && try_at(3, kWideTries)) return;
  try_at(2, 1);
}

// The terms that differ from the move's first in at most one variable besides those of the move.
void Exorlinker::find_partners(const Move& move) {
  const ConstTerm centre = terms_[move.removed[0]];
  const bool moves_outputs = move.variables[move.distance - 1] == layout_.outputs_variable();
  partners_.clear();
  terms_.each_adjacent(centre, move.variables.data(), move.distance - moves_outputs, [&](Slot slot) {
    if (slot != move.removed[0] && slot != move.removed[move.removed_count - 1]) partners_.push_back(slot);
  });
}

// Finds an order of the variables in which one of the exorlink's terms merges with `partner`, if there is
// one. That term has the second's values before some variable, the XOR of both there, and the first's after
// it.
bool Exorlinker::order_towards(ConstTerm partner, const Move& move, std::array<Var, kMaxDistance>& order) {
  const ConstTerm first = terms_[move.removed[0]], second = terms_[move.removed[1]];
  enum Place { kBefore, kAt, kAfter, kNowhere };
  auto place_of = [&](Var var) {
    if (var != layout_.outputs_variable()) {
      const uint32_t value = layout_.value(partner, var);
      return value == layout_.value(first, var)    ? kAfter
             : value == layout_.value(second, var) ? kBefore
                                                   : kAt;
    }
    if (layout_.have_same_outputs(partner, first)) return kAfter;
    if (layout_.have_same_outputs(partner, second)) return kBefore;
    for (size_t w = layout_.cube_words(); w < layout_.words(); ++w)
      if (partner[w] != (first[w] ^ second[w])) return kNowhere;
    return kAt;
  };
  std::array<Place, kMaxDistance> places{};
  std::array<int, kNowhere + 1> counts{};
  for (int k = 0; k < move.distance; ++k) ++counts[places[k] = place_of(order[k])];
  const int elsewhere = layout_.distance(partner, first) - (move.distance - counts[kAfter]);
  const int changes = counts[kAt] == 0 ? 1 : counts[kAt] - 1 + counts[kNowhere];
  meter_.tick(kStepsPerRow + layout_.words());
  if (elsewhere + changes > 1) return false;

  // The order is a random one so far, so taking the first that fits is a random choice.
  const Place pivot_place = counts[kAt] ? kAt : counts[kNowhere] ? kNowhere : places[0];
  const int pivot = std::find(places.begin(), places.end(), pivot_place) - places.begin();
  for (int k = 0; k < move.distance; ++k) {
    const bool is_open = places[k] == kAt || places[k] == kNowhere;
    if (k == pivot)
      places[k] = kAt;
    else if (is_open)
      places[k] = random_.below(2) ? kBefore : kAfter;
  }
  const std::array<Var, kMaxDistance> shuffled = order;
  int next = 0;
  for (Place place : {kBefore, kAt, kAfter})
    for (int k = 0; k < move.distance; ++k)
      if (places[k] == place) order[next++] = shuffled[k];
  return true;
}

bool Exorlinker::try_exorlink(Slot first, Slot second) {
  Move move{{first, second}, 2, {}};
  layout_.each_difference(terms_[first], terms_[second],
                          [&](Var var) { move.variables[move.distance++] = var; });
  assert(move.distance >= 2);
  find_partners(move);
  meter_.tick(2 * kStepsPerRow);
  // Without a merge, each variable beyond two adds a row.
  const bool may_shrink = !partners_.empty() || !free_outputs_.empty();
  if (!may_shrink && move.distance == kMaxDistance) return false;

  std::array<Var, kMaxDistance> order = move.variables;
  for (int k = move.distance; k > 1; --k) std::swap(order[k - 1], order[random_.below(k)]);
  bool merges = false;
  const size_t offset = random_.below(partners_.size());
  for (size_t k = 0; k < partners_.size() && !merges; ++k)
    merges = order_towards(terms_[partners_[(offset + k) % partners_.size()]], move, order);
  if (!merges) partners_.clear();
  if (!merges && free_outputs_.empty() && move.distance == kMaxDistance) return false;

  move.added_count = move.distance;
  layout_.copy(terms_[first], added(0));
  for (int k = 0; k < move.distance; ++k) {
    if (k + 1 < move.distance) {
      layout_.copy(added(k), added(k + 1));
      layout_.take_value(added(k + 1), terms_[second], order[k]);
    }
    layout_.add_value(added(k), terms_[second], order[k]);
  }
  return try_move(move);
}

// Changes one variable of a term, if the points that it gains and loses are all don't-cares.
bool Exorlinker::try_dont_care(Slot slot) {
  constexpr double kOutputShare = 0.3;  // of these moves, about that of the connections among the wires
  const Term changed = added(0), difference = added(1);
  const bool moves_outputs =
      layout_.shape().inputs == 0 || (layout_.shape().outputs > 1 && random_.unit() < kOutputShare);
  const Var var = moves_outputs ? layout_.outputs_variable() : random_.below(layout_.shape().inputs);
  layout_.copy(terms_[slot], changed);
  layout_.copy(terms_[slot], difference);
  if (moves_outputs) {
    std::fill(difference + layout_.cube_words(), difference + layout_.words(), 0);
    toggle(difference + layout_.cube_words(), free_outputs_[random_.below(free_outputs_.size())]);
  } else {
    layout_.set_value(difference, var, (layout_.value(changed, var) + 1 + random_.below(2)) % 3);
  }
  if (!is_dont_care(difference)) return false;
  Move move{{slot}, 1, {var}, 1};
  move.added_count =
      layout_.distance(changed, difference);  // none is left of a term that was all don't-cares
  if (move.added_count) layout_.merge(changed, difference);
  find_partners(move);
  return try_move(move);
}

// Merges the new terms with partners, and carries out the move if its cost is accepted.
bool Exorlinker::try_move(Move& move) {
  enum Fate { kNew, kMerged, kGone };
  std::array<Fate, kMaxDistance> fates{};
  int growth = 0;
  for (int k = 0; k < move.added_count; ++k) {
    const Term term = added(k);
    meter_.tick(kStepsPerRow + layout_.words() * partners_.size());
    if (is_dont_care(term)) {
      fates[k] = kGone;
      continue;
    }
    for (Slot partner : partners_) {
      const int distance = layout_.distance(term, terms_[partner]);
      if (distance > 1) continue;
      const auto removed_end = move.removed.begin() + move.removed_count;
      if (std::find(move.removed.begin(), removed_end, partner) != removed_end) continue;
      move.removed[move.removed_count++] = partner;
      fates[k] = distance ? kMerged : kGone;
      if (distance) layout_.merge(term, terms_[partner]);
      break;
    }
    if (fates[k] != kGone) growth += cost_of(term);
  }
  for (size_t k = 0; k < move.removed_count; ++k) growth -= cost_of(terms_[move.removed[k]]);
  if (!accepts(growth)) return false;

  if (size_t(move.added_count) > move.removed_count) keep_if_best();
  for (size_t k = move.removed_count; k-- > 0;) terms_.erase(move.removed[k]);
  // A term that found no partner needs no second look. A merged one may be adjacent to any term.
  for (int k = 0; k < move.added_count; ++k)
    if (fates[k] == kNew) terms_.insert(added(k));
  for (int k = 0; k < move.added_count; ++k)
    if (fates[k] == kMerged) add(added(k));
  return true;
}

bool Exorlinker::accepts(int growth) {
  return growth <= 0 || (size_t(growth) < chances_.size() && random_.unit() < chances_[growth]);
}

}  // namespace kc
