// Describes a program to start.
#pragma once

#include <string>
#include <vector>

namespace argosy::detail::platform {

/// What to start, with which arguments and in which surroundings.
struct Program {
  /// The path of the executable file. The PATH variable is not searched.
  std::string path;
  /// The command line, starting with the name that the program sees as its own.
  std::vector<std::string> arguments;
  /// All the program's environment variables, each as NAME=value.
  std::vector<std::string> environment;
  /// The working directory. If this is empty, the program inherits the working directory of this process.
  std::string directory{};
};

/// Returns the path of an executable file. A name without a slash is looked up in the folders of the PATH variable.
/// Throws an Error if there is no such file.
std::string find_program(const std::string& name);

}  // namespace argosy::detail::platform
