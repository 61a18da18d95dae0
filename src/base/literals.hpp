#pragma once

#include "base/marked_text.hpp"
#include "trapfree/base/grid.hpp"

namespace trapfree {

/// Finds the matrix literals of a text and blanks them out of it. Gives the rows of the one that is the matrix, with
/// a warning for each of the others. Literals of one row each are the rows of one matrix.
/// Throws InputError if several could be the matrix and `variable` names none of them.
Sheet take_literals(MarkedText& text, std::string_view variable);

}  // namespace trapfree
