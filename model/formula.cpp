#include <muParser.h>

#include <cmath>
#include <mutex>
#include <numbers>
#include <skewdiff/model/profile.hpp>

#include "model/refuse.hpp"
#include "model/text.hpp"

namespace skewdiff {
namespace {

class Formula {
 public:
  explicit Formula(std::string expression) : expression_(std::move(expression)) {
    translating_errors([&] {
      parser_.DefineVar("x", &x_);
      // muparser's own _pi has only 13 digits.
      for (const char* name : {"pi", "_pi"}) parser_.DefineConst(name, std::numbers::pi);
      for (const char* name : {"e", "_e"}) parser_.DefineConst(name, std::numbers::e);
      parser_.DefineFun(
          "erf", +[](double x) { return std::erf(x); });
      parser_.DefineFun(
          "erfc", +[](double x) { return std::erfc(x); });
      parser_.SetExpr(expression_);
      return parser_.Eval();
    });
    // muparser would take "1,5" as a list and answer 5, and "x=2" as an assignment.
    if (parser_.GetNumResults() != 1) reject("it is a list; write decimals with a point");
    for (std::size_t i = 1; i + 1 < expression_.size(); ++i) {
      const bool compares = expression_[i + 1] == '=' ||
                            std::string_view("<>=!").find(expression_[i - 1]) != std::string::npos;
      if (expression_[i] == '=' && !compares) reject("it assigns; write == to compare");
    }
  }

  bool depends_on_x() const { return !parser_.GetUsedVar().empty(); }

  double operator()(double x) {
    const std::scoped_lock lock(mutex_);  // the parser evaluates on a stack of its own
    x_ = x;
    return translating_errors([&] { return parser_.Eval(); });
  }

 private:
  [[noreturn]] void reject(std::string_view reason) const {
    refuse("the formula {} is not allowed: {}", in_quotes(expression_), reason);
  }

  /// muparser's errors are no std::exception.
  template <class Action>
  double translating_errors(Action action) const {
    try {
      return action();
    } catch (const mu::ParserError& error) {
      reject(error.GetMsg() + " (the only variable is x)");
    }
  }

  std::string expression_;
  mu::Parser parser_;
  double x_ = 0;
  std::mutex mutex_;
};

}  // namespace

Profile Profile::formula(const std::string& expression) {
  const auto formula = std::make_shared<Formula>(expression);
  if (!formula->depends_on_x()) return {(*formula)(0)};
  return function([formula](double x) { return (*formula)(x); });
}

}  // namespace skewdiff
