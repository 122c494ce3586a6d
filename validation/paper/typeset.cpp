#include "validation/paper/typeset.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

namespace skewdiff::paper {
namespace {

/// The longer ones come first.
constexpr std::array<std::string_view, 15> symbols{"πt", "δt", "α", "η", "π", "τ", "φ", "D",
                                                   "d",  "f",  "k", "p", "r", "t", "x"};

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// The bytes of a word, in which an apostrophe may stand.
std::size_t word_length(std::string_view text) {
  const auto is_in_word = [](char c) { return is_letter(c) || c == '\''; };
  std::size_t length = 0;
  while (length < text.size() && is_in_word(text[length])) ++length;
  return length;
}

std::string_view symbol_at(std::string_view text) {
  const auto* found = std::ranges::find_if(symbols, [&](std::string_view symbol) {
    return text.starts_with(symbol) && word_length(text.substr(symbol.size())) == 0;
  });
  return found == symbols.end() ? std::string_view() : *found;
}

// MathML's elements, whose arguments are MathML.
std::string variable(std::string_view name) { return fmt::format("<mi>{}</mi>", name); }
std::string number(std::string_view digits) { return fmt::format("<mn>{}</mn>", digits); }
std::string sign(std::string_view text) {
  return fmt::format(R"(<mo stretchy="false">{}</mo>)", text);
}

std::string pair_in(std::string_view tag, std::string_view a, std::string_view b) {
  return fmt::format("<{0}><mrow>{1}</mrow><mrow>{2}</mrow></{0}>", tag, a, b);
}
std::string over(std::string_view a, std::string_view b) { return pair_in("mfrac", a, b); }
std::string power(std::string_view a, std::string_view b) { return pair_in("msup", a, b); }
std::string indexed(std::string_view name, std::string_view index) {
  return pair_in("msub", variable(name),
                 fmt::format(R"(<mpadded voffset="-0.15em"><mtext>{}</mtext></mpadded>)", index));
}
std::string root(std::string_view a) { return fmt::format("<msqrt>{}</msqrt>", a); }
std::string bracketed(const std::string& a) { return sign("(") + a + sign(")"); }

}  // namespace

std::string escaped(std::string_view text) {
  std::string html;
  for (const char c : text) {
    if (c == '<' || c == '>' || c == '&' || c == '"') {
      html += fmt::format("&#{};", static_cast<int>(c));
    } else {
      html += c;
    }
  }
  return html;
}

std::string typeset(std::string_view text) {
  std::string html;
  while (!text.empty()) {
    std::size_t length = std::max<std::size_t>(1, word_length(text));
    if (const std::string_view symbol = symbol_at(text); !symbol.empty()) {
      html += fmt::format("<var>{}</var>", symbol);
      length = symbol.size();
    } else if (text.size() > 1 && (text[0] == '^' || text[0] == '_')) {
      const bool is_bracketed = text[1] == '(' && text.find(')') != std::string_view::npos;
      length = is_bracketed ? text.find(')') + 1 : 2;
      html += fmt::format("<{0}>{1}</{0}>", text[0] == '^' ? "sup" : "sub",
                          typeset(is_bracketed ? text.substr(2, length - 3) : text.substr(1, 1)));
    } else {
      html += escaped(text.substr(0, length));
    }
    text.remove_prefix(length);
  }
  return html;
}

std::string formula_rows() {
  const std::string alpha = variable("α");
  const std::string rho = variable("ρ");
  const std::string r = variable("r");
  const std::string t = variable("t");
  const std::string d = variable("d");
  const std::string k = variable("k");
  const std::string one = number("1");
  const std::string two = number("2");
  const std::string is = sign("=");
  const std::string plus = sign("+");
  const std::string next = sign(",") + R"(<mspace width="2em"/>)";
  const std::string rest = one + sign("−") + alpha;
  const auto partial = [](const std::string& of, const std::string& by) {
    return over(variable("∂") + of, variable("∂") + by);
  };
  const auto share = [&](const std::string& exponent) {
    return over(one, one + plus + power(r, exponent));
  };
  const std::string along = partial("", variable("x"));
  const std::string left_odds = indexed("π", "L");
  const std::array<std::pair<const char*, std::string>, 6> rows{{
      {"The density in the calculus α", partial(rho, t) + is + along + power(variable("D"), alpha) +
                                            along + bracketed(power(variable("D"), rest) + rho) +
                                            next + variable("D") + is +
                                            over(one, two + variable("η"))},
      {"Its jump at the interface", over(indexed("ρ", "R"), indexed("ρ", "L")) + is +
                                        power(r, rest) + next + r + is +
                                        over(indexed("η", "R"), indexed("η", "L"))},
      {"The probability of the left wall", left_odds + is + share(sign("−") + alpha)},
      {"The mean time to it", indexed("τ", "L") + is + over(power(d, two), number("12")) +
                                  sign("[") + bracketed(one + plus + two + left_odds) +
                                  indexed("η", "L") + plus + two + indexed("π", "R") +
                                  indexed("η", "R") + sign("]")},
      {"The shares of the time on the left", indexed("f", "L") + is + share(rest) + next +
                                                 indexed("φ", "L") + sign("≈") +
                                                 share(number("½") + sign("−") + alpha)},
      {"Appendix A: the flux into the left wall between t₁ and t₂",
       over(k, root(variable("π") + t)) + sign("−") + power(k, two) +
           power(variable("e"), power(k, two) + t) + variable("erfc") + bracketed(k + root(t)) +
           next + k + is + over(two, d) + power(r, alpha) + root(indexed("D", "R"))},
  }};
  std::string html;
  for (const auto& [meaning, formula] : rows) {
    html += fmt::format("<tr><td>{}</td><td><math displaystyle=\"true\">{}</math></td></tr>\n",
                        typeset(meaning), formula);
  }
  return html;
}

}  // namespace skewdiff::paper
