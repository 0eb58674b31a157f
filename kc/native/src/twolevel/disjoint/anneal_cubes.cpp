#include "twolevel/disjoint/anneal_cubes.hpp"

#include <algorithm>

namespace kc {
namespace {

// Two cubes that conflict in one variable differ in its two literals. If that is all, they merge. With one
// more the move is level, and with two more it adds a cube. No other move is made.
constexpr int kMergingDifference = 2;
constexpr int kUphillDifference = 4;

// A few hundred similar cubes, with a list of the pairs among them that can move.
class Window {
 public:
  Window(size_t width, Random& random)
      : cubes_(width), random_(random), a_(cubes_.stride()), b_(a_), piece_(a_) {}

  void add(Cube cube) {
    const Word signature = signature_of(cube);
    const uint32_t slot = take_slot();
    for (uint32_t other = 0, end = signatures_.size(); other < end; ++other) {
      const bool may_be_near = popcount(signatures_[other] ^ signature) <= kUphillDifference;
      if (may_be_near && is_live(other)) note_pair(cube, slot, other);
    }
    std::copy(cube.begin(), cube.end(), cubes_.edit(slot));
    signatures_[slot] = signature;
  }

  // An uphill move is taken with probability `uphill_chance`. Says whether anything moved.
  bool anneal(uint64_t moves, double uphill_chance) {
    constexpr uint64_t kDrawsPerMove = 16;  // about what a move costs; each pair that it makes is drawn too
    constexpr uint32_t kChances = 1 << 16;
    const uint32_t threshold = uphill_chance * kChances;
    bool moved = !merges_.empty();
    merge_all();
    for (uint64_t spent = 0; spent < moves * kDrawsPerMove && !pairs_.empty(); ++spent) {
      const uint64_t draw =
          random_.next();  // its high half picks the pair, and its low bits decide on acceptance
      Pair& drawn = pairs_[(draw >> 32) * pairs_.size() >> 32];
      if (!is_current(drawn)) {
        drawn = pairs_.back();
        pairs_.pop_back();
      } else if (!drawn.uphill || draw % kChances < threshold) {
        move(drawn);
        merge_all();
        spent += kDrawsPerMove;
        moved = true;
      }
    }
    return moved;
  }

  void drain_into(Cubes& cover) {
    for (uint32_t slot = 0; slot < versions_.size(); ++slot)
      if (is_live(slot)) cover.push(cubes_[slot]);
    cubes_ = Cubes(cubes_.width());
    versions_.clear();
    free_slots_.clear();
    signatures_.clear();
    pairs_.clear();
  }

 private:
  struct Pair {
    uint32_t a, b, version_a, version_b;
    bool uphill;
  };

  // The words folded into one. Two signatures differ in no more bits than their cubes do in literals.
  static Word signature_of(Cube cube) {
    constexpr int kRotation = 14;  // keeps like places of different words apart
    Word signature = 0;
    for (Word word : cube) signature = (signature << kRotation | signature >> (64 - kRotation)) ^ word;
    return signature;
  }

  bool is_live(uint32_t slot) const { return versions_[slot] & 1; }
  bool is_current(const Pair& pair) const {
    return versions_[pair.a] == pair.version_a && versions_[pair.b] == pair.version_b;
  }

  uint32_t take_slot() {
    if (free_slots_.empty()) {
      free_slots_.push_back(versions_.size());
      versions_.push_back(0);
      signatures_.push_back(~Word{0});
      cubes_.push_lits({});
    }
    const uint32_t slot = free_slots_.back();
    free_slots_.pop_back();
    ++versions_[slot];
    return slot;
  }

  void remove(uint32_t slot, std::vector<Word>& copy) {
    assert(is_live(slot));
    std::copy(cubes_[slot].begin(), cubes_[slot].end(), copy.begin());
    ++versions_[slot];
    signatures_[slot] = ~Word{0};
    free_slots_.push_back(slot);
  }

  void note_pair(Cube cube, uint32_t slot, uint32_t other) {
    int conflicts = 0;
    int differences = 0;
    for (size_t w = 0; w < a_.size(); ++w) {
      conflicts += popcount(cube[w] & opposite(cubes_[other][w]));
      differences += popcount(cube[w] ^ cubes_[other][w]);
    }
    if (other == slot || conflicts != 1 || differences > kUphillDifference) return;
    const Pair pair{slot, other, versions_[slot], versions_[other], differences == kUphillDifference};
    if (differences == kMergingDifference)
      merges_.push_back(pair);
    else
      pairs_.push_back(pair);
  }

  void merge_all() {
    while (!merges_.empty()) {
      const Pair pair = merges_.back();
      merges_.pop_back();
      if (is_current(pair)) move(pair);
    }
  }

