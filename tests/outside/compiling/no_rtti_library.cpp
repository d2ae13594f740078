// Defines the virtual functions, so that this file alone could define the std::type_info of the classes.
#include "no_rtti_library.hpp"

namespace plain {

Shape::~Shape() = default;

const char* Problem::what() const noexcept { return "no space"; }

const Problem& last_problem() {
  static const Problem problem;
  return problem;
}

void throw_problem() { throw Problem(); }

}  // namespace plain
