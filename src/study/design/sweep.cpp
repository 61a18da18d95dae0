#include "trapfree/study/sweep.hpp"

#include "base/json_errors.hpp"
#include "trapfree/study/result.hpp"

namespace trapfree {
namespace {

void add_design(Json& row, const Json& design, Json& curves) {
  row["status"] = design.at("reached") == true ? "done" : "short";
  for (const char* key : {"group", "constraints", "seed", "columns", "n", "k", "rate", "girth"})
    row[key] = design.value(key, Json());
  std::uint64_t sets = 0;
  for (const Json& counts : design.at("results").at(0).at("classes")) sets += counts.at("count").get<std::uint64_t>();
  row["sets"] = sets;
  Json curve = design.at("results").at(1);
  if (curve.at("points").empty()) return;
  for (const char* key : {"parameter", "fer", "fer_low", "fer_high"}) row[key] = curve.at("points").back().at(key);
  if (design.contains("floor")) {
    for (const char* key : {"parameter", "fer", "fer_low", "fer_high"}) row[key] = design["floor"].at(key);
    curve = design.at("results").at(2);
  }
  curve["code"]["name"] = row["directory"];
  curves.push_back(std::move(curve));
}

}  // namespace

Json sweep_result(const std::vector<SweepCell>& cells) {
  Json rows = Json::array();
  Json curves = Json::array();
  bool complete = true;
  for (const auto& cell : cells) {
    Json row{{"directory", cell.directory}, {"section", cell.section}, {"group", cell.group}, {"status", "pending"}};
    if (!cell.impossible.empty()) row.update({{"status", "impossible"}, {"reason", cell.impossible}});
    if (!cell.design.empty())
      at_place(cell.directory, [&] { reading_json([&] { add_design(row, parse_result(cell.design), curves); }); });
    complete = complete && row["status"] != "pending";
    rows.push_back(std::move(row));
  }
  for (Json& row : rows) {
    const auto dominates = [&](const Json& other) {
      return other["status"] == "done" && other["section"] == row["section"] && other["n"] <= row["n"] &&
             other["rate"] >= row["rate"] && (other["n"] < row["n"] || other["rate"] > row["rate"]);
    };
    const bool on_front = row["status"] == "done" && std::none_of(rows.cbegin(), rows.cend(), dominates);
    row["front"] = on_front;
  }
  Json result = new_result("sweep");
  result.update({{"finished", complete}, {"codes", rows}, {"results", curves}});
  return result;
}

}  // namespace trapfree
