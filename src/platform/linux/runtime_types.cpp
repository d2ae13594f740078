#include "platform/runtime_types.hpp"

#include <cxxabi.h>

#include <cstdlib>
#include <cstring>
#include <exception>
#include <memory>

namespace argosy::detail::platform {

std::string demangle(const char* symbol) {
  int status = 0;
  const std::unique_ptr<char, void (*)(void*)> text(abi::__cxa_demangle(symbol, nullptr, nullptr, &status), std::free);
  return text ? text.get() : symbol;
}

const std::type_info* current_exception_type() {
  return std::current_exception() ? abi::__cxa_current_exception_type() : nullptr;
}

const std::type_info* dynamic_type(const void* object) {
  // In the Itanium C++ ABI, the object starts with a pointer to its table of virtual functions. The entry before the
  // first function points to the std::type_info, and -fno-rtti leaves that entry null.
  const std::type_info* const* table = nullptr;
  std::memcpy(static_cast<void*>(&table), object, sizeof table);
  return table[-1];
}

}  // namespace argosy::detail::platform
