// Public matrices, which are not part of the project. TRAPFREE_MATRICES names a directory that has them, with a
// README.md whose table gives each file's n and k.
#include <nlohmann/json.hpp>

#include "support/checks.hpp"
#include "support/program.hpp"
#include "trapfree/base/files.hpp"
#include "trapfree/base/text.hpp"

namespace trapfree::test {

TEST_CASE("public matrices are read or refused as their table says", "[matrices]") {
  const char* directory = std::getenv("TRAPFREE_MATRICES");  // NOLINT(concurrency-mt-unsafe)
  REQUIRE(directory != nullptr);
  const Sandbox box;
  const std::string table = read_file(std::string(directory) + "/README.md");
  int files = 0;
  for (const auto line : split(table, "\n")) {
    const auto cells = split(line, "|");
    if (cells.size() < 5 || cells[1].find('.') == std::string_view::npos) continue;
    ++files;
    INFO(cells[1]);
    const std::string file = fmt::format("'{}/{}'{}", directory, cells[1],
                                         line.find("--lift 16") == std::string_view::npos ? "" : " --lift 16");
    const Run run = box.run("trapfree convert " + file + " copy.alist --json");
    if (cells[2] == "-") {
      CHECK(run.status == 2);
      CHECK_THAT(run.err, Catch::Contains(": line "));
      continue;
    }
    CHECK(run.json()["n"].dump() + " " + run.json()["k"].dump() == fmt::format("{} {}", cells[2], cells[3]));
    CHECK(box.run("trapfree inspect copy.alist --json").json()["k"] == run.json()["k"]);
  }
  CHECK(files >= 19);

  const auto classes = [&](const std::string& file, const std::string& options, const char* count) {
    const Json census = box.run(fmt::format("trapfree census '{}/{}' {} --json", directory, file, options)).json();
    std::string text;
    for (const Json& entry : census["classes"])
      text += fmt::format("({},{}) {} ", entry["a"].dump(), entry["b"].dump(), entry[count].dump());
    return text;
  };
  CHECK(classes("Margulis2640.1320.3.alist", "--sets 'a<=14,b<=4' --sets 'a<=13,b<=5' --sets 'a<=10,b<=6'", "count") ==
        "(4,4) 1320 (5,5) 11088 (6,6) 106920 (7,5) 7920 (8,6) 146520 (9,5) 2640 (10,6) 147840 (11,5) 5280 (12,4) 1320 "
        "(13,5) 2640 (14,4) 1320 ");
  CHECK(classes("../more-matrices/10GBPS-ETHERNET_ALT_1723_2048.alist", "--sets 8-8 --max-cycle 0", "absorbing") ==
        "(8,8) 14272 ");
  CHECK(classes("10GBPS-ETHERNET_1723_2048.alist", "--sets 8-8 --max-cycle 0", "absorbing") == "(8,8) 11168 ");
}

}  // namespace trapfree::test
