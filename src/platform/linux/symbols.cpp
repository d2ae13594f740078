#include "platform/symbols.hpp"

#include <dlfcn.h>
#include <elf.h>
#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <span>
#include <sstream>

#include "platform/linux/addr2line.hpp"
#include "platform/runtime_types.hpp"

namespace argosy::detail::platform {
namespace {

// An executable or a shared library, and the addresses at which a process has loaded it.
struct LoadedModule {
  std::uintptr_t begin = 0;
  std::uintptr_t end = 0;
  std::string path;
};

// Each line of a memory map starts with "begin-end" and may end with a path. A module has several adjacent lines.
std::vector<LoadedModule> parse_memory_map(const std::string& text) {
  std::vector<LoadedModule> modules;
  std::istringstream lines(text);
  for (std::string line; std::getline(lines, line);) {
    LoadedModule loaded;
    char dash = 0;
    std::istringstream(line) >> std::hex >> loaded.begin >> dash >> loaded.end;
    const std::size_t path_start = line.find('/');
    if (path_start == std::string::npos) continue;
    loaded.path = line.substr(path_start);
    if (!modules.empty() && modules.back().path == loaded.path) {
      modules.back().end = loaded.end;
    } else {
      modules.push_back(std::move(loaded));
    }
  }
  return modules;
}

// The debug information of an executable that is not position-independent has absolute addresses instead of offsets.
bool has_fixed_address(const std::string& path) {
  Elf64_Ehdr header{};
  std::ifstream(path, std::ios::binary).read(reinterpret_cast<char*>(&header), sizeof header);
  return header.e_type == ET_EXEC;
}

// These libraries are not given to addr2line. If their debug information is installed, reading it takes longer than
// reading all the rest.
bool is_standard_library(std::string_view file_name) {
  return file_name.starts_with("libc.so") || file_name.starts_with("libstdc++.so");
}

// Looks the offset up among the symbols that a standard library exports. The frames may come from a worker, but every
// process of the test program has loaded the same standard libraries, though at other addresses.
Symbol exported_symbol(const std::string& path, std::uintptr_t offset) {
  static const std::vector<LoadedModule>& own_modules = *new std::vector(parse_memory_map(own_memory_map()));
  const auto own = std::find_if(own_modules.begin(), own_modules.end(),
                                [&](const LoadedModule& loaded) { return loaded.path == path; });
  Dl_info info{};
  // NOLINTNEXTLINE(performance-no-int-to-ptr): dladdr takes the address as a pointer.
  if (own == own_modules.end() || dladdr(reinterpret_cast<void*>(own->begin + offset), &info) == 0) return {};
  return {info.dli_sname != nullptr ? demangle(info.dli_sname) : "", ""};
}

// Returns at least one Symbol for each of the addresses, which must all lie in the module.
std::map<std::uintptr_t, std::vector<Symbol>> symbols_in(const LoadedModule& loaded,
                                                         const std::vector<std::uintptr_t>& addresses) {
  const std::string file_name = loaded.path.substr(loaded.path.rfind('/') + 1);
  const std::uintptr_t base = has_fixed_address(loaded.path) ? 0 : loaded.begin;
  std::vector<std::string> offsets;
  std::vector<std::vector<Symbol>> answers;
  for (const std::uintptr_t address : addresses) {
    offsets.push_back(fmt::format("{:#x}", address - base));
    if (is_standard_library(file_name)) answers.push_back({exported_symbol(loaded.path, address - base)});
  }
  if (answers.empty()) answers = run_addr2line(loaded.path, offsets);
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
  // The count is not trusted, because it may come from a worker whose memory was damaged.
  const auto addresses = std::span(frames.addresses).first(std::min(frames.count, frames.addresses.size()));
  std::map<std::uintptr_t, std::vector<Symbol>> found;
  for (const LoadedModule& loaded : parse_memory_map(memory_map)) {
    std::vector<std::uintptr_t> inside;
    std::copy_if(addresses.begin(), addresses.end(), std::back_inserter(inside),
                 [&](std::uintptr_t address) { return address >= loaded.begin && address < loaded.end; });
    if (!inside.empty()) found.merge(symbols_in(loaded, inside));
  }
  std::vector<Symbol> symbols;
  for (const std::uintptr_t address : addresses) {
    if (const auto known = found.find(address); known != found.end()) {
      symbols.insert(symbols.end(), known->second.begin(), known->second.end());
    } else {
      symbols.push_back({"", fmt::format("{:#x}", address)});
    }
  }
  return symbols;
}

}  // namespace argosy::detail::platform
