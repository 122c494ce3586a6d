#pragma once

#include <string>
#include <string_view>

namespace skewdiff::paper {

/// Text that stays text in HTML.
std::string escaped(std::string_view text);

/// The same with its formulas set: x^2 and x^(1 − α) as powers, x_L as a subscript, and the
/// paper's symbols in italics.
std::string typeset(std::string_view text);

/// The paper's main formulas, as rows of a table in MathML.
std::string formula_rows();

}  // namespace skewdiff::paper
