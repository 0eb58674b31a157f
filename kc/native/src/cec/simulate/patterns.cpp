#include "cec/simulate/patterns.hpp"

#include <algorithm>

namespace kc::cec {
namespace {

// Each bit is 1 with the chance 2^-halvings.
Word sparse_word(int halvings, Random& random) {
  Word word = ~Word{0};
  for (int k = 0; k < halvings; ++k) word &= random.next();
  return word;
}

}  // namespace

Blocks uniform_points(size_t inputs, Random& random) {
  Blocks blocks(inputs);
  for (Block& block : blocks) block = Block::uniform(random);
  return blocks;
}

Blocks points_with_runs(size_t inputs, Random& random) {
  constexpr int kShortest = 3, kLengths = 4;  // the words have runs of about 8, 16, 32 and 64 inputs
  Blocks blocks(inputs);
  for (size_t k = 0; k < Block::kWords; ++k) {
    Word is_uniform = random.next() & random.next();
    Word level = random.next();
    for (Block& block : blocks) {
      const Word ends = sparse_word(kShortest + k % kLengths, random);
      is_uniform ^= ends & (is_uniform ^ (random.next() & random.next()));
      level ^= ends & random.next();
      block.words[k] = level ^ (is_uniform & random.next());
    }
  }
  return blocks;
}

Blocks mutated_points(const std::vector<Point>& parents, Random& random) {
  constexpr size_t kLongestChange = 16;  // inputs in a row
  constexpr size_t kInputsPerChange = 256;
  assert(!parents.empty());
  const size_t inputs = parents[0].size();
  Blocks blocks(inputs, Block::all(false));
  for (size_t byte = 0; byte < Block::kPoints / 8; ++byte) {  // eight children of each parent
    const Point& parent = parents[random.below(parents.size())];
    for (size_t k = 0; k < inputs; ++k)
      blocks[k].words[byte / 8] |= Word{0xffu * parent[k]} << 8 * (byte % 8);
  }
  for (size_t point = 0; point < Block::kPoints && inputs > 0; ++point) {
    for (size_t changes = 1 + random.below(2 + inputs / kInputsPerChange); changes > 0; --changes) {
      const size_t start = random.below(inputs);
      blocks[start].flip(point);
      if (random.below(2)) continue;
      const size_t end = std::min(inputs, start + random.below(kLongestChange));
      const uint32_t fill = random.below(3);  // 0, 1, or a random bit for each
      for (size_t k = start; k < end; ++k) blocks[k].set(point, fill < 2 ? fill : random.below(2));
    }
  }
  return blocks;
}

Blocks points_from_models(const std::vector<Edges>& models, size_t inputs, Random& random) {
  assert(!models.empty() && models.size() <= Block::kPoints);
  Blocks blocks = uniform_points(inputs, random);
  const size_t each = Block::kPoints / models.size();
  for (size_t index = 0; index < models.size(); ++index) {
    const Edges& model = models[index];
    const size_t first = index * each;
    Block mine = Block::all(false);
    for (size_t point = first; point < first + each; ++point) mine.flip(point);
    for (Edge edge : model) {
      Word* words = blocks[var_of(edge) - 1].words;
      for (size_t k = first / 64; k <= (first + each - 1) / 64; ++k)
        words[k] = is_negated(edge) ? words[k] & ~mine.words[k] : words[k] | mine.words[k];
    }
    for (size_t point = first + 1; point < first + each && !model.empty(); ++point)
      blocks[var_of(model[random.below(model.size())]) - 1].flip(point);
  }
  return blocks;
}

}  // namespace kc::cec
