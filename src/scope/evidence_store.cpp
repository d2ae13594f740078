#include "scope/evidence_store.hpp"

#include <argosy/error.hpp>

#include <fmt/format.h>

#include <cmath>

#include "platform/artifact_files.hpp"
#include "platform/files.hpp"
#include "platform/forks.hpp"
#include "scope/active_scopes.hpp"
#include "scope/artifact_names.hpp"
#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {
namespace {

constexpr std::size_t largest_attachment = std::size_t{256} << 20U;
constexpr std::size_t longest_evidence_name = 1000;
constexpr std::string_view no_folder_warning = "attachments are not saved: give --artifacts DIR to keep them";

void check_length(std::string_view what, std::string_view text) {
  if (text.size() > longest_evidence_name)
    throw Error(fmt::format("{} has {} bytes, and the limit is {}", what, text.size(), longest_evidence_name));
}

void check_size(std::size_t size) {
  if (size > largest_attachment)
    throw Error(fmt::format("it has {} bytes, and the limit is {} MiB", size, largest_attachment >> 20U));
}

// Checks what all three calls have in common, and then calls `work`. An error says which call has failed.
void handle_call(std::string_view verb, std::string_view name, FunctionRef<void()> work) {
  try {
    if (platform::in_forked_child()) throw Error("a forked child cannot add to the reports");
    if (name.empty()) throw Error("the name is empty");
    check_length("the name", name);
    work();
  } catch (const Error& error) {
    throw Error(fmt::format("cannot {} {}: {}", verb, in_quotes(name), error.what()));
  }
}

}  // namespace

EvidenceOwner::EvidenceOwner(const ScopeRecorder& recorder)
    : EvidenceOwner(recorder.name(), recorder.is_running() ? recorder.activity.step : recorder.activity.next_teardown,
                    recorder.activity.attempt) {}

EvidenceStore& EvidenceStore::get() {
  static auto* const store = new EvidenceStore;
  return *store;
}

void EvidenceStore::open(std::string folder, EventBus& bus) {
  folder_ = std::move(folder);
  bus_ = &bus;
  has_warned_ = false;
}

// The limits apply even without a folder, so that --artifacts does not decide whether a test passes.
void EvidenceStore::attach(const EvidenceOwner& owner, std::string_view name, std::string_view text) {
  handle_call("attach", name, [&] {
    check_size(text.size());
    if (!has_folder_or_warn()) return;
    platform::ArtifactFile file(folder_, artifact_name(owner.id(), name));
    file.write(text);
    publish_file(owner, name, file.keep(), text.size());
  });
}

void EvidenceStore::attach_file(const EvidenceOwner& owner, std::string_view name, const std::string& path) {
  handle_call("attach", name, [&] {
    if (path.find('\0') != std::string::npos) throw Error(fmt::format("the path {} has a NUL", in_quotes(path)));
    platform::require_readable_file(path);
    check_size(platform::size_of_file(path));
    if (!has_folder_or_warn()) return;
    platform::ArtifactFile file(folder_, artifact_name(owner.id(), name));
    std::size_t size = 0;
    platform::read_file(path, largest_attachment, [&](std::string_view piece) {
      file.write(piece);
      size += piece.size();
    });
    publish_file(owner, name, file.keep(), size);
  });
}

void EvidenceStore::record(const EvidenceOwner& owner, std::string_view name, double number, std::string_view unit) {
  handle_call("record", name, [&] {
    check_length("the unit", unit);
    if (!std::isfinite(number)) throw Error(fmt::format("{} is not a finite number", number));
    bus_->publish(Measured{owner.scope.subject, owner.step, owner.attempt, escape_invalid_utf8(name), number,
                           escape_invalid_utf8(unit)});
  });
}

bool EvidenceStore::has_folder_or_warn() {
  if (folder_.empty() && !has_warned_.exchange(true)) bus_->publish(Warning{no_folder_warning});
  return !folder_.empty();
}

void EvidenceStore::publish_file(const EvidenceOwner& owner, std::string_view name, const std::string& path,
                                 std::size_t size) {
  bus_->publish(Attached{owner.scope.subject, owner.step, owner.attempt, escape_invalid_utf8(name), path, size});
}

