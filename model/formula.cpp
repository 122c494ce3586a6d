#include "model/formula.hpp"

#include <muParser.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <cmath>
#include <mutex>
#include <numbers>

#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

struct Token {
  enum class Kind { number, name, symbol };

  Kind kind;
  std::string_view text;
  bool follows_space;

  bool is_comparison() const {
    return text == "<" || text == ">" || text == "<=" || text == ">=" || text == "==" ||
           text == "!=";
  }
};

bool is_digit(char c) { return std::isdigit(static_cast<unsigned char>(c)) != 0; }
bool is_in_name(char c) { return std::isalnum(static_cast<unsigned char>(c)) != 0 || c == '_'; }

std::size_t number_length(std::string_view text) {
  std::size_t end = std::min(text.find_first_not_of("0123456789."), text.size());
  if (end < text.size() && (text[end] == 'e' || text[end] == 'E')) {
    std::size_t digits = end + 1;
    if (digits < text.size() && (text[digits] == '+' || text[digits] == '-')) ++digits;
    if (digits < text.size() && is_digit(text[digits]))
      end = std::min(text.find_first_not_of("0123456789", digits), text.size());
  }
  return end;
}

std::vector<Token> tokens_of(std::string_view text) {
  std::vector<Token> tokens;
  for (std::size_t start = 0; (start = text.find_first_not_of(" \t\r\n")) != std::string::npos;) {
    text.remove_prefix(start);
    Token token{Token::Kind::symbol, text.substr(0, 1), start > 0};
    if (is_digit(text[0]) || text[0] == '.') {
      token.kind = Token::Kind::number;
      token.text = text.substr(0, number_length(text));
    } else if (is_in_name(text[0])) {
      token.kind = Token::Kind::name;
      token.text = {text.begin(), std::ranges::find_if_not(text, is_in_name)};
    }
    for (const std::string_view pair : {"**", "<=", ">=", "==", "!=", "&&", "||"}) {
      if (text.starts_with(pair)) token.text = pair;
    }
    tokens.push_back(token);
    text.remove_prefix(token.text.size());
  }
  return tokens;
}

bool is_called(const std::vector<Token>& tokens, std::size_t i) {
  return i + 1 < tokens.size() && tokens[i + 1].text == "(";
}

}  // namespace

struct Formula::Parser {
  std::string expression;
  mu::Parser parser{};
  double x = 0;
  double t = 0;
  std::mutex mutex{};  ///< muparser evaluates on a stack of its own

  [[noreturn]] void reject(std::string_view reason) const {
    refuse("the formula {} is not allowed: {}", in_quotes(expression), reason);
  }

  /// muparser's errors are no std::exception.
  template <class Action>
  void translating_errors(Action action) const {
    try {
      action();
    } catch (const mu::ParserError& error) {
      reject(error.GetMsg());
    }
  }

  void define_names() {
    parser.DefineVar("x", &x);
    parser.DefineVar("t", &t);
    // muparser's own _pi has only 13 digits.
    for (const char* name : {"pi", "_pi"}) parser.DefineConst(name, std::numbers::pi);
    for (const char* name : {"e", "_e"}) parser.DefineConst(name, std::numbers::e);
    parser.DefineFun(
        "erf", +[](double z) { return std::erf(z); });
    parser.DefineFun(
        "erfc", +[](double z) { return std::erfc(z); });
    parser.DefineFun(
        "pow", +[](double base, double power) { return std::pow(base, power); });
  }

  /// a < x < b becomes a < x && x < b. C would read (a < x) < b, which compares b with 0 or 1.
  std::vector<Token> unchained(const std::vector<Token>& tokens) const {
    std::vector<Token> plain;
    // At each depth of brackets: where the right side of the last comparison begins, or 0.
    std::vector<std::size_t> operand{0};
    for (const Token& token : tokens) {
      if (token.is_comparison() && operand.back() > 0) {
        if (token.text.find_first_of("<>") != 0 ||
            plain[operand.back() - 1].text[0] != token.text[0])
          reject("it chains comparisons that do not run one way; join them with &&");
        // Chains within chains double at each depth.
        if (plain.size() > 100'000) reject("it is too long");
        const std::vector middle(plain.begin() + static_cast<std::ptrdiff_t>(operand.back()),
                                 plain.end());
        plain.push_back({Token::Kind::symbol, "&&", true});
        plain.insert(plain.end(), middle.begin(), middle.end());
      }
      plain.push_back(token);
      if (token.is_comparison()) operand.back() = plain.size();
      if (token.text.find_first_of("&|?:,") == 0) operand.back() = 0;
      if (token.text == "(") operand.push_back(0);
      if (token.text == ")" && operand.size() > 1) operand.pop_back();
    }
    return plain;
  }

  /// Names the mend for what other languages write otherwise.
  void reject_foreign_words(const std::vector<Token>& tokens, const Parameters& parameters) const {
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const std::string word = lower_case(tokens[i].text);
      const auto is_this = [&](const auto& parameter) {
        return lower_case(parameter.first) == word;
      };
      if (tokens[i].kind != Token::Kind::name || is_reserved_name(tokens[i].text) ||
          std::ranges::any_of(parameters, is_this))
        continue;
      if (word == "rnd") reject("rnd() is random, and a medium must have one value at a place");
      if (word == "and" || word == "or") reject("write && for and, and || for or");
      if (word == "if" || word == "else" || word == "where")
        reject("write a choice as condition ? a : b");
      if (i + 1 < tokens.size() && tokens[i + 1].text.starts_with('.'))
        reject(fmt::format("functions need no prefix; drop {}.", tokens[i].text));
      const bool is_known = parser.GetFunDef().contains(word);
      if (is_known && (word != tokens[i].text || !is_called(tokens, i)))
        reject(fmt::format("write the function as {}(...)", word));
      if (is_known || !is_called(tokens, i)) continue;
      std::vector<std::string_view> functions;
      for (const auto& [name, callback] : parser.GetFunDef()) {
        if (name != "rnd") functions.emplace_back(name);
      }
      reject(fmt::format("the function {} is unknown; {}", in_quotes(tokens[i].text),
                         alternatives(word, functions)));
    }
  }

