#include "context/key_usage.hpp"

#include <fmt/format.h>

#include <utility>

#include "context/config.hpp"
#include "platform/forks.hpp"
#include "text/nearest.hpp"
#include "text/strings.hpp"

namespace argosy::detail {

void KeyUsage::note_read(std::string_view key, bool is_given_list) {
  // A forked child may have a locked copy of the mutex, and must not write to its parent's channel.
  if (platform::in_forked_child()) return;
  // The listener is called under the mutex, so that no thread goes on with a key of which the parent has not been told.
  const std::lock_guard lock(mutex_);
  const auto [read, is_new] = read_.insert(normalized_key(key));
  const bool is_first_list = is_given_list && !std::exchange(has_read_a_given_list_, true);
  if ((is_new || is_first_list) && listener_) listener_(*read, is_given_list);
}

bool KeyUsage::has_read_a_given_list() const {
  const std::lock_guard lock(mutex_);
  return has_read_a_given_list_;
}

void KeyUsage::note_lost_process() {
  const std::lock_guard lock(mutex_);
  has_lost_a_process_ = true;
}

std::vector<std::string> KeyUsage::describe_unread(const std::vector<std::string>& keys) const {
  const std::lock_guard lock(mutex_);
  std::vector<std::string> warnings;
  if (has_lost_a_process_) return warnings;
  for (const std::string& key : keys) {
    if (read_.contains(key)) continue;
    Nearest nearest(key);
    for (const std::string& read : read_) nearest.consider(read);
    warnings.push_back(fmt::format("-D sets {}, but nothing has read that key; {}", in_quotes(key),
                                   read_.empty() ? "no other key was read either"
                                                 : "the nearest key that was read is " + in_quotes(nearest.best())));
  }
  return warnings;
}

}  // namespace argosy::detail
