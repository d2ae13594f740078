// Runs a suite of any size, without the minutes that compiling one would take: it copies the declarations of one test.
#include <argosy/argosy.hpp>

#include <algorithm>
#include <cstdio>
#include <numeric>

#include "../work.hpp"
#include "cli/program.hpp"

namespace {

using argosy::detail::Declaration;

struct Grows {
  TEST_CLASS(Grows);
  ARGUMENT_SUPPLIER() {
    std::vector<int> values(static_cast<std::size_t>(std::max({1, size_of("arguments"), size_of("patterns")})));
    std::iota(values.begin(), values.end(), 0);
    return values;
  }
  TEST(t)() {}
};

struct StandardOutput final : argosy::Sink {
  void write(std::string_view text) override { std::fwrite(text.data(), 1, text.size(), stdout); }
};

// Each copy has a name of its own, and `lock(number)` where that is not empty.
template <class Lock>
void copy(std::vector<Declaration>& declarations, const std::string& name, int count, const Lock& lock) {
  const Declaration original = *std::find_if(declarations.begin(), declarations.end(),
                                             [&](const Declaration& other) { return other.identifier == name; });
  for (int number = 0; number < count; ++number) {
    Declaration& added = declarations.emplace_back(original);
    added.identifier += std::to_string(number);
    added.where.line += number + 1;
    if (const std::string resource = lock(number); !resource.empty())
      argosy::detail::add_lock(added, argosy::detail::LockKind::exclusive, resource, 0, argosy::per_class);
  }
}

}  // namespace

TEST_CASE("case") {}

int main(int argc, char** argv) {
  std::vector<Declaration> declarations = argosy::detail::collect_declarations();
  const auto none = [](int) { return ""; };
  copy(declarations, "t", size_of("tests"), none);
  copy(declarations, "case", size_of("classes"), none);
  copy(declarations, "case", size_of("one-lock"), [](int) { return "lock"; });
  copy(declarations, "case", size_of("locks"), [](int number) { return std::to_string(number); });
  std::vector<std::string> words(argv, argv + argc);
  for (int number = 0; number < size_of("patterns"); ++number) words.push_back("Grows/t/" + std::to_string(number));
  StandardOutput out;
  return argosy::detail::run_program({std::move(words), {}, {}, std::move(declarations), out, out});
}
