#include "plan/test_order.hpp"

#include <map>

#include "registry/sort_by.hpp"

namespace argosy::detail {
namespace {

class TestOrder {
 public:
  TestOrder(const ClassDefinition& definition, const StartOrder& start)
      : definition_(&definition), start_(&start), placed_(definition.tests.size()) {
    for (std::size_t test = 0; test < definition.tests.size(); ++test)
      tests_of_[definition.tests[test].nested].push_back(test);
    for (std::size_t nested = 0; nested < definition.nested.size(); ++nested)
      classes_in_[definition.nested[nested].outer].push_back(nested);
  }

  std::vector<std::size_t> take() && {
    append_class(std::nullopt);
    return std::move(order_);
  }

 private:
  void append_class(NestedIndex index) {
    std::vector<std::size_t>& tests = tests_of_[index];
    sort_by(tests, [&](std::size_t test) {
      return rank_of(definition_->tests[test].options, start_->rank(definition_->subject_of(definition_->tests[test])));
    });
    for (const std::size_t test : tests) append_after_prerequisites(test);

    const auto found = classes_in_.find(index);
    if (found == classes_in_.end()) return;
    sort_by(found->second, [&](std::size_t inner) {
      const NestedClass& nested = definition_->nested[inner];
      return rank_of(nested.options, start_->rank({definition_->name, {}, {}, nested.name}));
    });
    for (const std::size_t inner : found->second) append_class(inner);
  }

  // A prerequisite in an outer class has been placed already, so the tests of each class stay together.
  void append_after_prerequisites(std::size_t test) {
    if (placed_[test]) return;
    placed_[test] = true;
    for (const std::size_t prerequisite : definition_->tests[test].prerequisites)
      append_after_prerequisites(prerequisite);
    order_.push_back(test);
  }

  const ClassDefinition* definition_;
  const StartOrder* start_;
  std::map<NestedIndex, std::vector<std::size_t>> tests_of_;
  std::map<NestedIndex, std::vector<std::size_t>> classes_in_;
  std::vector<bool> placed_;
  std::vector<std::size_t> order_;
};

}  // namespace

std::vector<std::size_t> order_of_tests(const ClassDefinition& definition, const StartOrder& start) {
  if (definition.is_case) return {0};
  return TestOrder(definition, start).take();
}

}  // namespace argosy::detail
