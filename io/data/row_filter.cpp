#include "io/data/row_filter.hpp"

#include <muParser.h>

#include <algorithm>
#include <deque>

#include "io/cells.hpp"
#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

class RowFormula {
 public:
  RowFormula(std::string formula, Rows& rows) : formula_(std::move(formula)), rows_(rows) {
    const std::string expression = with_words_as_numbers();
    for (std::size_t i = 1; i + 1 < expression.size(); ++i) {
      const bool compares = expression[i + 1] == '=' ||
                            std::string_view("<>=!").find(expression[i - 1]) != std::string::npos;
      if (expression[i] == '=' && !compares) reject("it assigns; write == to compare");
    }
    try {
      parser_.SetExpr(expression);
      const mu::varmap_type used = parser_.GetUsedVar();
      for (const auto& [name, address] : used) {
        constexpr std::string_view by_number = "column_";
        const bool is_number = name.starts_with(by_number) && !rows.find(name);
        columns_.push_back(rows.resolve(is_number ? name.substr(by_number.size()) : name));
        parser_.DefineVar(name, &values_.emplace_back());
      }
      parser_.Eval();
    } catch (const mu::ParserError& error) {
      reject(error.GetMsg());
    }
    if (parser_.GetNumResults() != 1) reject("it is a list; join conditions with &&");
  }

  const std::vector<std::size_t>& columns() const { return columns_; }

  bool keeps_row() {
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      const std::size_t column = columns_[i];
      values_[i] = rows_.is_numeric(column) || words_.empty() ? rows_.number(column)
                                                              : value_of(rows_.text(column));
    }
    return parser_.Eval() != 0;
  }

 private:
  [[noreturn]] void reject(std::string_view reason) const {
    refuse("--where {} is not allowed: {}", in_quotes(formula_), reason);
  }

  /// muparser compares numbers only, so each word becomes one that no cell holds.
  double value_of(std::string_view cell) const {
    if (const auto number = parse_cell(cell)) return *number;
    return 1e300 * static_cast<double>(1 + std::ranges::find(words_, cell) - words_.begin());
  }

  std::string with_words_as_numbers() {
    std::string expression;
    for (std::size_t i = 0; i < formula_.size(); ++i) {
      if (formula_[i] != '"' && formula_[i] != '\'') {
        expression += formula_[i];
        continue;
      }
      const std::size_t end = formula_.find(formula_[i], i + 1);
      if (end == std::string::npos) reject("a quotation mark is not closed");
      words_.push_back(formula_.substr(i + 1, end - i - 1));
      expression += fmt::format("({})", value_of(words_.back()));
      i = end;
    }
    return expression;
  }

  std::string formula_;
  Rows& rows_;
  mu::Parser parser_;
  std::vector<std::string> words_;
  std::vector<std::size_t> columns_;
  std::deque<double> values_;  ///< the parser holds their addresses
};

}  // namespace

RowFilter row_filter(const std::string& formula, Rows& rows) {
  const auto compiled = std::make_shared<RowFormula>(formula, rows);
  return {[compiled] { return compiled->keeps_row(); }, compiled->columns()};
}

}  // namespace skewdiff
