// Factored forms as the text that knowledge compilers exchange. docs/formats.md describes both dialects.
// A file has a line for each of millions of nodes, which is why this is not in Python.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "logic/factored.hpp"

namespace kc {

// Both need a form that is rooted, as `rooted_at` leaves it.
std::string d4_text(const Factored& form, Meter& meter);
std::string c2d_text(const Factored& form, Meter& meter);

// What is wrong with a text, or could be.
struct Diagnostic {
  size_t line;
  std::string message;
};

struct ParseResult {
  Factored form;
  bool states_width;  // if not, the width is the highest variable
  // Why the form may not be decomposable or deterministic. It is then good for nothing but `add_form`.
  std::optional<Diagnostic> warning;
};

// Either dialect. Throws a Diagnostic if the text is malformed. Where `trusts_sums`, they need not be
// decisions.
ParseResult read_text(std::string_view text, size_t max_variables, bool trusts_sums, Meter& meter);

}  // namespace kc
