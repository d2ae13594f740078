#include "check/info.hpp"

#include <argosy/checks.hpp>

#include <algorithm>
#include <exception>
#include <utility>
#include <vector>

#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t max_info = 4000;

struct InfoLine {
  std::size_t id;
  std::string text;
};

thread_local bool lines_destroyed = false;

struct InfoLines {
  std::vector<InfoLine> open;
  // The lines whose blocks an exception has left, from the innermost block to the outermost.
  std::vector<std::string> unwound;
  // The latest check at the time of the unwinding. If another check has begun since, the user has caught that
  // exception, and its lines are stale.
  const char* site_at_unwinding = nullptr;
  std::size_t last_id = 0;

  ~InfoLines() { lines_destroyed = true; }
};

// Returns the lines of this thread. Returns null inside a static destructor, because the thread_local objects have
// already been destroyed by then.
InfoLines* lines_of_this_thread() {
  if (lines_destroyed) return nullptr;
  thread_local InfoLines lines;
  return &lines;
}

std::string render(std::string_view text) { return "\n" + indent(text, "  "); }

}  // namespace

Info::Info(std::string text) : uncaught_at_start_(std::uncaught_exceptions()) {
  InfoLines* lines = lines_of_this_thread();
  if (lines == nullptr) return;
  if (uncaught_at_start_ == 0) lines->unwound.clear();
  id_ = ++lines->last_id;
  lines->open.push_back({id_, text.size() > max_info ? shorten(text, max_info) : std::move(text)});
}

Info::~Info() {
  InfoLines* lines = lines_of_this_thread();
  if (lines == nullptr) return;
  // The line is not always the last one, because coroutines can end their blocks in any order.
  const auto own =
      std::find_if(lines->open.rbegin(), lines->open.rend(), [&](const InfoLine& line) { return line.id == id_; });
  if (own == lines->open.rend()) return;
  if (std::uncaught_exceptions() > uncaught_at_start_) {
    if (lines->site_at_unwinding != last_site) lines->unwound.clear();
    lines->site_at_unwinding = last_site;
    lines->unwound.push_back(std::move(own->text));
  }
  lines->open.erase(std::next(own).base());
}

std::string info_lines() {
  std::string text;
  if (const InfoLines* lines = lines_of_this_thread()) {
    for (const InfoLine& line : lines->open) text += render(line.text);
  }
  return text;
}

std::string take_unwound_info_lines() {
  std::string text = info_lines();
  if (const InfoLines* lines = lines_of_this_thread(); lines != nullptr && lines->site_at_unwinding == last_site) {
    // The heading is cautious because these lines may be from an earlier exception that the user caught.
    if (!lines->unwound.empty()) text += "\n  last INFO that an exception unwound:";
    for (std::size_t at = lines->unwound.size(); at-- > 0;) text += render(indent(lines->unwound[at], "  "));
  }
  forget_unwound_info();
  return text;
}

void forget_unwound_info() {
  if (InfoLines* lines = lines_of_this_thread()) lines->unwound.clear();
}

}  // namespace argosy::detail
