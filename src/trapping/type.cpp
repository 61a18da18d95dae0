#include "trapfree/trapping/type.hpp"

#include <algorithm>
#include <map>
#include <mutex>
#include <tuple>
#include <unordered_map>

#include "trapfree/base/bits.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/base/text.hpp"
#include "trapfree/code/girth.hpp"
#include "trapfree/trapping/isomorphism.hpp"
#include "trapping/paper_types.hpp"
#include "trapping/shape_generator.hpp"

namespace trapfree {
namespace {

struct TypeClass {
  std::vector<Type> types;
  std::unordered_map<std::string, int> by_key;
};

std::vector<Shape> leafless_shapes(ShapeGenerator& generator, const TypeFamily& family, int a, int b) {
  std::vector<Shape> shapes;
  // An elementary shape has (ends − b) / 2 links, and any other has more.
  const int ends = family.weight * a;
  for (int links = std::max(a, (ends - b + 1) / 2); links <= (family.elementary ? (ends - b) / 2 : ends); ++links) {
    for (const Shape& shape : generator.shapes(a, links)) {
      if (shape.b() == b && shape.is_elementary() == family.elementary && shape.is_leafless()) shapes.push_back(shape);
    }
  }
  return shapes;
}

TypeClass number_class(const std::vector<Shape>& shapes, const TypeFamily& family, int a, int b) {
  const auto paper = family.weight == 3 && family.elementary ? paper_types(a, b) : std::vector<Shape>();
  struct Entry {
    int paper_index;
    int girth;
    Shape shape;
    std::string key;
  };
  std::vector<Entry> entries;
  for (const Shape& shape : shapes) {
    std::string key = canonical_key(shape);
    const auto named = std::ranges::find(paper, key, canonical_key);
    entries.push_back({static_cast<int>(named - paper.begin()), shape.girth(), stable_form(shape), std::move(key)});
  }
  std::ranges::sort(entries, [](const Entry& x, const Entry& y) {
    return std::tie(x.paper_index, y.girth, x.shape.checks) < std::tie(y.paper_index, x.girth, y.shape.checks);
  });
  TypeClass result;
  int last_index = length(paper);
  for (Entry& entry : entries) {
    const int index = entry.paper_index < length(paper) ? entry.paper_index + 1 : ++last_index;
    std::string name = fmt::format("({},{})", a, b);
    if (!family.elementary || length(entry.shape.checks) > a)
      name += fmt::format("{{{}{}}}", family.elementary ? "" : "n", index);
    result.by_key[entry.key] = length(result.types);
    result.types.push_back({name, a, b, std::move(entry.shape)});
  }
  return result;
}

const TypeClass& type_class(const TypeFamily& family, int a, int b) {
  static std::mutex mutex;
  static std::map<std::tuple<int, int, bool>, ShapeGenerator> generators;
  static std::map<std::tuple<int, int, bool, int, int>, TypeClass> classes;
  const std::lock_guard lock(mutex);
  const auto [weight, girth, elementary] = family;
  const std::tuple key{weight, girth, elementary, a, b};
  if (!classes.contains(key)) {
    auto& generator = generators.try_emplace({weight, girth, elementary}, weight, girth, elementary).first->second;
    classes[key] = number_class(leafless_shapes(generator, family, a, b), family, a, b);
  }
  return classes[key];
}

}  // namespace

TypeFamily TypeFamily::of(const TannerGraph& graph) {
  return {graph.column_weight().value_or(3), trapfree::girth(graph).value_or(6), true};
}

int TypeFamily::numbered_size() const {
  // Raising one of these would rename the types that it brings in.
  if (!elementary) return girth < 6 || weight > 4 ? 0 : 8;
  if (weight <= 3) return girth < 6 ? 12 : 14;
  if (weight == 4) return girth < 6 ? 8 : 10;
  return girth < 6 ? 5 : 8;
}

const std::vector<Type>& types_in_class(const TypeFamily& family, int a, int b) {
  if (a < 1 || a > family.numbered_size()) {
    refuse("{}elementary types of column weight {} and girth {} are listed up to a = {}, not {}",
           family.elementary ? "" : "non-", family.weight, family.girth, family.numbered_size(), a);
  }
  return type_class(family, a, b).types;
}

Type type_of(const Shape& shape, int weight) {
  // Larger girths are numbered first, so a family with no smaller girth than the shape's gives the same index.
  const TypeFamily family{weight, std::min(shape.girth(), 8), shape.is_elementary()};
  if (shape.a() <= family.numbered_size() && std::ranges::count(shape.weights, weight) == shape.a() &&
      shape.is_leafless()) {
    const TypeClass& siblings = type_class(family, shape.a(), shape.b());
    return siblings.types[siblings.by_key.at(canonical_key(shape))];
  }
  Shape stable = stable_form(shape);
  const std::string hash = fingerprint_text(join(stable.weights, " ") + ";" + join(stable.checks, " "));
  return {fmt::format("({},{}){{x{}}}", shape.a(), shape.b(), hash), shape.a(), shape.b(), std::move(stable)};
}

std::optional<bool> has_hashed_type(const std::string& name, int a, int b, int weight) {
  // With 4-cycles and checks of any degree, this many edges make some ten thousand shapes.
  constexpr int most_edges = 21;
  if (a * weight > most_edges) return std::nullopt;
  ShapeGenerator generator(weight, 4, false);
  for (int links = a - 1; links <= weight * (a - 1); ++links) {
    for (const Shape& shape : generator.shapes(a, links)) {
      if (shape.b() == b && reachable(shape.neighbours(), 1, shape.all()) == shape.all() &&
          type_of(shape, weight).name == name)
        return true;
    }
  }
  return false;
}

bool name_precedes(const std::string& left, const std::string& right) {
  const auto rank = [](const std::string& name) {
    std::vector<std::tuple<bool, bool, std::size_t, std::string_view>> parts;
    for (const auto part : words(name, "(,){}")) parts.emplace_back(part[0] == 'x', part[0] == 'n', part.size(), part);
    return parts;
  };
  return rank(left) < rank(right);
}

}  // namespace trapfree
