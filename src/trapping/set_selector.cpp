#include "trapfree/trapping/set_selector.hpp"

#include <algorithm>
#include <array>

#include "trapfree/base/bits.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/base/limits.hpp"
#include "trapfree/base/text.hpp"

namespace trapfree {
namespace {

constexpr int most_odd_checks = 200;

class SelectorParser {
 public:
  explicit SelectorParser(std::string_view text)
      : original_(text), compact_(lower_case(without_spaces(decode_text(text)))), rest_(compact_) {}

  SetSelector selector() {
    SetSelector selector{list(), {}};
    if (take("from")) selector.from = list();
    if (!rest_.empty()) fail();
    return selector;
  }

 private:
  [[noreturn]] void fail() const {
    refuse(
        "{} names no sets; write a class '(8,2)', a type '(5,3){{2}}', a descent '(10,2) from (8,4){{2}}' or a range "
        "'a<=8,b<=3'",
        in_quotes(original_));
  }

  bool take(std::string_view word) {
    if (!rest_.starts_with(word)) return false;
    rest_.remove_prefix(word.size());
    return true;
  }

  void expect(std::string_view word) {
    if (!take(word)) fail();
  }

  std::string_view take_run(std::string_view letters, std::size_t longest = 16) {
    const std::string_view run = rest_.substr(0, std::min(rest_.find_first_not_of(letters), longest));
    if (run.empty()) fail();
    rest_.remove_prefix(run.size());
    return run;
  }

  int number(int low, int high) {
    const auto digits = take_run("0123456789");
    return at_place(in_quotes(original_), [&] { return static_cast<int>(parse_integer(digits, low, high)); });
  }

  std::string index() {
    if (take("x")) return "x" + std::string(take_run("0123456789abcdef"));
    const std::string kind = take("n") ? "n" : "";
    return kind + std::to_string(number(1, 99'999'999));
  }

  void bound(std::string_view letter, int& low, int& high, int limit) {
    expect(letter);
    if (take("<=") || take("≤")) {
      high = number(low, limit);
    } else if (take("<")) {
      high = number(low + 1, limit + 1) - 1;
    } else {
      expect("=");
      low = high = number(low, limit);
    }
  }

  SetRange range(const std::vector<SetRange>& before) {
    SetRange range;
    if (rest_.starts_with('a')) {
      bound("a", range.min_a, range.max_a, limits::set_size);
      if (!take(",")) take("and");
      bound("b", range.min_b, range.max_b, most_odd_checks);
      return range;
    }
    if (rest_.starts_with('{') && !before.empty() && before.back().is_class()) {
      range = before.back();
    } else {
      const bool bracket = take("(");
      range.min_a = range.max_a = number(1, limits::set_size);
      if (bracket || !take("-")) expect(",");
      range.min_b = range.max_b = number(0, most_odd_checks);
      if (bracket) expect(")");
    }
    if (take("-")) {
      range.index = index();
    } else if (take("{")) {
      range.index = index();
      expect("}");
    }
    return range;
  }

  std::vector<SetRange> list() {
    std::vector<SetRange> ranges;
    for (bool more = true; more;) {
      ranges.push_back(range(ranges));
      more = take(",or") || take(",") || take("or") || take("and");
    }
    return ranges;
  }

