// Reads the script that suite.py writes. The script says which options the classes and tests of random_subject.cpp
// have, and what each of their steps does.
#pragma once

#include <chrono>
#include <fstream>
#include <iterator>
#include <sstream>
#include <string>
#include <vector>

namespace scripted {

/// The words of one line, without the two that it was looked up by.
using Words = std::vector<std::string>;

/// Returns the lines that start with `keyword` and `name`, in their order.
inline std::vector<Words> script_lines(const std::string& keyword, const std::string& name) {
  // Never destroyed, because other threads still read the script while a step calls exit().
  static const std::vector<Words>* const script = [] {
    auto* lines = new std::vector<Words>;
    std::ifstream file("script");
    for (std::string line; std::getline(file, line);) {
      std::istringstream words(line);
      lines->emplace_back(std::istream_iterator<std::string>(words), std::istream_iterator<std::string>());
    }
    return lines;
  }();
  std::vector<Words> found;
  for (const Words& line : *script) {
    if (line.at(0) == keyword && line.at(1) == name) found.emplace_back(line.begin() + 2, line.end());
  }
  return found;
}

/// The one time limit that every class or test with a limit has.
inline std::chrono::milliseconds time_limit() {
  return std::chrono::milliseconds(std::stoi(script_lines("setting", "time_limit_ms").at(0).at(0)));
}

}  // namespace scripted
