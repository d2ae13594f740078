#include "platform/symbols.hpp"

#include <argosy/error.hpp>

#include <dlfcn.h>
#include <elf.h>
#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <sstream>

#include "platform/crash.hpp"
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
      note_report_progress();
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

std::map<std::uintptr_t, std::vector<Symbol>> symbols_in(const Mapping& mapping,
                                                         const std::vector<std::uintptr_t>& addresses) {
  const std::string file_name = mapping.module.substr(mapping.module.rfind('/') + 1);
  const std::uintptr_t base = has_fixed_address(mapping.module) ? 0 : mapping.begin;
  std::vector<std::string> offsets;
  std::vector<std::vector<Symbol>> answers;
  for (const std::uintptr_t address : addresses) {
    offsets.push_back(fmt::format("{:#x}", address - base));
    if (is_runtime(file_name)) answers.push_back({exported_symbol(mapping.module, address - base)});
  }
  if (answers.empty()) answers = parse_answer(ask_addr2line(mapping.module, offsets));
  answers.resize(addresses.size());
  std::map<std::uintptr_t, std::vector<Symbol>> found;
  for (std::size_t index = 0; index < addresses.size(); ++index) {
    if (answers[index].empty()) answers[index].emplace_back();
    for (Symbol& symbol : answers[index]) {
      if (symbol.place.empty()) symbol.place = file_name + "+" + offsets[index];
    }
    found.emplace(addresses[index], std::move(answers[index]));
  }
  return found;
}

}  // namespace

std::string own_memory_map() { return (std::ostringstream() << std::ifstream("/proc/self/maps").rdbuf()).str(); }

std::vector<Symbol> symbols_of(const Frames& frames, const std::string& memory_map) {
  const auto addresses = std::span(frames.addresses).first(std::min(frames.count, frames.addresses.size()));
  std::map<std::uintptr_t, std::vector<Symbol>> found;
  for (const Mapping& mapping : parse_map(memory_map)) {
    std::vector<std::uintptr_t> inside;
    std::copy_if(addresses.begin(), addresses.end(), std::back_inserter(inside),
                 [&](std::uintptr_t address) { return address >= mapping.begin && address < mapping.end; });
    if (!inside.empty()) found.merge(symbols_in(mapping, inside));
  }
  std::vector<Symbol> symbols;
  for (const std::uintptr_t address : addresses) {
    const std::vector<Symbol>& levels =
        found.try_emplace(address, 1, Symbol{"", fmt::format("{:#x}", address)}).first->second;
    symbols.insert(symbols.end(), levels.begin(), levels.end());
  }
  return symbols;
}

}  // namespace argosy::detail::platform
