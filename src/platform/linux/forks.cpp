#include "platform/forks.hpp"

#include <pthread.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstddef>

#include "platform/linux/worker_channel.hpp"

namespace argosy::detail::platform {
namespace {

// A process sets the slot to `busy` while it writes or reads the text.
enum class Slot : unsigned char { empty, busy, full };

// The mailbox lives in memory that stays shared after a fork. New memory is all zeros, which is an empty mailbox.
struct Mailbox {
  std::atomic<Slot> slot;
  std::atomic<std::uint64_t> addressee;
  // This is true if a child found the mailbox full with a text for a different addressee.
  std::atomic<bool> has_overflowed;
  std::size_t size;
  std::array<char, 4000> text;

  bool claim(Slot from) { return slot.compare_exchange_strong(from, Slot::busy); }
};

std::atomic<bool> is_watching = false;
std::atomic<bool> is_child = false;
Mailbox* reserved_mailbox = nullptr;
// This is null until the first fork, so that a process which never forks need not touch the shared memory.
std::atomic<Mailbox*> shared_mailbox = nullptr;

// A worker keeps its mailbox in a file of its channel, so that its parent can still read it if the worker is killed.
Mailbox* make_mailbox() {
  const WorkerChannel* channel = channel_to_parent();
  const int file = channel != nullptr ? channel->fork_mailbox.get() : -1;
  const bool is_in_file = file >= 0 && ftruncate(file, sizeof(Mailbox)) == 0;
  void* memory = mmap(nullptr, sizeof(Mailbox), PROT_READ | PROT_WRITE,
                      is_in_file ? MAP_SHARED : MAP_SHARED | MAP_ANONYMOUS, is_in_file ? file : -1, 0);
  return memory != MAP_FAILED ? static_cast<Mailbox*>(memory) : nullptr;
}

}  // namespace

// The mailbox is made now and not at the first fork, because a test may use up all memory before it forks.
void watch_forks(bool watching) {
  [[maybe_unused]] static const int registered = [] {
    reserved_mailbox = make_mailbox();
    return pthread_atfork([] { shared_mailbox = reserved_mailbox; }, nullptr, [] { is_child = is_watching.load(); });
  }();
  is_watching = watching;
}

bool in_forked_child() { return is_child; }

void post_to_parent(std::uint64_t addressee, std::string_view text) {
  Mailbox* mailbox = shared_mailbox;
  if (mailbox == nullptr) return;
  if (!mailbox->claim(Slot::empty)) {
    if (mailbox->addressee != addressee) mailbox->has_overflowed = true;
    return;
  }
  mailbox->addressee = addressee;
  mailbox->size = text.copy(mailbox->text.data(), mailbox->text.size());
  mailbox->slot = Slot::full;
}

void reword_post(std::uint64_t addressee, std::string_view before, std::string_view after) {
  Mailbox* mailbox = shared_mailbox;
  if (mailbox == nullptr || mailbox->addressee != addressee || !mailbox->claim(Slot::full)) return;
  if (std::string_view(mailbox->text.data(), mailbox->size) == before)
    mailbox->size = after.copy(mailbox->text.data(), mailbox->text.size());
  mailbox->slot = Slot::full;
}

bool has_message_from_children() {
  const Mailbox* mailbox = shared_mailbox;
  return mailbox != nullptr && (mailbox->slot == Slot::full || mailbox->has_overflowed);
}

bool saved_mailbox_has_message(std::string_view bytes) {
  // Both flags are single bytes, which are zero in an empty mailbox.
  return bytes.size() >= sizeof(Mailbox) &&
         (bytes[offsetof(Mailbox, slot)] != 0 || bytes[offsetof(Mailbox, has_overflowed)] != 0);
}

std::optional<std::string> collect_from_children(std::uint64_t addressee) {
  Mailbox* mailbox = shared_mailbox;
  if (mailbox == nullptr || mailbox->slot != Slot::full) return std::nullopt;
  if (mailbox->addressee != addressee || !mailbox->claim(Slot::full)) return std::nullopt;
  std::string text(mailbox->text.data(), mailbox->size);
  mailbox->slot = Slot::empty;
  return text;
}

std::vector<std::string> collect_rest_from_children() {
  std::vector<std::string> texts;
  Mailbox* mailbox = shared_mailbox;
  if (mailbox == nullptr) return texts;
  if (std::optional<std::string> text = collect_from_children(mailbox->addressee)) texts.push_back(std::move(*text));
  if (mailbox->has_overflowed.exchange(false))
    texts.emplace_back("a check failed while the failure of another child was waiting; see the standard error");
  return texts;
}

}  // namespace argosy::detail::platform
