// Lets a thread use the context of its test, although another thread may end that test.
#pragma once

#include <argosy/detail/function_ref.hpp>

namespace argosy {
class TestContext;
}

namespace argosy::detail {

/// Calls `use` with the context of the test that the calling thread works for, or with null. The test cannot end during
/// the call. `use` runs under the scopes' mutex, so it must not record a failure or run the user's code.
void with_current_test(FunctionRef<void(const TestContext*)> use);

}  // namespace argosy::detail
