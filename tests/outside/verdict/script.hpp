// Reads the script that suite.py writes. The script says which options the classes and tests of random_subject.cpp
// have, and what each of their steps does.
#pragma once

#include <chrono>
#include <fstream>
#include <iterator>
#include <map>
#include <sstream>
#include <string>
#include <vector>

namespace scripted {

/// The words of one line, without the two that it was looked up by.
using Words = std::vector<std::string>;

/// Returns the lines that start with `keyword` and `name`, in their order.
inline std::vector<Words> script_lines(const std::string& keyword, const std::string& name) {
  // Never destroyed, because other threads still read the script while a step calls exit().
  static const auto* const script = [] {
    auto* lines = new std::map<std::string, std::vector<Words>>;
    std::ifstream file("script");
    for (std::string first, second, rest; file >> first >> second && std::getline(file, rest);) {
      std::istringstream words(rest);
      (*lines)[first.append(" ").append(second)].emplace_back(std::istream_iterator<std::string>(words),
                                                              std::istream_iterator<std::string>());
    }
    return lines;
  }();
  const auto found = script->find(keyword + " " + name);
  return found == script->end() ? std::vector<Words>() : found->second;
}

/// The one time limit that every class or test with a limit has.
inline std::chrono::milliseconds time_limit() {
  return std::chrono::milliseconds(std::stoi(script_lines("setting", "time_limit_ms").at(0).at(0)));
}

}  // namespace scripted
