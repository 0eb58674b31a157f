// A decomposed CNF as little-endian 32-bit words. Each list is its length and then its items.
#include <algorithm>
#include <cstring>

#include "count/decomposed_cnf.hpp"

namespace kc {
namespace {

using Numbers = std::vector<uint32_t>;

class Writer {
 public:
  void number(uint32_t word) { bytes_.append(reinterpret_cast<const char*>(&word), sizeof word); }
  void list(const Numbers& numbers) {
    number(numbers.size());
    for (uint32_t word : numbers) number(word);
  }
  std::string take() { return std::move(bytes_); }

 private:
  std::string bytes_;
};

class Reader {
 public:
  explicit Reader(std::string_view bytes) : rest_(bytes) {}

  bool is_done() const { return rest_.empty(); }
  uint32_t number(size_t bound = kNone) {
    uint32_t word;
    require(rest_.size() >= sizeof word, "the stored CNF is truncated");
    std::memcpy(&word, rest_.data(), sizeof word);
    rest_.remove_prefix(sizeof word);
    require(word < bound, "a number of the stored CNF is out of range");
    return word;
  }
  Numbers list(size_t bound = kNone) {
    Numbers numbers(number(rest_.size()));
    for (uint32_t& word : numbers) word = number(bound);
    return numbers;
  }

 private:
  std::string_view rest_;
};

}  // namespace

std::string DecomposedCnf::bytes() const {
  Writer out;
  out.number(formula.width);
  out.number(formula.variables());
  for (Role role : formula.roles) out.number(uint32_t(role));
  for (const Lits& lits : formula.originals) out.list(lits);
  out.list(formula.fixed);
  out.list(formula.determined);
  out.number(formula.clauses.size());
  for (const Lits& clause : formula.clauses) out.list(clause);
  out.list(decomposition.order);
  out.list(decomposition.depth);
  out.number(decomposition.width);
  return out.take();
}

DecomposedCnf DecomposedCnf::from_bytes(std::string_view bytes) {
  Reader in(bytes);
  DecomposedCnf cnf;
  auto& [formula, decomposition] = cnf;
  formula.width = in.number(kMaxInputs + 1);
  const size_t variables = in.number(bytes.size());
  for (Var var = 0; var < variables; ++var) formula.roles.push_back(Role(in.number(size_t(Role::kRemoved))));
  for (Lit lit = 0; lit < 2 * variables; ++lit) formula.originals.push_back(in.list(2 * formula.width));
  formula.fixed = in.list(2 * formula.width);
  formula.determined = in.list(formula.width);
  for (size_t left = in.number(); left > 0; --left) {
    formula.clauses.push_back(in.list(2 * variables));
    require(normalize(formula.clauses.back()), "a clause of the stored CNF is a tautology");
  }
  decomposition.order = in.list();
  decomposition.depth = in.list();
  decomposition.width = in.number();
  Numbers sorted = decomposition.order;
  std::sort(sorted.begin(), sorted.end());
  const bool is_whole = sorted == indices(variables) && decomposition.depth.size() == variables;
  require(is_whole && in.is_done(), "the stored decomposition is malformed");
  return cnf;
}

}  // namespace kc
