// The interface of a library that build_flags_test.py compiles with -fno-rtti.
#pragma once

#include <exception>

namespace plain {

struct Shape {
  explicit Shape(int count) : corners(count) {}
  Shape(const Shape&) = default;
  virtual ~Shape();
  bool operator==(const Shape& other) const { return corners == other.corners; }

  int corners;
};

struct Problem : std::exception {
  [[nodiscard]] const char* what() const noexcept override;
  bool operator==(const Problem& /*other*/) const { return false; }
};

const Problem& last_problem();
void throw_problem();

}  // namespace plain
