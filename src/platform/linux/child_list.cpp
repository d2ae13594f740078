#include "platform/linux/child_list.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <cstddef>
#include <cstring>
#include <string_view>

#include "platform/linux/descriptors.hpp"

namespace argosy::detail::platform {
namespace {

// Returns the process id at the start of `text`, or 0 if there is none.
pid_t leading_process_id(std::string_view text) {
  pid_t id = 0;
  std::from_chars(text.begin(), text.end(), id);
  return id;
}

// The stat file starts with "id (name) state parent". The name may contain any character, so the search for its closing
// parenthesis goes backwards.
pid_t parent_of(int proc_folder, const char* id) {
  const Descriptor folder(openat(proc_folder, id, O_RDONLY | O_DIRECTORY));
  if (!folder) return 0;
  const Descriptor file(openat(folder.get(), "stat", O_RDONLY));
  if (!file) return 0;
  std::array<char, 128> start{};
  const ssize_t size = read(file.get(), start.data(), start.size());
  const std::string_view text(start.data(), size > 0 ? static_cast<std::size_t>(size) : 0);
  const std::size_t name_end = text.rfind(')');
  if (name_end == std::string_view::npos) return 0;
  const std::size_t parent_start = name_end + std::string_view(") S ").size();
  return parent_start < text.size() ? leading_process_id(text.substr(parent_start)) : 0;
}

}  // namespace

// This reads the folder with getdents64, because opendir allocates memory.
void for_each_child(FunctionRef<void(pid_t)> visit) {
  const Descriptor proc_folder(open("/proc", O_RDONLY | O_DIRECTORY));
  if (!proc_folder) return;
  alignas(dirent64) std::array<char, 4096> entries{};
  for (ssize_t size = 0; (size = getdents64(proc_folder.get(), entries.data(), entries.size())) > 0;) {
    for (std::size_t at = 0; at < static_cast<std::size_t>(size);) {
      unsigned short length = 0;
      std::memcpy(&length, &entries[at + offsetof(dirent64, d_reclen)], sizeof length);
      const char* name = &entries[at + offsetof(dirent64, d_name)];
      const pid_t id = leading_process_id(name);
      if (id > 0 && parent_of(proc_folder.get(), name) == getpid()) visit(id);
      at += length;
    }
  }
}

}  // namespace argosy::detail::platform
