// The program that undisturbed_test.py runs. The tests with the tag "passes" are ordinary POSIX code, which must work
// inside a test as it does in a program of its own. The tests are in headers, so that they are compiled as one unit.
#include "undisturbed/children.hpp"
#include "undisturbed/signals.hpp"
#include "undisturbed/streams.hpp"

int main(int argc, char** argv) {
  const sigset_t hangup = set_of(SIGHUP);
  if (!variable("MAIN_BLOCKS_SIGHUP").empty()) pthread_sigmask(SIG_BLOCK, &hangup, nullptr);
  return argosy::run(argc, argv);
}