std::optional<ProcessLog> EvidenceStore::open_log(const EvidenceOwner& owner, std::string_view program) {
  if (folder_.empty() || platform::in_forked_child()) return std::nullopt;
  ProcessLog log{fmt::format("{}.log", program), {}};
  try {
    log.path = platform::ArtifactFile(folder_, artifact_name(owner.id(), log.name)).keep();
  } catch (const Error& error) {
    // The test has not asked for this file, so it goes on without.
    bus_->publish(Warning{fmt::format("the log of {} cannot be attached: {}", program, error.what())});
    return std::nullopt;
  }
  const std::lock_guard lock(mutex_);
  note_locked({LogNoted::Change::opened, owner.scope, log});
  return log;
}

void EvidenceStore::keep_log_until_step_ends(ProcessLog log, const ScopeName& starter) {
  if (platform::size_of_file(log.path) == 0) return close_log(log);
  const bool runs_a_step = running_here != nullptr && running_here->role() == ScopeRecorder::Role::lifecycle;
  log.ends_with_step = true;
  const std::lock_guard lock(mutex_);
  note_locked({LogNoted::Change::opened, runs_a_step ? running_here->name() : starter, std::move(log)});
}

void EvidenceStore::close_log(const ProcessLog& log) {
  const std::lock_guard lock(mutex_);
  close_locked(log);
}

void EvidenceStore::attach_logs(const EvidenceOwner& failed) {
  const auto hold = bus_->hold();
  const std::lock_guard lock(mutex_);
  for (const ProcessLog& log : logs_.to_attach(failed.scope)) {
    publish_file(failed, log.name, log.path, platform::size_of_file(log.path));
    note_locked({LogNoted::Change::attached, failed.scope, log});
  }
}

void EvidenceStore::end_step(ScopeKey scope) {
  const std::lock_guard lock(mutex_);
  for (const ProcessLog& log : logs_.owned_by(scope)) {
    if (log.ends_with_step) close_locked(log);
  }
}

void EvidenceStore::end_scope(ScopeKey scope) {
  const std::lock_guard lock(mutex_);
  for (const ProcessLog& log : logs_.owned_by(scope)) close_locked(log);
}

void EvidenceStore::finish_lost_process(ProcessLogs logs, const ProcessEnd& end) {
  if (logs.empty()) return;
  for (const UnfinishedScope& scope : failed_scopes(end)) {
    const EvidenceOwner failed(scope);
    for (const ProcessLog& log : logs.to_attach(failed.scope)) {
      publish_file(failed, log.name, log.path, platform::size_of_file(log.path));
      logs.add({LogNoted::Change::attached, failed.scope, log});
    }
  }
  for (const std::string& path : logs.unused_paths()) platform::remove_artifact(path);
}

bool EvidenceStore::take_warning_of_worker(const Warning& warning) {
  return warning.message == no_folder_warning && !has_folder_or_warn();
}

void EvidenceStore::adopt(Attached attached) {
  const EvidenceOwner test(*running_here);
  attached.subject = test.scope.subject;
  attached.step = test.step;
  attached.attempt = test.attempt;
  bus_->publish(attached);
}

void EvidenceStore::adopt(Measured measured) {
  const EvidenceOwner test(*running_here);
  measured.attempt = test.attempt;
  if (measured.step == Step::test && id_of(measured.subject) == test.id()) bus_->publish(measured);
}

void EvidenceStore::adopt(LogNoted note) {
  note.scope = running_here->name();
  const std::lock_guard lock(mutex_);
  note_locked(note);
}

void EvidenceStore::note_locked(const LogNoted& note) {
  logs_.add(note);
  has_logs_ = !logs_.empty();
  ActiveScopes::get().note(note);
}

// The note comes first. Once the file is gone, another process may give the same name to a file of its own.
void EvidenceStore::close_locked(const ProcessLog& log) {
  const bool is_unused = logs_.is_unused(log.path);
  note_locked({LogNoted::Change::closed, {}, log});
  if (is_unused) platform::remove_artifact(log.path);
}

}  // namespace argosy::detail
