// A text as lines of blank-separated words. Whatever is wrong with one is thrown as a Diagnostic.
#pragma once

#include <algorithm>
#include <charconv>

#include "form/nnf/text.hpp"

namespace kc {

class Lines {
 public:
  Lines(std::string_view text, Meter& meter) : text_(text), meter_(meter) {}

  // Goes to the next line that is neither blank nor a comment, and says whether there is one.
  bool advance() {
    while (!text_.empty()) {
      meter_.tick();
      const size_t end = std::min(text_.find('\n'), text_.size());
      rest_ = text_.substr(0, end);
      text_.remove_prefix(std::min(end + 1, text_.size()));
      ++line_;
      if (const std::string_view first = peek(); !first.empty() && first != "c") return true;
    }
    return false;
  }

  size_t line() const { return line_; }
  [[noreturn]] void fail(std::string message) const { throw Diagnostic{line_, std::move(message)}; }

  // The next word, which is empty at the end of the line.
  std::string_view peek() {
    auto is_blank = [](char c) { return c == ' ' || c == '\t'; };
    rest_.remove_prefix(std::find_if_not(rest_.begin(), rest_.end(), is_blank) - rest_.begin());
    return rest_.substr(0, std::find_if(rest_.begin(), rest_.end(), is_blank) - rest_.begin());
  }
  std::string_view word() {
    const std::string_view next = peek();
    rest_.remove_prefix(next.size());
    return next;
  }

  // The next word, which must be a number within these bounds. Messages call it `what`.
  int64_t number(const char* what, int64_t least, int64_t limit) {
    meter_.tick();
    const std::string_view digits = word();
    if (digits.empty()) fail(std::string("the line ends where ") + what + " should follow");
    int64_t value = 0;
    const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
    if (error != std::errc() || end != digits.data() + digits.size() || value < least || value > limit)
      fail(std::string("expected ") + what + ", found " + std::string(digits));
    return value;
  }

  void expect_end() {
    if (!peek().empty()) fail("expected the end of the line, found " + std::string(peek()));
  }

 private:
  std::string_view text_;  // after the line at hand
  std::string_view rest_;  // of that line
  size_t line_ = 0;
  Meter& meter_;
};

}  // namespace kc