  /// The name under which muparser knows a value.
  std::string value_name(std::string_view name, const Parameters& parameters) {
    std::vector<std::string_view> known{"x", "t", "pi", "e"};
    for (const auto& [given, value] : parameters) {
      if (lower_case(given) == lower_case(name) && !is_reserved_name(name)) {
        // The prefix keeps a parameter apart from a function of the same name.
        parser.DefineConst("_of_" + lower_case(name), value);
        return "_of_" + lower_case(name);
      }
      known.emplace_back(given);
    }
    if (!is_reserved_name(name)) {
      reject(fmt::format("the name {} is unknown (define it under [parameters]); {}",
                         in_quotes(name), alternatives(name, known)));
    }
    return std::string(name);
  }

  /// The expression in muparser's own syntax.
  std::string translated(const Parameters& parameters) {
    reject_foreign_words(tokens_of(expression), parameters);
    const std::vector<Token> tokens = unchained(tokens_of(expression));
    std::string text;
    bool after_value = false;
    for (std::size_t i = 0; i < tokens.size(); ++i) {
      const Token& token = tokens[i];
      if (token.text == "=") reject("it assigns; write == to compare");
      if (after_value && (token.kind != Token::Kind::symbol || token.text == "(")) {
        reject(fmt::format("an operator is missing; for a product write {}*{}", tokens[i - 1].text,
                           token.text));
      }
      const bool is_function = token.kind == Token::Kind::name && is_called(tokens, i) &&
                               parser.GetFunDef().contains(std::string(token.text));
      if (token.follows_space && token.text != "(") text += ' ';
      if (token.kind == Token::Kind::name && !is_function) {
        text += value_name(token.text, parameters);
      } else {
        text += token.text == "**" ? "^" : token.text;
      }
      after_value = token.text == ")" || (token.kind != Token::Kind::symbol && !is_function);
    }
    return text;
  }
};

Formula::Formula(const std::string& expression, const Parameters& parameters)
    : parser_(new Parser{expression}) {
  parser_->translating_errors([&] {
    parser_->define_names();
    parser_->parser.SetExpr(parser_->translated(parameters));
    parser_->parser.Eval();
  });
  // muparser would take "1,5" as a list and answer 5.
  if (parser_->parser.GetNumResults() != 1)
    parser_->reject("it is a list; write decimals with a point");
}

Formula::~Formula() = default;

bool Formula::uses(std::string_view variable) const {
  return std::ranges::count(tokens_of(parser_->expression), variable, &Token::text) > 0;
}

std::vector<double> Formula::numbers(const Parameters& parameters) const {
  std::vector<double> numbers;
  for (const Token& token : tokens_of(parser_->expression)) {
    if (token.kind == Token::Kind::number) numbers.push_back(parse_number(token.text).value_or(0));
    if (token.kind != Token::Kind::name) continue;
    if (token.text.ends_with("pi")) numbers.push_back(std::numbers::pi);
    for (const auto& [name, value] : parameters) {
      if (lower_case(name) == lower_case(token.text)) numbers.push_back(value);
    }
  }
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  return numbers;
}

bool Formula::is_analytic() const {
  static constexpr std::array<std::string_view, 9> switches{"?",   "&&",   "||",   "abs",  "min",
                                                            "max", "sign", "rint", "atan2"};
  return std::ranges::none_of(tokens_of(parser_->expression), [](const Token& token) {
    return token.is_comparison() || std::ranges::count(switches, token.text) > 0;
  });
}

void Formula::evaluate(std::span<const double> x, double t, std::span<double> values) {
  const std::scoped_lock lock(parser_->mutex);
  parser_->t = t;
  parser_->translating_errors([&] {
    for (std::size_t i = 0; i < x.size(); ++i) {
      parser_->x = x[i];
      values[i] = parser_->parser.Eval();
    }
  });
}

std::optional<double> product_of_parameters(std::string_view expression,
                                            const Parameters& parameters) {
  const std::vector<Token> tokens = tokens_of(expression);
  const std::size_t first = !tokens.empty() && tokens[0].text == "-" ? 1 : 0;
  if ((tokens.size() - first) % 2 == 0) return std::nullopt;
  double product = first == 1 ? -1 : 1;
  for (std::size_t i = first; i < tokens.size(); i += 2) {
    const std::string_view text = tokens[i].text;
    auto factor = tokens[i].kind == Token::Kind::number ? parse_number(text) : std::nullopt;
    for (const auto& [name, value] : parameters) {
      if (!factor && lower_case(name) == lower_case(text) && !is_reserved_name(text))
        factor = value;
    }
    const std::string_view sign = i == first ? "*" : tokens[i - 1].text;
    if (!factor || (sign != "*" && sign != "/")) return std::nullopt;
    product = sign == "*" ? product * *factor : product / *factor;
  }
  return product;
}

std::vector<std::string> names_in(std::string_view expression) {
  const std::vector<Token> tokens = tokens_of(expression);
  std::vector<std::string> names;
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    if (tokens[i].kind == Token::Kind::name && !is_called(tokens, i))
      names.push_back(lower_case(tokens[i].text));
  }
  return names;
}

bool is_reserved_name(std::string_view name) {
  return name == "x" || name == "t" || name == "pi" || name == "_pi" || name == "e" || name == "_e";
}

}  // namespace skewdiff