  // Adds what lies in `cube` but not in the consensus: a piece for each literal that only `other` has.
  void add_remainder(const std::vector<Word>& cube, const std::vector<Word>& other) {
    Lit missing[2];
    size_t count = 0;
    for (size_t w = 0; w < cube.size(); ++w)
      for (Word rest = other[w] & ~cube[w] & ~opposite(cube[w]); rest; rest &= rest - 1) {
        assert(count < 2);
        missing[count++] = 64 * w + lowest_bit(rest);
      }
    if (count == 2 && random_.below(2)) std::swap(missing[0], missing[1]);
    for (size_t i = 0; i < count; ++i) {
      piece_ = cube;
      if (i) toggle(piece_.data(), missing[0]);
      toggle(piece_.data(), negate(missing[i]));
      add(piece_);
    }
  }

  void move(Pair pair) {
    remove(pair.a, a_);
    remove(pair.b, b_);
    for (size_t w = 0; w < a_.size(); ++w) piece_[w] = (a_[w] | b_[w]) & ~opposite(a_[w] | b_[w]);
    add(piece_);  // the consensus
    add_remainder(a_, b_);
    add_remainder(b_, a_);
  }

  Cubes cubes_;
  Random& random_;
  std::vector<Word> signatures_, a_, b_, piece_;
  std::vector<uint32_t> versions_, free_slots_;  // a slot's version is odd while it holds a cube
  std::vector<Pair> pairs_, merges_;
};

// The index that finds neighbours: a random decision tree over the cubes, whose leaves are windows. Two
// cubes that one tree separates will share a leaf of another.
class Index {
 public:
  Index(const Cubes& cover, Random& random)
      : cover_(cover), random_(random), members_(indices(cover.size())) {}

  template <class Visit>
  void each_leaf(Visit&& visit) {
    constexpr size_t kLeaf = 200;  // cubes; each new one is compared with all of its window
    std::vector<std::pair<size_t, size_t>> stack{{0, members_.size()}};
    while (!stack.empty()) {
      const auto [start, stop] = stack.back();
      stack.pop_back();
      if (stop - start <= kLeaf) {
        visit(members_.data() + start, members_.data() + stop);
      } else {
        const size_t middle = divide(start, stop);
        stack.insert(stack.end(), {{middle, stop}, {start, middle}});
      }
    }
  }

 private:
  // Splits on a literal that two random cubes conflict in, which favours variables that many cubes fix.
  size_t divide(size_t start, size_t stop) {
    const size_t size = stop - start;
    const size_t first = random_.below(size);
    const size_t second = (first + 1 + random_.below(size - 1)) % size;
    const Cube a = cover_[members_[start + first]];
    const Cube b = cover_[members_[start + second]];
    Lits conflicts;
    a.each([&](Lit lit) {
      if (b.has(negate(lit))) conflicts.push_back(lit);
    });
    require(!conflicts.empty(), "the cubes overlap");
    const Lit lit = conflicts[random_.below(conflicts.size())];
    size_t middle = start;
    for (size_t i = start; i < stop; ++i) {
      const Cube cube = cover_[members_[i]];
      if (cube.has(lit) || (!cube.has(negate(lit)) && random_.below(2)))
        std::swap(members_[middle++], members_[i]);
    }
    assert(start < middle && middle < stop);
    return middle;
  }

  const Cubes& cover_;
  Random& random_;
  std::vector<uint32_t> members_;
};

// The chance of an uphill move. It falls in a straight line.
double uphill_chance_at(size_t round, size_t rounds) {
  constexpr double kMaxUphillChance = 0.04;    // any hotter, and the cover grows faster than it can recover
  constexpr double kWarmShare = 0.9;           // of the run; the rest is cold
  constexpr double kRoundsForMaxChance = 100;  // a shorter run gets less hot, for it could not recover
  const double left = std::max(0.0, kWarmShare - double(round) / rounds);
  return kMaxUphillChance * left * std::min(1.0, rounds / kRoundsForMaxChance);
}

}  // namespace

Cubes anneal(Cubes cover, uint64_t moves, uint64_t seed, Meter& meter) {
  constexpr uint64_t kSweeps = 3;   // between two indexings: new neighbours gain more than further moves
  constexpr size_t kMinRounds = 8;  // with that many indexings, any two neighbours have likely met
  Random random(seed);
  Window window(cover.width(), random);
  Cubes best = cover;
  const size_t rounds = 1 + moves / (kSweeps * cover.size() + 1);
  for (size_t round = 0; round < rounds && best.size() > 1; ++round) {
    const double uphill_chance = uphill_chance_at(round, rounds);
    Cubes next(cover.width());
    bool moved = false;
    Index(cover, random).each_leaf([&](const uint32_t* member, const uint32_t* end) {
      const uint64_t allowance = kSweeps * (end - member);
      for (; member != end; ++member) window.add(cover[*member]);
      moved |= window.anneal(allowance, uphill_chance);
      window.drain_into(next);
      meter.tick(allowance);
    });
    cover = std::move(next);
    if (cover.smaller_than(best)) best = cover;
    if (!moved && round >= kMinRounds) break;  // no two cubes can move, as in a parity function
  }
  return best;
}

}  // namespace kc
