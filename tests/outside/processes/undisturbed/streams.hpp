// Tests that redirect, close or limit the standard streams.
#pragma once

#include <iostream>

#include "helpers.hpp"

struct Streams {
  TEST_CLASS(Streams, .tag("passes").isolated());

  TEST(follow_their_descriptors)() {
    std::printf("before ");
    std::cout << std::flush;
    CHECK(written_to(1, [] {
            std::cout << "one" << 1;
            std::printf("two");
            std::cout << '3' << std::flush;
            std::cerr << "still captured";
          }) == "one1two3");
    CHECK(written_to(2, [] {
            std::cerr << "cerr ";
            std::clog << "clog" << std::flush;
          }) == "cerr clog");
    std::cout << "after";
  }

  TEST(fail_with_their_descriptors)() {
    const int saved = dup(2);
    close(2);
    std::cerr << "lost";
    const bool has_failed = std::cerr.bad();
    dup2(saved, 2);
    close(saved);
    std::cerr.clear();
    std::clearerr(stderr);
    CHECK(has_failed);
  }
};

TEST_CASE("uses fixtures with its streams closed") {
  const std::array saved{dup(0), dup(1), dup(2)};
  for (int stream = 0; stream < 3; ++stream) close(stream);
  start_helpers(argosy::this_test());
  const int lowest_free = open("/dev/null", O_RDONLY);
  const bool are_closed = lowest_free == 0 && fcntl(1, F_GETFD) == -1 && fcntl(2, F_GETFD) == -1;
  std::cout << variable("PRINTED_PATH") << std::flush;
  for (std::size_t stream = 0; stream < saved.size(); ++stream) dup2(saved.at(stream), static_cast<int>(stream));
  CHECK(are_closed);
}

TEST_CASE("prints with a limit on file sizes", .tag("passes").isolated()) {
  const rlim_t before = set_soft_limit(RLIMIT_FSIZE, 1);
  for (int count = 0; count < 3; ++count) {
    std::printf("printf ");
    std::cout << "cout ";
  }
  set_soft_limit(RLIMIT_FSIZE, before);
}
