#include "events/saved_run.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include "events/json_form.hpp"
#include "platform/files.hpp"
#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t mebibyte = std::size_t{1} << 20U;
constexpr std::size_t max_file = 4096 * mebibyte;
constexpr std::size_t max_line = 64 * mebibyte;

// Splits a file into lines, and checks that they are exactly one run, beginning with its run_started event.
class Replay final : public Reporter {
 public:
  Replay(const std::string& path, Reporter& receiver) : path_(&path), receiver_(&receiver) {}

  void add(std::string_view bytes) {
    for (std::size_t end = bytes.find('\n'); end != std::string_view::npos; end = bytes.find('\n')) {
      line_ += bytes.substr(0, end);
      bytes.remove_prefix(end + 1);
      take_line();
    }
    line_ += bytes;
    if (line_.size() > max_line) reject_line(fmt::format("the line is longer than {} MiB", max_line / mebibyte));
  }

  bool finish() {
    try {
      take_line();
    } catch (const Error&) {
      // A broken last line means that the report was cut off, which the caller learns from the result.
      if (!has_header_ || finished_) throw;
    }
    if (!has_header_) throw Error(escape_for_one_line(*path_) + ": it is empty");
    return finished_;
  }

 private:
  void on_event(const Event& event) override {
    if ((event.as<RunStarted>() != nullptr) == std::exchange(started_, true))
      throw Error("a report has one run_started event, as its first");
    const auto* test = event.as<TestFinished>();
    if (event.as<HookFailed>() != nullptr || (test != nullptr && test->status == Status::failed)) ++failures_;
    const auto* end = event.as<RunFinished>();
    if (end != nullptr && end->totals.failed > failures_)
      throw Error("it counts more failures than the report has: lines are missing");
    finished_ = end != nullptr;
    receiver_->on_event(event);
  }

  void take_line() {
    const std::string line = std::exchange(line_, {});
    try {
      if (number_ == 1 && (line.starts_with("\xFF\xFE") || line.starts_with("\xFE\xFF")))
        throw Error("it is in UTF-16; save it as UTF-8");
      if (finished_ && !trim(line).empty())
        throw Error("this follows the end of the run; give each report as a file of its own");
      if (!trim(line).empty()) has_header_ ? read_json_line(line, *this) : check_json_header(line);
    } catch (const Error& error) {
      reject_line(has_header_ ? error.what() : std::string("this is not a readable JSON report: ") + error.what());
    }
    has_header_ = has_header_ || !trim(line).empty();
    ++number_;
  }

  [[noreturn]] void reject_line(std::string_view cause) const {
    throw Error(escape_for_one_line(fmt::format("{}:{}: {}", *path_, number_, cause)));
  }

  const std::string* path_;
  Reporter* receiver_;
  std::string line_;
  std::size_t number_ = 1;
  std::size_t failures_ = 0;
  bool has_header_ = false;
  bool started_ = false;
  bool finished_ = false;
};

}  // namespace

std::string cut_off_text(const std::string& path) {
  return in_quotes(path) + " is cut off: only its whole lines were read";
}

bool replay_saved_run(const std::string& path, Reporter& receiver) {
  Replay replay(path, receiver);
  platform::read_file(path, max_file, [&](std::string_view bytes) { replay.add(bytes); });
  return replay.finish();
}

}  // namespace argosy::detail