  std::string_view original_;
  std::string compact_;
  std::string_view rest_;
};

std::string list_text(const std::vector<SetRange>& ranges) {
  std::vector<std::string> texts;
  std::ranges::transform(ranges, std::back_inserter(texts), &SetRange::text);
  return join(texts, ", ");
}

bool has_part_in(const Shape& shape, const SetRange& range, int weight) {
  for (Mask part = 1; part < shape.all(); ++part) {
    if (std::popcount(part) < range.min_a || std::popcount(part) > range.max_a || !shape.is_leafless(part)) continue;
    const Shape parent = shape.induced(part);
    if (range.has_class(parent.a(), parent.b()) && range.has_type(type_of(parent, weight))) return true;
  }
  return false;
}

void require_known_range(const SetRange& range, int weight) {
  if (range.index.starts_with('x') && range.index.size() != 17)
    refuse("there is no type {}: a name by hash has 16 digits after the x, as census prints it", range.text());
  if (!range.is_class() || range.index.starts_with('x')) return;
  const int a = range.max_a;
  const int b = range.max_b;
  if ((a * weight - b) % 2 != 0) {
    refuse("column weight {} has no class ({},{}), as {}a - b is even; did you mean {}({},{})?", weight, a, b, weight,
           b > 0 ? fmt::format("({},{}) or ", a, b - 1) : "", a, b + 1);
  }
  if (range.index.empty()) return;
  std::vector<std::string> names;
  for (const int girth : {8, 6, 4}) {
    const TypeFamily family{weight, girth, !range.index.starts_with('n')};
    if (a > family.numbered_size()) break;
    names.clear();
    for (const Type& type : types_in_class(family, a, b)) {
      if (range.has_type(type)) return;
      names.push_back(type.name);
    }
  }
  if (names.empty()) refuse("the class ({},{}) has no numbered types at column weight {}", a, b, weight);
  refuse("there is no type {} at column weight {}; did you mean {}?", range.text(), weight,
         names.size() <= 4 ? join(names, " or ") : "one of " + names.front() + " to " + names.back());
}

}  // namespace

bool SetRange::has_type(const Type& type) const {
  if (!has_class(type.a, type.b)) return false;
  return index.empty() || type.name.ends_with("{" + index + "}") || (index == "1" && type.name.ends_with(')'));
}

std::string SetRange::text() const {
  if (is_class()) return fmt::format("({},{}){}", max_a, max_b, index.empty() ? "" : "{" + index + "}");
  return fmt::format("a{}{},b{}{}", min_a == max_a ? "=" : "<=", max_a, min_b == max_b ? "=" : "<=", max_b);
}

SetSelector SetSelector::parse(std::string_view text) { return SelectorParser(text).selector(); }

bool SetSelector::has_class(int a, int b) const {
  return std::ranges::any_of(ranges, [&](const SetRange& range) { return range.has_class(a, b); });
}

bool SetSelector::names_type_marked(char mark) const {
  return std::ranges::any_of(ranges, [&](const SetRange& range) { return range.index.starts_with(mark); });
}

bool SetSelector::selects(const Type& type, int weight) const {
  return std::ranges::any_of(ranges, [&](const SetRange& range) { return range.has_type(type); }) &&
         (from.empty() ||
          std::ranges::any_of(from, [&](const SetRange& range) { return has_part_in(type.shape, range, weight); }));
}

std::string SetSelector::text() const { return list_text(ranges) + (from.empty() ? "" : " from " + list_text(from)); }

void SetSelector::require_known(int weight) const {
  for (const auto& range : ranges) require_known_range(range, weight);
  for (const auto& range : from) {
    require_known_range(range, weight);
    if (range.min_a >= enclosing_range({*this}).max_a)
      refuse("in {}, the parent {} is not the smaller set", text(), range.text());
  }
}

SetRange enclosing_range(const std::vector<SetSelector>& selectors) {
  SetRange enclosing;
  for (const auto& selector : selectors) {
    for (const auto& range : selector.ranges) {
      enclosing.max_a = std::max(enclosing.max_a, range.max_a);
      enclosing.max_b = std::max(enclosing.max_b, range.max_b);
    }
  }
  return enclosing;
}

std::vector<const Type*> selected_types(const std::vector<SetSelector>& selectors, const TypeFamily& family) {
  const SetRange enclosing = enclosing_range(selectors);
  std::vector<const Type*> types;
  for (int a = 2; a <= enclosing.max_a; ++a) {
    for (int b = 0; b <= enclosing.max_b; ++b) {
      if (std::ranges::none_of(selectors, [&](const SetSelector& sets) { return sets.has_class(a, b); })) continue;
      for (const Type& type : types_in_class(family, a, b)) {
        const auto selects = [&](const SetSelector& selector) { return selector.selects(type, family.weight); };
        if (std::ranges::any_of(selectors, selects)) types.push_back(&type);
      }
    }
  }
  return types;
}

}  // namespace trapfree
