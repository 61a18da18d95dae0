#include <algorithm>

#include "report/layout.hpp"
#include "report/palette.hpp"
#include "trapfree/base/bits.hpp"
#include "trapfree/base/text.hpp"
#include "trapfree/report/figure.hpp"

namespace trapfree::report {
namespace {

/// A Graphviz string that shows `text` as it is.
std::string dot_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : printable(text)) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted += c == '&' ? "&amp;" : std::string(1, c);
  }
  return quoted + '"';
}

/// The start of a drawing of a shape, with its checks as nodes of the given style.
Figure drawing_with_checks(const std::string& name, const TannerGraph& graph, std::string_view check_style) {
  Figure figure{name, Figure::Tool::neato, "", {"", {"variable", "check"}}};
  figure.source = fmt::format(
      "graph {{\nlabel={}; fontname=Helvetica; fontsize=13; pad=0.1; mode=KK; outputorder=edgesfirst;\n"
      "node [label=\"\", style=filled, fixedsize=true];\n",
      dot_string(name));
  for (int check = 0; check < graph.checks(); ++check) {
    figure.source += fmt::format("c{} [{}, fillcolor={}];\n", check, check_style,
                                 graph.variables_of(check).size() % 2 == 1 ? "black" : "white");
    for (const int v : graph.variables_of(check))
      figure.data.rows.push_back({std::to_string(v), std::to_string(check)});
  }
  return figure;
}

}  // namespace

Figure tanner_drawing(const std::string& name, const Shape& shape) {
  const TannerGraph graph = shape.tanner_graph();
  Figure figure = drawing_with_checks(name, graph, "shape=square, width=0.11");
  for (int v = 0; v < shape.a(); ++v) {
    figure.source += fmt::format(
        "v{0} [shape=circle, width=0.27, label={0}, fontname=Helvetica, fontsize=11, fontcolor=white, "
        "color=\"{1}\"];\n",
        v, colour(0));
    for (const int check : graph.checks_of(v)) figure.source += fmt::format("v{} -- c{};\n", v, check);
  }
  // Every node is pinned, at one scale for all drawings.
  constexpr double inches = 0.62;
  const std::vector<Spot> spots = lay_out(graph);
  for (int node = 0; node < length(spots); ++node) {
    figure.source += fmt::format("{}{} [pos=\"{:.3f},{:.3f}!\"];\n", node < shape.a() ? 'v' : 'c',
                                 node < shape.a() ? node : node - shape.a(), inches * spots[node].real(),
                                 inches * spots[node].imag());
  }
  figure.source += "}\n";
  return figure;
}

Figure line_point_drawing(const std::string& name, const Shape& shape) {
  const TannerGraph graph = shape.tanner_graph();
  Figure figure = drawing_with_checks(name, graph, "shape=circle, width=0.12");
  for (int v = 0; v < shape.a(); ++v) {
    // Unseen springs between all the points of a line pull it as straight as the others allow.
    const auto points = graph.checks_of(v);
    for (int j = 1; j < length(points); ++j) {
      figure.source +=
          fmt::format("c{} -- c{} [len=0.6, penwidth=2, color=\"{}\"];\n", points[j - 1], points[j], colour(v));
      for (int i = 0; i + 1 < j; ++i)
        figure.source += fmt::format("c{} -- c{} [len={}, style=invis];\n", points[i], points[j], 0.6 * (j - i));
    }
  }
  figure.source += "}\n";
  return figure;
}

Figure family_tree(const std::vector<OntologyEntry>& ontology, int root) {
  Figure figure{
      "The successors of " + ontology[root].type.name, Figure::Tool::dot, "", {"", {"parent", "direct successor"}}};
  figure.source =
      "digraph {\nrankdir=LR; ranksep=0.8; nodesep=0.12; nslimit=5; mclimit=0.5;\n"
      "node [shape=box, style=rounded, fontname=Helvetica, fontsize=11, height=0.28];\nedge [arrowsize=0.6, "
      "color=\"#666666\"];\n";
  std::vector<int> members = ontology[root].successors;
  members.push_back(root);
  for (const int member : members) {
    const Type& type = ontology[member].type;
    figure.source += fmt::format("t{} [label={}];\n", member, dot_string(type.name));
    for (const int child : ontology[member].direct_successors) {
      figure.source += fmt::format("t{} -> t{} [minlen={}];\n", member, child, ontology[child].type.a - type.a);
      figure.data.rows.push_back({type.name, ontology[child].type.name});
    }
  }
  figure.source += "}\n";
  return figure;
}

}  // namespace trapfree::report
