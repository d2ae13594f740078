#include "platform/runtime_types.hpp"

#include <cxxabi.h>

#include <cstdlib>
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

}  // namespace argosy::detail::platform
