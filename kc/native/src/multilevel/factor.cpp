#include "multilevel/factor.hpp"

#include <algorithm>
#include <map>

namespace kc {
namespace {

using Sum = SumNetwork::Sum;

// In order. A cube that is there twice counts once in an OR, and not at all in an XOR.
Sum normalised(Sum sum, bool is_exclusive) {
  std::sort(sum.begin(), sum.end());
  Sum kept;
  for (Lits& cube : sum) {
    if (kept.empty() || kept.back() != cube)
      kept.push_back(std::move(cube));
    else if (is_exclusive)
      kept.pop_back();
  }
  return kept;
}

// Takes the literals that all cubes have out of them, and returns those. It leaves the cubes in order.
Lits pull_common_cube(Sum& sum) {
  Lits common = sum[0], rest;
  for (const Lits& cube : sum) {
    rest.clear();
    std::set_intersection(common.begin(), common.end(), cube.begin(), cube.end(), std::back_inserter(rest));
    common.swap(rest);
  }
  for (Lits& cube : sum) {
    subtract(cube, common, rest);
    cube.swap(rest);
  }
  std::sort(sum.begin(), sum.end());
  return common;
}

Sum cube_free_quotient(const Sum& sum, Lit lit) {
  Sum with;
  for (const Lits& cube : sum)
    if (std::binary_search(cube.begin(), cube.end(), lit)) with.push_back(cube);
  pull_common_cube(with);
  return with;
}

void subtract_product(Sum& sum, const Sum& a, const Sum& b) {
  Sum product, rest;
  for (const Lits& one : a)
    for (const Lits& other : b) product.push_back(times(one, other));
  std::sort(product.begin(), product.end());
  assert(std::includes(sum.begin(), sum.end(), product.begin(), product.end()));
  std::set_difference(sum.begin(), sum.end(), product.begin(), product.end(), std::back_inserter(rest));
  sum = std::move(rest);
}

class Factoriser {
 public:
  Factoriser(const SumNetwork& network, Meter& meter)
      : network_(network),
        meter_(meter),
        images_(network.inputs + network.sums.size(), kNone),
        counts_(2 * images_.size()) {
    for (Var input = 0; input < network.inputs; ++input) images_[input] = literal(input);
  }

  NestedGates run(size_t outputs) {
    for (Var root = network_.inputs; root < network_.inputs + outputs; ++root) {
      build(root);
      result_.roots.push_back(images_[root]);
    }
    return std::move(result_);
  }

 private:
  Lit image(Lit lit) const { return images_[var_of(lit)] ^ is_negated(lit); }

  // Each sum after those that it uses.
  void build(Var root) {
    std::vector<Var> pending{root};
    while (!pending.empty()) {
      const Var var = pending.back();
      const size_t waiting = pending.size();
      if (images_[var] != kNone) {
        pending.pop_back();
        continue;
      }
      const Sum& sum = network_.sums[var - network_.inputs];
      for (const Lits& cube : sum)
        for (Lit lit : cube)
          if (images_[var_of(lit)] == kNone) pending.push_back(var_of(lit));
      if (pending.size() == waiting) images_[var] = nested(normalised(sum, network_.is_exclusive));
    }
  }

  // The cubes are in order, and all differ.
  Lit nested(Sum sum) {
    Lits terms;
    for (Lit lit; (lit = most_frequent(sum)) != kNone;) {
      Sum divisor = cube_free_quotient(sum, lit);
      Sum multiple = quotient(sum, divisor);
      subtract_product(sum, divisor, multiple);
      Lits factors = images_of(pull_common_cube(multiple));
      if (multiple.size() > 1) factors.push_back(nested(std::move(multiple)));
      factors.push_back(nested(std::move(divisor)));
      terms.push_back(gate(/*is_sum=*/false, std::move(factors)));
    }
    for (const Lits& cube : sum) terms.push_back(gate(/*is_sum=*/false, images_of(cube)));
    return gate(/*is_sum=*/true, std::move(terms));
  }

  // Weak division: the cubes whose products with all of `divisor` are in `sum`.
  Sum quotient(const Sum& sum, const Sum& divisor) {
    Sum found;
    for (const Lits& cube : sum) {
      meter_.tick();
      if (!holds(cube, divisor[0])) continue;
      Lits rest;
      subtract(cube, divisor[0], rest);
      auto is_listed = [&](const Lits& other) {
        return std::binary_search(sum.begin(), sum.end(), times(rest, other));
      };
      if (std::all_of(divisor.begin(), divisor.end(), is_listed)) found.push_back(std::move(rest));
    }
    assert(!found.empty());
    return found;
  }

  // kNone if no two cubes share a literal.
  Lit most_frequent(const Sum& sum) {
    Lit best = kNone;
    uint32_t most = 1;
    for (const Lits& cube : sum) {
      meter_.tick();
      for (Lit lit : cube)
        if (++counts_[lit] > most) most = counts_[best = lit];
    }
    for (const Lits& cube : sum)
      for (Lit lit : cube) counts_[lit] = 0;
    return best;
  }

  Lits images_of(Lits lits) const {
    for (Lit& lit : lits) lit = image(lit);
    return lits;
  }

  // Equal gates exist once.
  Lit gate(bool is_sum, Lits operands) {
    if (operands.size() == 1) return operands[0];
    std::sort(operands.begin(), operands.end());
    const Lit next = literal(network_.inputs + result_.gates.size());
    const auto [entry, is_new] = known_.try_emplace({is_sum, operands}, next);
    if (is_new) result_.gates.push_back({is_sum, std::move(operands)});
    return entry->second;
  }

  const SumNetwork& network_;
  Meter& meter_;
  Lits images_;                   // by variable of the network; kNone for a sum that is not built yet
  std::vector<uint32_t> counts_;  // by literal; all 0 between calls
  std::map<std::pair<bool, Lits>, Lit> known_;
  NestedGates result_;
};

}  // namespace

NestedGates factor(const SumNetwork& network, size_t outputs, Meter& meter) {
  assert(outputs <= network.sums.size());
  return Factoriser(network, meter).run(outputs);
}

}  // namespace kc
