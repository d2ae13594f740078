// Turns a test with `.each()` into one test for each row. From here on, a row is an ordinary test.
#pragma once

#include <vector>

#include "registry/definitions.hpp"

namespace argosy::detail {

/// Appends `test` to `tests`, or one copy for each of `rows` if that is not null.
void add_test_or_rows(TestDefinition test, const std::shared_ptr<const SuppliedArguments>& rows,
                      std::vector<TestDefinition>& tests);

/// Fills ClassDefinition::tests_by_name and ClassDefinition::digest_of_rows, once the class has all its tests.
void index_tests(ClassDefinition& definition);

/// Adds an error for each test whose body takes its row as a reference that is not const. Adds a warning if the row is
/// a number that no parameter takes, but some parameter is a number of another type, which the argument might fill
/// instead.
void check_row_parameters(const ClassDefinition& definition, std::vector<Problem>& errors,
                          std::vector<Problem>& warnings);

}  // namespace argosy::detail
