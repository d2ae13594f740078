#include "platform/symbols.hpp"

#include <argosy/error.hpp>

#include <dlfcn.h>
#include <elf.h>
#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "platform/death.hpp"
#include "platform/runtime.hpp"
#include "platform/subprocess.hpp"

namespace argosy::detail::platform {
namespace {

constexpr std::chrono::seconds patience{10};

struct Mapping {
  std::uintptr_t begin = 0;
  std::uintptr_t end = 0;
  std::string module;
};

std::vector<Mapping> parse_map(const std::string& text) {
  std::vector<Mapping> mappings;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    Mapping mapping;
    char dash = 0;
    std::istringstream(line) >> std::hex >> mapping.begin >> dash >> mapping.end;
    const std::size_t path = line.find('/');
    if (path == std::string::npos) continue;
    mapping.module = line.substr(path);
    if (!mappings.empty() && mappings.back().module == mapping.module) {
      mappings.back().end = mapping.end;
    } else {
      mappings.push_back(std::move(mapping));
    }
  }
  return mappings;
}

bool has_fixed_address(const std::string& module) {
  Elf64_Ehdr header{};
  std::ifstream(module, std::ios::binary).read(reinterpret_cast<char*>(&header), sizeof header);
  return header.e_type == ET_EXEC;
}

// Empty where there is no such tool.
std::string ask_addr2line(const std::string& module, const std::vector<std::string>& offsets) {
  try {
    const Descriptor answer = memory_file();
    const Descriptor nothing = memory_file();
    Launch launch{find_program("addr2line"), {"addr2line", "-a", "-f", "-i", "-C", "-e", module}, {"LC_ALL=C"}};
    launch.words.insert(launch.words.end(), offsets.begin(), offsets.end());
    launch.streams = {-1, answer.get(), nothing.get()};
    Subprocess tool(launch);
    for (auto waited = std::chrono::seconds(0); waited < patience && !tool.wait(std::chrono::seconds(1)); ++waited)
      note_rescue_progress();
    return read_from(answer.get(), 0);
  } catch (const Error&) {
    return {};
  }
}

// Their debug information, where it is installed, takes longer to read than all the rest.
bool is_runtime(std::string_view file_name) {
  return file_name.starts_with("libc.so") || file_name.starts_with("libstdc++.so");
}

// Every process of the program has the runtime's libraries, if at another address.
Symbol exported_symbol(const std::string& module, std::uintptr_t offset) {
  static const std::vector<Mapping>& own = *new std::vector(parse_map(own_memory_map()));
  const auto same =
      std::find_if(own.begin(), own.end(), [&](const Mapping& mapping) { return mapping.module == module; });
  Dl_info info{};
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  if (same == own.end() || dladdr(reinterpret_cast<void*>(same->begin + offset), &info) == 0) return {};
  return {info.dli_sname != nullptr ? demangle(info.dli_sname) : "", ""};
}

// Each address is echoed, and followed by a function and a place for each level of inlining.
std::vector<std::vector<Symbol>> parse_answer(const std::string& answer) {
  std::vector<std::vector<Symbol>> frames;
  std::istringstream lines(answer);
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("0x")) {
      frames.emplace_back();
    } else if (std::string place; !frames.empty() && std::getline(lines, place)) {
      place = place.substr(0, place.find(" (discriminator"));
      const bool known = !place.starts_with("??") && !place.ends_with(":?") && !place.ends_with(":0");
      frames.back().push_back({line == "??" ? "" : line, known ? place : ""});
    }
  }
  return frames;
}

}  // namespace

std::string own_memory_map() { return (std::ostringstream() << std::ifstream("/proc/self/maps").rdbuf()).str(); }

std::vector<Symbol> symbols_of(const Frames& frames, const std::string& memory_map) {
  std::vector<std::vector<Symbol>> found(std::min(frames.count, frames.addresses.size()));
  for (std::size_t at = 0; at < found.size(); ++at) found[at] = {{"", fmt::format("{:#x}", frames.addresses[at])}};
  for (const Mapping& mapping : parse_map(memory_map)) {
    std::vector<std::size_t> inside;
    for (std::size_t at = 0; at < found.size(); ++at) {
      if (frames.addresses[at] >= mapping.begin && frames.addresses[at] < mapping.end) inside.push_back(at);
    }
    if (inside.empty()) continue;
    const std::uintptr_t base = has_fixed_address(mapping.module) ? 0 : mapping.begin;
    std::vector<std::string> offsets;
    offsets.reserve(inside.size());
    for (const std::size_t at : inside) offsets.push_back(fmt::format("{:#x}", frames.addresses[at] - base));
    const std::string file_name = mapping.module.substr(mapping.module.rfind('/') + 1);
    std::vector<std::vector<Symbol>> answers;
    if (is_runtime(file_name)) {
      for (const std::size_t at : inside)
        answers.push_back({exported_symbol(mapping.module, frames.addresses[at] - base)});
    } else {
      answers = parse_answer(ask_addr2line(mapping.module, offsets));
    }
    answers.resize(inside.size());
    for (std::size_t index = 0; index < inside.size(); ++index) {
      if (answers[index].empty()) answers[index].emplace_back();
      for (Symbol& symbol : answers[index]) {
        if (symbol.place.empty()) symbol.place = file_name + "+" + offsets[index];
      }
      found[inside[index]] = std::move(answers[index]);
    }
  }
  std::vector<Symbol> symbols;
  for (const std::vector<Symbol>& levels : found) symbols.insert(symbols.end(), levels.begin(), levels.end());
  return symbols;
}

}  // namespace argosy::detail::platform
