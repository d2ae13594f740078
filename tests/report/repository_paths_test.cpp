#include "report/repository_paths.hpp"

#include <filesystem>

#include "support/harness.hpp"

using argosy::detail::RepositoryPaths;

namespace {

void create_files(const Folder& folder, const Strings& names) {
  for (const std::string& name : names) {
    std::filesystem::create_directories(std::filesystem::path(folder / name).parent_path());
    folder.write(name, "");
  }
}

}  // namespace

TEST_CASE("each way in which a build tool names a source file gives its path from the root") {
  const Folder folder;
  create_files(folder,
               {"w/.git/HEAD", "w/lib/tests/t.cpp", "w/lib/build/tests/program", "w/module/.git", "w/module/m.cpp"});
  std::filesystem::create_directory_symlink(folder / "w", folder / "link");
  const std::string workspace = GENERATE_REF(as<std::string>(), folder / "w", folder / "w/", folder / "link", "");
  RepositoryPaths paths(folder / "w/lib/build/tests/program", workspace);
  for (const std::string& file :
       Strings{folder / "w/lib/tests/t.cpp", folder / "w/module/../lib/./tests//t.cpp", folder / "link/lib/tests/t.cpp",
               "../tests/t.cpp", "../../tests/t.cpp", "tests/t.cpp", "./lib/tests/t.cpp"}) {
    CHECK(paths.from_root(file) == "lib/tests/t.cpp");
  }
  CHECK(paths.from_root("../../module/m.cpp") == "module/m.cpp");
  CHECK(paths.from_root("../../absent/../gone/g.cpp") == "gone/g.cpp");
  CHECK(paths.from_root("").empty());
}

TEST_CASE("the root is the checkout inside the workspace, or else the workspace") {
  const Folder folder;
  create_files(folder, {".git/HEAD", "w/checkout/.git/HEAD", "w/checkout/a.cpp", "w/unpacked/b.cpp", "outside/c.hpp"});
  RepositoryPaths paths("a program that was found in PATH", folder / "w");
  CHECK(paths.from_root(folder / "w/checkout/a.cpp") == "a.cpp");
  CHECK(paths.from_root("unpacked/b.cpp") == "unpacked/b.cpp");
  CHECK(paths.from_root(folder / "w/../outside/c.hpp") ==
        std::filesystem::canonical(folder / "outside/c.hpp").string());
}
