#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>

#include "base/memory_file.hpp"
#include "trapfree/base/error.hpp"
#include "trapfree/base/files.hpp"
#include "trapfree/base/text.hpp"
#include "trapfree/report/figure.hpp"

namespace trapfree::report {
namespace {

std::string run_tool(std::vector<std::string> command, std::string_view input) {
  const std::array<MemoryFile, 3> streams{MemoryFile(input), MemoryFile(), MemoryFile()};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (int i = 0; i < 3; ++i) posix_spawn_file_actions_adddup2(&actions, streams[i].descriptor(), i);
  std::vector<char*> arguments(command.size() + 1);
  for (std::size_t i = 0; i < command.size(); ++i) arguments[i] = command[i].data();
  pid_t child = 0;
  const int error = posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) refuse("cannot run {}: {}", command[0], std::generic_category().message(error));
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  if (status != 0) refuse("{} failed: {:.300}", command[0], printable(trim(streams[2].content())));
  return streams[1].content();
}

/// gnuplot writes these into SVG unescaped in some places. So within strings they travel as noncharacters, which
/// `printable` never lets through, and come out as entities.
struct StandIn {
  char character;
  std::string_view disguise;
  std::string_view entity;
};
constexpr std::array stand_ins{StandIn{'&', "\uFDD0", "&amp;"}, StandIn{'<', "\uFDD1", "&lt;"},
                               StandIn{'>', "\uFDD2", "&gt;"}};

std::string with_markup_disguised(std::string_view script) {
  std::string disguised;
  bool in_string = false;
  for (const char c : script) {
    in_string = c != '\n' && in_string != (c == '\'');
    const auto* stand_in = std::ranges::find(stand_ins, c, &StandIn::character);
    disguised += in_string && stand_in != stand_ins.end() ? stand_in->disguise : std::string_view(&c, 1);
  }
  return disguised;
}

std::string with_markup_escaped(std::string svg) {
  for (const auto& [character, disguise, entity] : stand_ins) {
    for (auto at = svg.find(disguise); at != std::string::npos; at = svg.find(disguise, at))
      svg.replace(at, disguise.size(), entity);
  }
  return svg;
}

const char* program_of(const Figure& figure) { return figure.tool == Figure::Tool::gnuplot ? "gnuplot" : "dot"; }

}  // namespace

std::string missing_tool(const Figure& figure) {
  const char* path = std::getenv("PATH");  // NOLINT(concurrency-mt-unsafe): nothing here changes the environment
  for (const auto directory : words(path == nullptr ? "/usr/bin" : path, ":")) {
    if (access(fmt::format("{}/{}", directory, program_of(figure)).c_str(), X_OK) == 0) return "";
  }
  return figure.tool == Figure::Tool::gnuplot ? "Plots need gnuplot: install the package gnuplot-nox."
                                              : "Drawings need Graphviz: install the package graphviz.";
}

std::string render(const Figure& figure, ImageFormat format) {
  if (const std::string missing = missing_tool(figure); !missing.empty()) refuse("{}", missing);
  const bool svg = format == ImageFormat::svg;
  if (figure.tool != Figure::Tool::gnuplot) {
    return run_tool(
        {program_of(figure), figure.tool == Figure::Tool::neato ? "-Kneato" : "-Kdot", svg ? "-Tsvg" : "-Tpdf"},
        figure.source);
  }
  const std::string terminal =
      svg ? fmt::format("svg size {},{} font 'sans-serif,13' background 'white'", figure.width, figure.height)
          : fmt::format("pdfcairo size {},{} font 'sans,12'", figure.width / 120.0, figure.height / 120.0);
  std::string image = run_tool({program_of(figure), "--default-settings"},
                               fmt::format("set encoding utf8\nset terminal {}\n{}", terminal,
                                           svg ? with_markup_disguised(figure.source) : figure.source));
  return svg ? with_markup_escaped(std::move(image)) : image;
}

}  // namespace trapfree::report
