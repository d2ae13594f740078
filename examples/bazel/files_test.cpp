// A test class with six arguments. Bazel runs it in three shards, and each shard sets up only its own two arguments.
#include <argosy/argosy.hpp>
#include <argosy/temporary_directory.hpp>

#include <filesystem>
#include <fstream>
#include <string>

struct Files {
  TEST_CLASS(Files);

  ARGUMENT_SUPPLIER() { return {0, 1, 4095, 4096, 4097, 1'000'000}; }

  BEFORE_ALL(int size, argosy::ArgumentContext& context) {
    const auto& file = context.map().emplace<std::filesystem::path>(argosy::temporary_directory(context) / "data");
    std::ofstream(file) << std::string(static_cast<std::size_t>(size), 'x');
  }

  TEST(has_its_size)(const std::filesystem::path& file, int size) { CHECK(std::filesystem::file_size(file) == size); }

  TEST(fits)(int size, argosy::TestContext& context) { CHECK(size <= context.config().get("files.largest", 1'000'000)); }
};
