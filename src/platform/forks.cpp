#include "platform/forks.hpp"

#include <pthread.h>
#include <sys/mman.h>

#include <array>
#include <atomic>
#include <new>

namespace argosy::detail::platform {
namespace {

enum class Slot : unsigned char { empty, busy, full };

struct Mailbox {
  std::atomic<Slot> slot = Slot::empty;
  std::atomic<const void*> addressee = nullptr;
  std::size_t size = 0;
  std::array<char, 4000> text{};

  bool claim(Slot from) { return slot.compare_exchange_strong(from, Slot::busy); }
};

std::atomic<bool> is_watching = false;
std::atomic<bool> is_child = false;
std::atomic<Mailbox*> shared_mailbox = nullptr;

}  // namespace

// Not left to the first fork, where a test of running out of memory could keep the mailbox from being made.
void watch_forks(bool watching) {
  [[maybe_unused]] static const int registered = [] {
    void* page = mmap(nullptr, sizeof(Mailbox), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (page != MAP_FAILED) shared_mailbox = new (page) Mailbox;
    return pthread_atfork(nullptr, nullptr, [] { is_child = is_watching.load(); });
  }();
  is_watching = watching;
}

bool in_forked_child() { return is_child; }

void post_to_parent(const void* addressee, std::string_view text) {
  Mailbox* mailbox = shared_mailbox;
  if (mailbox == nullptr || !mailbox->claim(Slot::empty)) return;
  mailbox->addressee = addressee;
  mailbox->size = text.copy(mailbox->text.data(), mailbox->text.size());
  mailbox->slot = Slot::full;
}

bool has_news_from_children() {
  const Mailbox* mailbox = shared_mailbox;
  return mailbox != nullptr && mailbox->slot == Slot::full;
}

std::optional<std::string> collect_from_children(const void* addressee) {
  Mailbox* mailbox = shared_mailbox;
  if (mailbox == nullptr || mailbox->slot != Slot::full) return std::nullopt;
  if ((addressee != nullptr && mailbox->addressee != addressee) || !mailbox->claim(Slot::full)) return std::nullopt;
  std::string text(mailbox->text.data(), mailbox->size);
  mailbox->slot = Slot::empty;
  return text;
}

}  // namespace argosy::detail::platform
