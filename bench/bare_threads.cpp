// Runs the "set-ups" workload on plain threads with no framework, to show the best time that the machine can reach.
#include <array>
#include <thread>

#include "work.hpp"

int main() {
  const auto one_argument = [size = size_of("set-ups")] {
    set_up(size);
    for (int test = 0; test < 10; ++test) exercise(size);
  };
  std::array<std::jthread, 7> others;
  for (std::jthread& other : others) other = std::jthread(one_argument);
  one_argument();
}
